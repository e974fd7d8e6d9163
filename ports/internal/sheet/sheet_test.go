package sheet_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/ports/internal/sheet"
)

var usd = sheet.Options{Currency: "USD", Digits: 2}

func set[T any](value T) sheet.Field[T] { return sheet.Field[T]{Value: value, State: sheet.Set} }

func cleared[T any]() sheet.Field[T] { return sheet.Field[T]{State: sheet.Cleared} }

func read(t *testing.T, lines ...string) *sheet.Result {
	t.Helper()
	result, err := sheet.Read([]byte(strings.Join(lines, "\n")), usd)
	require.NoError(t, err)
	return result
}

// refusal returns a file's faults, each as "path: message".
func refusal(t *testing.T, lines ...string) []string {
	t.Helper()
	result, err := sheet.Read([]byte(strings.Join(lines, "\n")), usd)
	require.ErrorIs(t, err, cart.ErrValidation)
	require.Nil(t, result)
	var faults []string
	for _, field := range cart.AsError(err).Fields {
		faults = append(faults, field.Path+": "+field.Message)
	}
	return faults
}

func TestPlainSheetSetsOnlyItsColumns(t *testing.T) {
	result := read(t, "SKU,Qty,Colour", "007,12,red", "008,,red", "009,unlimited,")
	assert.Equal(t, sheet.Plain, result.Format)
	assert.Equal(t, []sheet.Row{
		{Number: 2, SKU: set("007"), Stock: set[int64](12)},
		{Number: 4, SKU: set("009"), Stock: cleared[int64]()},
	}, result.Rows)
	assert.Equal(t, map[string]int{"nothing but a heading, a note or a key": 1}, result.Skipped)
	assert.Equal(t, []string{`These columns were not read: "Colour".`}, result.Notes)
}

func TestPlainSheetSales(t *testing.T) {
	rows := read(t, "id,price,sale price,compare at price", "sale,10,8,", "compared,10,,12", "neither,10,,", "higher,10,11,9", "free,10,0,").Rows
	for i, want := range [][2]sheet.Field[int64]{
		{set[int64](1000), set[int64](800)}, {set[int64](1200), set[int64](1000)}, {set[int64](1000), cleared[int64]()},
		{set[int64](1000), cleared[int64]()}, {set[int64](1000), set[int64](0)},
	} {
		assert.Equal(t, want, [2]sheet.Field[int64]{rows[i].Price, rows[i].SpecialPrice}, rows[i].ID)
	}
	assert.Equal(t, sheet.Absent, read(t, "id,price", "mug,10").Rows[0].SpecialPrice.State)
}

func TestQuotes(t *testing.T) {
	for cell, want := range map[string]string{
		`"Mug, large"`: "Mug, large", `"12"" pan"`: `12" pan`, `12" pan`: `12" pan`, `"Big" mug`: `"Big" mug`,
		`  "Mug, large"  `: "Mug, large", "\"Two\r\nlines\"": "Two lines", "\u00a0Mug\u200b": "Mug", `"""Quoted"""`: `"Quoted"`,
	} {
		rows := read(t, "id,name,price", "a,"+cell+",1", "b,Next,2").Rows
		require.Len(t, rows, 2, cell)
		assert.Equal(t, want, rows[0].Name.Value)
		assert.Equal(t, 3, rows[1].Number, "a cell over two lines is one row")
	}
}

func TestAccentsHaveOneSpelling(t *testing.T) {
	row := read(t, "id,vendor,tags", "a,Cafe\u0301,the\u0301").Rows[0]
	assert.Equal(t, "Café", row.VendorID.Value)
	assert.Equal(t, []string{"thé"}, row.Tags.Value)
}

func TestSKUsKeepTheirText(t *testing.T) {
	for cell, want := range map[string]string{
		"00123": "00123", "'00123": "00123", `="00123"`: "00123", `"=""00123"""`: "00123", "1E5": "1E5", "1.50": "1.50", "'tis": "'tis",
	} {
		assert.Equal(t, want, read(t, "sku,stock", cell+",1").Rows[0].SKU.Value)
	}
}

func TestSkippedRowsAreCounted(t *testing.T) {
	result := read(t, "sku,name,price", ",Kitchen,", "a,Mug,1", ",,", "sku,name,price", "a,Mug,1.00", "Total,,1", "Printed in March")
	assert.Len(t, result.Rows, 1)
	assert.Equal(t, map[string]int{
		"nothing but a heading, a note or a key": 2, "repeats the header": 1, "repeats an earlier row": 1, "a total": 1,
	}, result.Skipped)
}

func TestFaultsNameRowColumnAndValue(t *testing.T) {
	assert.Equal(t, []string{
		`row 4, column "Price": "cheap" is not a number`,
		`row 5, column "Stock": "2.5" is not a whole number`,
		`row 6, column "SKU": "" is blank: a row needs an id or a SKU`,
		`row 8, column "SKU": "d" is also in row 7, with other values: remove one, or give each an id of its own`,
		`row 9, column 5: "1" is beyond the header's 4 columns: put quotes around any value that holds ","`,
		`row 10, column "SKU": "4.00638E+12" is a long number that a spreadsheet has rounded: format the column as text and enter it again`,
		`row 11, column "Name": "a\x00b" must be valid UTF-8 with no NUL character`,
		`row 12, column "SKU": "#N/A" is a formula's error`,
		`row 13, column "Name": "\"Open" opens a quote that is not closed`,
	}, refusal(t, "Spring list", "", "SKU,Name,Price,Stock", "a,,cheap,1", "b,,1,2.5", `="",Nameless,1,1`, "d,,1,1", "d,,2,1",
		"e,,12,50,1", "4.00638E+12,,1,1", "g,a\x00b,1,1", "#N/A,,1,1", `h,"Open,1,1`, `i,"Next",1,1`))
}

func TestOnlyTheFirstTwentyFaultsAreListed(t *testing.T) {
	lines := []string{"id,price"}
	for i := range 30 {
		lines = append(lines, fmt.Sprintf("v%d,x", i), "too,many,cells")
	}
	faults := refusal(t, lines...)
	require.Len(t, faults, 20)
	for i, fault := range faults {
		assert.True(t, strings.HasPrefix(fault, fmt.Sprintf("row %d, ", i+2)), fault)
	}
	_, err := sheet.Read([]byte(strings.Join(lines, "\n")), usd)
	assert.ErrorContains(t, err, "more than 20 faults")
}

func TestFilesThatAreNoCatalog(t *testing.T) {
	for text, want := range map[string]string{
		" \n":                       "is empty",
		"name,price\nMug,1":         "has no header row",
		"mug,Mug,12.00":             `it starts with "mug,Mug,12.00"`,
		"// spring\n{}":             "looks like JSON",
		"<html><table>":             "is HTML or XML",
		"\x89PNG\x00":               "is not text",
		"sku,price,PRICE\na,1,2":    `row 1, column "price": appears twice`,
		"sku,Price (EUR)\na,1":      "is in EUR, but the shop's currency is USD",
		"sku,Price (cents)\na,1200": "has no header row",
	} {
		assert.Contains(t, refusal(t, text)[0], want)
	}
}

func TestProgressReachesTheLastRow(t *testing.T) {
	var calls [][2]int
	options := usd
	options.Progress = func(done, total int) { calls = append(calls, [2]int{done, total}) }
	_, err := sheet.Read(plainFile(4500), options)
	require.NoError(t, err)
	assert.Equal(t, [][2]int{{2000, 4500}, {4000, 4500}, {4500, 4500}}, calls)
}

func plainFile(rows int) []byte {
	file := []byte("sku,name,price,stock,vendor\n")
	for i := range rows {
		file = fmt.Appendf(file, "SKU-%06d,\"Mug, no. %d\",%d.%02d,%d,acme\n", i, i, i%500, i%100, i%40)
	}
	return file
}

func shopifyFile(rows int) []byte {
	file := []byte("Handle,Title,Body (HTML),Vendor,Tags,Published,Option1 Value,Variant SKU,Variant Price,Variant Compare At Price\n")
	for i := range rows / 2 {
		file = fmt.Appendf(file, "tee-%d,Tee,\"<p class=\"\"a\"\">Soft\ncotton</p>\",Acme,\"a, b\",true,S,,19.99,25.00\ntee-%[1]d,,,,,,M,,19.99,\n", i)
	}
	return file
}

func BenchmarkRead(b *testing.B) {
	for name, write := range map[string]func(int) []byte{"plain": plainFile, "shopify": shopifyFile} {
		for _, rows := range []int{10_000, 100_000} {
			b.Run(fmt.Sprint(name, "/", rows), func(b *testing.B) {
				file := write(rows)
				b.ReportAllocs()
				for b.Loop() {
					result, err := sheet.Read(file, usd)
					require.NoError(b, err)
					require.Equal(b, rows, len(result.Rows))
				}
			})
		}
	}
}

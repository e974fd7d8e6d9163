package ports_test

import (
	"bytes"
	"encoding/csv"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/cartwright/cartwright/ports"
)

const csvPlain = `sku,name,price,stock,vendor
00042,"Crème jug, 12"" tall",1234.50,1200,Kiln
7,Œufrier,0.99,0,Kiln
A-1,Whisk,15,,Forge
`

// csvShop imports a file into a tenant of its own, and returns that shop.
func csvShop(t *testing.T, f *fixture, tenant string, file []byte, opts ports.ImportOptions) ports.Data {
	t.Helper()
	opts.Tenant = tenant
	_, err := f.Import(t.Context(), bytes.NewReader(file), opts)
	require.NoError(t, err, "%s:\n%s", tenant, file)
	data, err := f.Export(t.Context(), tenant)
	require.NoError(t, err)
	return data
}

// csvForm is a way to save a table.
type csvForm struct {
	delimiter       rune
	lineEnd, prefix string
	encoding        encoding.Encoding
	// heading and price rewrite those cells, and table the whole.
	heading, price func(string) string
	table          func([][]string) [][]string
}

func (form csvForm) save(t *testing.T, clean string) []byte {
	table, err := csv.NewReader(strings.NewReader(strings.TrimPrefix(clean, "\uFEFF"))).ReadAll()
	require.NoError(t, err)
	for column, heading := range table[0] {
		for _, row := range table[1:] {
			if form.price != nil && row[column] != "" && strings.HasSuffix(strings.ToLower(heading), "price") {
				row[column] = form.price(row[column])
			}
		}
		if form.heading != nil {
			table[0][column] = form.heading(heading)
		}
	}
	if form.table != nil {
		table = form.table(table)
	}
	var text strings.Builder
	w := csv.NewWriter(&text)
	if form.delimiter != 0 {
		w.Comma = form.delimiter
	}
	require.NoError(t, w.WriteAll(table))
	file := form.prefix + text.String()
	if form.lineEnd != "" {
		file = strings.ReplaceAll(file, "\n", form.lineEnd)
	}
	if form.encoding != nil {
		file, err = form.encoding.NewEncoder().String(file)
		require.NoError(t, err)
	}
	return []byte(file)
}

// csvPrices writes a price with these marks, between these signs.
func csvPrices(before, thousands, decimal, after string) func(string) string {
	return func(price string) string {
		price = strings.Replace(price, ".", decimal, 1)
		return before + regexp.MustCompile(`^(\d)(\d{3})`).ReplaceAllString(price, "${1}"+thousands+"$2") + after
	}
}

func csvEachRow(edit func([]string) []string) func([][]string) [][]string {
	return func(table [][]string) [][]string {
		for i := range table {
			table[i] = edit(table[i])
		}
		return table
	}
}

func csvForms() map[string]csvForm {
	return map[string]csvForm{
		"byte-order mark":      {encoding: unicode.UTF8BOM},
		"UTF-16 with tabs":     {encoding: unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), delimiter: '\t', lineEnd: "\r\n"},
		"UTF-16 with no mark":  {encoding: unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)},
		"Windows-1252":         {encoding: charmap.Windows1252},
		"lone CR":              {lineEnd: "\r"},
		"semicolons":           {delimiter: ';'},
		"a sep line":           {delimiter: ';', prefix: "sep=;\n"},
		"decimal commas":       {price: csvPrices("", "", ",", "")},
		"thousands separators": {price: csvPrices("", ",", ".", "")},
		"spaces in thousands":  {price: csvPrices("", "\u202f", ",", "")},
		"currency signs":       {price: csvPrices("$", ",", ".", "")},
		"currency codes":       {price: csvPrices("", "'", ".", " USD")},
		"German Excel":         {delimiter: ';', lineEnd: "\r\n", encoding: charmap.Windows1252, price: csvPrices("", ".", ",", "\u00a0€")},
		"a title":              {prefix: "Price list, by SKU; spring\nprinted today,,,\n\n"},
		"empty rows":           {table: func(table [][]string) [][]string { return slices.Insert(table, 2, []string{""}, []string{"", " ", ""}) }},
		"shouted headings":     {heading: func(heading string) string { return " " + strings.ToUpper(heading) + "  " }},
		"snake headings":       {heading: func(heading string) string { return strings.ToLower(strings.ReplaceAll(heading, " ", "_")) }},
		"columns reversed":     {table: csvEachRow(func(row []string) []string { slices.Reverse(row); return row })},
		"empty columns":        {table: csvEachRow(func(row []string) []string { return slices.Concat([]string{""}, row, []string{"", ""}) })},
		"rows reversed":        {table: func(table [][]string) [][]string { slices.Reverse(table[1:]); return table }},
	}
}

func TestImportCSVPlain(t *testing.T) {
	assert.Equal(t, map[string]ports.Variant{
		"00042": {ID: "00042", ProductID: "00042", SKU: "00042", VendorID: "Kiln", Name: `Crème jug, 12" tall`, Price: 123450, Stock: new(int64(1200))},
		"7":     {ID: "7", ProductID: "7", SKU: "7", VendorID: "Kiln", Name: "Œufrier", Price: 99, Stock: new(int64(0))},
		"A-1":   {ID: "A-1", ProductID: "A-1", SKU: "A-1", VendorID: "Forge", Name: "Whisk", Price: 1500},
	}, csvVariants(sqliteFixture(t, csvPlain)))
}

func TestImportCSVInEveryFormGivesTheSameShop(t *testing.T) {
	for name, clean := range map[string]string{"plain": csvPlain, "shopify": csvFixture(t, "shopify"), "woocommerce": csvFixture(t, "woocommerce")} {
		t.Run(name, func(t *testing.T) {
			f := sqliteFixture(t, clean)
			want := f.export()
			for name, form := range csvForms() {
				assert.Equal(t, want, csvShop(t, f, name, form.save(t, clean), ports.ImportOptions{}), name)
			}
		})
	}
}

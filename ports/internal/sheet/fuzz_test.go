package sheet_test

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/ports/internal/sheet"
)

// FuzzRead checks that any file gives either a refusal or rows that the shop can store.
func FuzzRead(f *testing.F) {
	f.Add(plainFile(2), uint8(2))
	f.Add(shopifyFile(2), uint8(0))
	f.Add([]byte("List\r\rid;price;sale price;specialFrom;stock\r'01;1.250,5 \x80;,5;1/13/30 9:00;-1 200"), uint8(3))
	f.Add([]byte("ID,Type,SKU,Name,Stock,Regular price,Sale price,Parent,Categories,Images\n1,variable,a,A,5,,,,\"x > y\\, z\",i\n2,variation,,,parent,5,4,a,,"), uint8(2))
	f.Fuzz(func(t *testing.T, data []byte, digits uint8) {
		text, err := sheet.Decode(data, "")
		if err != nil {
			require.ErrorIs(t, err, cart.ErrValidation)
			return
		}
		require.True(t, utf8.Valid(text))
		result, err := sheet.Read(text, sheet.Options{Currency: "USD", Digits: int(digits % 5)})
		if err != nil {
			require.ErrorIs(t, err, cart.ErrValidation)
			require.LessOrEqual(t, len(cart.AsError(err).Fields), 20)
			require.True(t, cart.ValidText(err.Error()))
			return
		}
		seen := map[string]bool{"sku ": true}
		for _, row := range result.Rows {
			key := "id " + row.ID
			if row.ID == "" {
				key = "sku " + row.SKU.Value
			}
			require.False(t, seen[key], "%q is blank or repeated", key)
			seen[key] = true
			require.True(t, cart.ValidText(key+row.Name.Value+row.VendorName+row.Image.Value+strings.Join(row.Tags.Value, "")))
			require.GreaterOrEqual(t, min(row.Price.Value, row.SpecialPrice.Value), int64(0))
			if row.Price.State == sheet.Set && row.SpecialPrice.State == sheet.Set {
				require.Less(t, row.SpecialPrice.Value, row.Price.Value)
			}
		}
	})
}

// Whatever a correct CSV writer saves, in any local style of number, must come back exactly.
func TestWrittenSheetsReadBack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var file bytes.Buffer
		w := csv.NewWriter(&file)
		w.Comma, w.UseCRLF = rapid.SampledFrom([]rune(",;\t|")).Draw(t, "delimiter"), rapid.Bool().Draw(t, "crlf")
		marks := rapid.SampledFrom([][2]string{{"", "."}, {",", "."}, {".", ","}, {" ", ","}, {"'", "."}}).Draw(t, "marks")
		records := [][]string{{"id", "name", "price"}}
		var want []sheet.Row
		for i := range rapid.IntRange(1, 5).Draw(t, "rows") {
			name := rapid.StringMatching(`[a-zé",;|]([a-z ",;|\t]{0,8}[a-z"])?`).Draw(t, "name")
			cents := rapid.Int64Range(0, 1<<53-1).Draw(t, "cents")
			whole := fmt.Sprint(cents / 100)
			for at := len(whole) - 3; at > 0; at -= 3 {
				whole = whole[:at] + marks[0] + whole[at:]
			}
			records = append(records, []string{fmt.Sprint(i), name, fmt.Sprintf("%s%s%02d", whole, marks[1], cents%100)})
			want = append(want, sheet.Row{Number: i + 2, ID: fmt.Sprint(i), Name: set(name), Price: set(cents)})
		}
		require.NoError(t, w.WriteAll(records))
		result, err := sheet.Read(file.Bytes(), usd)
		require.NoError(t, err)
		require.Equal(t, want, result.Rows)
	})
}

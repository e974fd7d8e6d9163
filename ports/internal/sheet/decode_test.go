package sheet_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/ports/internal/sheet"
)

func encode(t *testing.T, as encoding.Encoding, text string) []byte {
	data, err := as.NewEncoder().Bytes([]byte(text))
	require.NoError(t, err)
	return data
}

func TestDecodeFindsTheEncoding(t *testing.T) {
	const text = "sku,name,price\n1,“Größe” – Côte d’Azur™ Cœur ação 5m²,€5\n"
	for _, as := range []encoding.Encoding{
		unicode.UTF8, unicode.UTF8BOM, charmap.Windows1252,
		unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
		unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), utf32.UTF32(utf32.BigEndian, utf32.UseBOM),
	} {
		got, err := sheet.Decode(encode(t, as, text), "")
		require.NoError(t, err, as)
		assert.Equal(t, text, string(got), as)
	}
}

func TestOtherCodePagesMustBeNamed(t *testing.T) {
	for _, test := range []struct {
		name string
		as   encoding.Encoding
		word string
	}{
		{"windows-1251", charmap.Windows1251, "Кружка"},
		{"windows-1250", charmap.Windows1250, "Biały"},
		{"macintosh", charmap.Macintosh, "Café"},
		{"ibm850", charmap.CodePage850, "Grün"},
		{"shift_jis", japanese.ShiftJIS, "マグカップ"},
	} {
		text := "sku,name\n1," + test.word
		_, err := sheet.Decode(encode(t, test.as, text), "")
		assert.ErrorContains(t, err, "at line 2", test.name)
		assert.ErrorContains(t, err, "--encoding=", test.name)

		got, err := sheet.Decode(encode(t, test.as, text), test.name)
		require.NoError(t, err)
		assert.Equal(t, text, string(got))
	}
}

func TestAMarkOutranksTheNamedEncoding(t *testing.T) {
	got, err := sheet.Decode([]byte("\uFEFF\uFEFFé\x1a"), "windows-1252")
	require.NoError(t, err)
	assert.Equal(t, "é", string(got))
}

func TestDecodeRefuses(t *testing.T) {
	for _, test := range []struct{ data, encoding, want string }{
		{"PK\x03\x04....xl/workbook.xml", "", `is an Excel workbook (.xlsx): save it as "CSV UTF-8"`},
		{"\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1", "", `is an Excel workbook (.xls): save it as "CSV UTF-8"`},
		{"PK\x03\x04....products.csv", "", "ZIP archive"},
		{"\x1f\x8b\x08", "", "gzip"},
		{"sku,name\n1,Café\n2,Caf\xe9", "", "is not valid UTF-8 at line 3"},
		{"{\"name\": \"Caf\xe9\"}", "", "is not valid UTF-8 at line 1"},
		{"sku,name\n1,Caf\xe9", "utf-8", "is not valid UTF-8 at line 2"},
		{"\xFF\xFEs\x00k", "", "is cut short"},
		{"sku", "klingon", "encoding must be a name such as"},
	} {
		_, err := sheet.Decode([]byte(test.data), test.encoding)
		require.ErrorIs(t, err, cart.ErrValidation)
		assert.ErrorContains(t, err, test.want)
	}
}

package sheet

import (
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/cartwright/cartwright/cart"
)

// column is the meaning of a column, whatever a layout calls it.
type column int

const (
	colID column = iota
	colSKU
	colProduct
	colName
	colSlug
	colVendor
	colImage
	colProductImage
	colTags
	colCategories
	colType
	colOption1
	colOption2
	colOption3
	colPrice
	colSalePrice
	colCompareAt
	colSaleFrom
	colSaleUntil
	colStock
	colNewStock
	colTracker
	colInStock
	colBackorder
	colMinimum
	colMaximum
	colSoldAlone
	colPublished
	colStatus
	colDigital
	colShipped
	colTaxClass
	colTaxable
	colWarehouse
	columnCount
)

// layout is one family of files.
type layout struct {
	format Format
	// names lists each column's headings, folded and separated by spaces. Of several, the earliest is used.
	names [columnCount]string
	// matches reports whether a header is of this layout.
	matches func(h *header) bool
	read    func(r *reader)
}

// header is a row of headings, as one layout understands it.
type header struct {
	layout   layout
	headings []string
	folded   []string
	// position is each column's index in a row, or -1.
	position [columnCount]int
	known    int
}

// titleRows is how many rows with text may stand above the header.
const titleRows = 50

// findHeader returns the first row that reads as a header under any delimiter, and a scanner that is past it.
func findHeader(text string) (*header, *scanner, error) {
	var best *header
	var rest *scanner
	for _, delimiter := range []byte(",;\t|") {
		s := &scanner{rest: text, delimiter: delimiter}
		if h := scanToHeader(s); h != nil && (best == nil || len(s.rest) > len(rest.rest)) {
			best, rest = h, s
		}
	}
	if best == nil {
		return nil, nil, noHeader(text)
	}
	return best, rest, nil
}

func scanToHeader(s *scanner) *header {
	layouts := []layout{shopifyInventoryLayout(), shopifyLayout(), wooLayout(), plainLayout()}
	for tried := 0; tried <= titleRows && s.scan(); {
		if filled(s.cells) == 0 {
			continue
		}
		tried++
		folded := make([]string, len(s.cells))
		for i, cell := range s.cells {
			folded[i] = foldHeading(cell)
		}
		for _, l := range layouts {
			if h := newHeader(l, s.cells, folded); h.known > 1 && l.matches(h) {
				h.headings = slices.Clone(s.cells)
				return h
			}
		}
	}
	return nil
}

func newHeader(l layout, headings, folded []string) *header {
	h := &header{layout: l, headings: headings, folded: folded}
	for col, names := range l.names {
		h.position[col] = -1
		for name := range strings.FieldsSeq(names) {
			if h.position[col] = slices.Index(folded, name); h.position[col] >= 0 {
				h.known++
				break
			}
		}
	}
	return h
}

func (h *header) has(col column) bool { return h.position[col] >= 0 }

func (h *header) hasHeading(names ...string) bool {
	return slices.ContainsFunc(h.folded, func(name string) bool { return slices.Contains(names, name) })
}

// foldHeading keeps a heading's letters and digits, in lower case, less a currency as in "Price (EUR)".
func foldHeading(heading string) string {
	if len(heading) > 200 {
		return ""
	}
	heading, _ = cutCurrency(norm.NFKC.String(heading))
	return strings.Map(func(char rune) rune {
		if unicode.IsLetter(char) || unicode.IsDigit(char) {
			return unicode.ToLower(char)
		}
		return -1
	}, heading)
}

// cutCurrency splits a price's heading from the currency that ends it, if one does.
func cutCurrency(heading string) (name, sign string) {
	words := strings.FieldsFunc(heading, func(char rune) bool { return strings.ContainsRune(" _()[]", char) })
	last := len(words) - 1
	if last < 1 || !strings.Contains(strings.ToLower(heading), "price") || !isCurrency(words[last]) {
		return heading, ""
	}
	return strings.TrimSuffix(strings.Join(words[:last], " "), " in"), words[last]
}

func filled(cells []string) int {
	count := 0
	for _, cell := range cells {
		if cell != "" {
			count++
		}
	}
	return count
}

func noHeader(text string) error {
	text = strings.TrimFunc(text, isPadding)
	switch {
	case text == "":
		return cart.Invalid("file", "is empty")
	case strings.ContainsRune(text, 0):
		return cart.Invalid("file", "is not text: %s", saveAsCSV)
	case strings.Contains(text, "\n{") && strings.HasSuffix(strings.TrimRight(text, "`\r\n"), "}"):
		return cart.Invalid("file", "looks like JSON with text before its opening brace: remove that, and any comments")
	case text[0] == '<':
		return cart.Invalid("file", "is HTML or XML: open it in a spreadsheet, %s", saveAsCSV)
	}
	if end := strings.IndexAny(text, "\r\n"); end >= 0 {
		text = text[:end]
	}
	return cart.Invalid("file", "has no header row: it must be a Shopify or WooCommerce export with English headings, "+
		"or have a column id or sku and another such as name, price, stock or vendor; it starts with %s", quote(text))
}

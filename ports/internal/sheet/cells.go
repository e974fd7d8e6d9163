package sheet

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/cartwright/cartwright/cart"
)

// parse reads a cell. The field is absent if the file lacks the column, and cleared if the cell is blank.
func parse[T any](rec record, col column, convert func(string) (T, error)) Field[T] {
	if !rec.file.has(col) {
		return Field[T]{}
	}
	raw := rec.raw(col)
	if raw == "" {
		return cleared[T]()
	}
	if !cart.ValidText(raw) {
		rec.refuse(col, "must be valid UTF-8 with no NUL character")
		return Field[T]{}
	}
	value, err := convert(raw)
	if err != nil {
		rec.refuse(col, err.Error())
		return Field[T]{}
	}
	return set(value)
}

// text reads a cell as one line, in NFC, so that names that look the same are the same.
func (rec record) text(col column) Field[string] {
	return parse(rec, col, func(raw string) (string, error) {
		if strings.ContainsAny(raw, "\r\n") {
			raw = strings.Join(strings.Fields(raw), " ")
		}
		return norm.NFC.String(raw), nil
	})
}

// code reads an id or a SKU, keeping its leading zeros.
func (rec record) code(col column) Field[string] {
	return parse(rec, col, func(raw string) (string, error) {
		switch {
		case isScientific(raw):
			return "", errors.New("is a long number that a spreadsheet has rounded: format the column as text and enter it again")
		case isFormulaError(raw):
			return "", errors.New("is a formula's error")
		case strings.ContainsAny(raw, "\r\n"):
			return "", errors.New("runs over several lines: look for a stray quote")
		}
		return unguard(raw), nil
	})
}

// unguard removes what keeps a spreadsheet from treating a value as a number or formula: '007 or ="007".
func unguard(raw string) string {
	if len(raw) > 3 && strings.HasPrefix(raw, `="`) && strings.HasSuffix(raw, `"`) {
		return raw[2 : len(raw)-1]
	}
	if len(raw) >= 2 && raw[0] == '\'' && strings.IndexByte("0123456789=+-@", raw[1]) >= 0 {
		return raw[1:]
	}
	return raw
}

// isScientific recognises a number as a spreadsheet rounds it, such as a barcode saved as 4.00638E+12.
func isScientific(raw string) bool {
	mantissa, exponent, found := strings.Cut(raw, "E+")
	return found && len(exponent) == 2 && allDigits(exponent) && mantissa != "" && strings.Trim(mantissa, "0123456789.,") == ""
}

func isFormulaError(raw string) bool {
	return slices.Contains([]string{"#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!"}, raw)
}

// flag reads yes or no, with the words for them that spreadsheets write in other languages.
func (rec record) flag(col column) Field[bool] { return rec.flagOr(col, nil, nil) }

// flagOr is flag for a column that also has words of its own.
func (rec record) flagOr(col column, yes, no []string) Field[bool] {
	return parse(rec, col, func(raw string) (bool, error) {
		word := strings.TrimSuffix(strings.ToLower(strings.Replace(unguard(raw), "−", "-", 1)), ".0")
		switch word {
		case "true", "yes", "y", "t", "1", "x", "on", "wahr", "vrai", "verdadero", "verdadeiro", "vero", "waar", "ja", "oui", "sí", "si":
			return true, nil
		case "false", "no", "n", "f", "0", "off", "falsch", "faux", "falso", "onwaar", "nein", "nee", "non":
			return false, nil
		}
		if slices.Contains(yes, word) || slices.Contains(no, word) {
			return slices.Contains(yes, word), nil
		}
		return false, fmt.Errorf("must be %s or false", strings.Join(slices.Concat(yes, no, []string{"true"}), ", "))
	})
}

// status reads a column that says whether a product is on sale. WooCommerce writes -1 for a draft and 2 for pending.
func (rec record) status(col column) Field[bool] {
	return rec.flagOr(col,
		[]string{"active", "unlisted", "published", "publish"},
		[]string{"inactive", "draft", "archived", "unpublished", "private", "pending", "-1", "2"})
}

// list reads values separated by commas, where \, is a comma inside a value.
func (rec record) list(col column) Field[[]string] {
	field := parse(rec, col, func(raw string) ([]string, error) {
		var values []string
		for value := range strings.SplitSeq(strings.ReplaceAll(norm.NFC.String(raw), `\,`, "\x00"), ",") {
			if value = strings.TrimFunc(value, isPadding); value != "" {
				values = append(values, strings.ReplaceAll(value, "\x00", ","))
			}
		}
		return distinct(values), nil
	})
	if field.State == Set && len(field.Value) == 0 {
		return cleared[[]string]()
	}
	return field
}

func distinct(values []string) []string {
	seen := make(map[string]bool, len(values))
	return slices.DeleteFunc(values, func(value string) bool {
		repeated := seen[value]
		seen[value] = true
		return repeated
	})
}

// both is true unless either flag is false, and absent if neither is set.
func both(a, b Field[bool]) Field[bool] {
	if a.State == Set && !a.Value {
		return a
	}
	return b.or(a).ifSet()
}

func not(flag Field[bool]) Field[bool] {
	if flag.State != Set {
		return Field[bool]{}
	}
	return set(!flag.Value)
}

// sellAt sets the prices from what is charged and what that is compared with.
func (row *Row) sellAt(selling, compareAt Field[int64]) {
	row.Price = selling
	if selling.State != Set || compareAt.State == Absent {
		return
	}
	row.SpecialPrice, row.SpecialFrom, row.SpecialUntil = cleared[int64](), clearedTime(), clearedTime()
	if compareAt.Value > selling.Value {
		row.Price, row.SpecialPrice = compareAt, selling
	}
}

// readSale sets a sale price and its dates. One that is not below the row's price is no sale.
func (row *Row) readSale(rec record) {
	row.SpecialPrice = rec.price(colSalePrice)
	row.SpecialFrom, row.SpecialUntil = rec.saleStart(), rec.saleEnd()
	if row.SpecialFrom.State == Set && row.SpecialUntil.State == Set && !row.SpecialUntil.Value.After(row.SpecialFrom.Value) {
		rec.refuse(colSaleUntil, "is not after the start of the sale")
	}
	noLower := row.SpecialPrice.State == Set && row.Price.State == Set && row.SpecialPrice.Value >= row.Price.Value
	if noLower || row.SpecialPrice.State == Cleared {
		row.SpecialPrice, row.SpecialFrom, row.SpecialUntil = cleared[int64](), clearedTime(), clearedTime()
	}
}

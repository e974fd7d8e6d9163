package sheet

import (
	"errors"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/shopspring/decimal"
	"golang.org/x/text/width"
)

// maxAmount is the largest integer that JSON carries exactly.
const maxAmount = 1<<53 - 1

var (
	decimalMarks = map[string]byte{"": 0, "point": '.', "comma": ','}

	errNotNumber = errors.New("is not a number")
)

// numeral is a number as written, split from its signs.
type numeral struct {
	// body has digits, points and commas, and "_" for each space or apostrophe that groups digits.
	body     string
	currency string
	negative bool
}

func parseNumeral(raw string) (numeral, error) {
	if len(raw) > 64 {
		return numeral{}, errNotNumber
	}
	if isScientific(raw) {
		return numeral{}, errors.New("is in scientific notation, which drops digits: format the column as a plain number")
	}
	if raw = unguard(raw); utf8.RuneCountInString(raw) < len(raw) {
		raw = width.Narrow.String(raw)
	}
	start, end := strings.IndexAny(raw, "0123456789"), strings.LastIndexAny(raw, "0123456789")+1
	if start < 0 {
		return numeral{}, errNotNumber
	}
	// The point of ".5" belongs to the number, and that of "Rs.5" to the currency.
	if start > 0 && strings.IndexByte(".,", raw[start-1]) >= 0 && !isCurrencyWord(strings.TrimSpace(raw[:start-1])) {
		start--
	}
	n := numeral{body: strings.Map(foldGrouping, raw[start:end])}
	before, after := raw[:start], raw[end:]
	for _, noCents := range []string{",--", ".--", ",-", ".-", ",–", ".–"} {
		after = strings.TrimPrefix(after, noCents)
	}
	if after == "." {
		after = ""
	}
	n.negative = strings.ContainsAny(before, "-−") || after == "-" || strings.Contains(before, "(") && strings.HasSuffix(after, ")")
	if n.negative {
		after = strings.TrimRight(after, "-)")
	}
	n.currency = strings.TrimFunc(before+" "+after, func(char rune) bool { return isPadding(char) || strings.ContainsRune("+-−(", char) })
	if strings.Trim(n.body, "0123456789.,_") != "" || !n.negative && strings.ContainsAny(before+after, "(-−") {
		return numeral{}, errNotNumber
	}
	return n, nil
}

func foldGrouping(char rune) rune {
	if unicode.IsSpace(char) || char == '\'' || char == '’' {
		return '_'
	}
	return char
}

// split returns the digits on either side of a decimal mark, if the number can be read with that mark.
func (n numeral) split(mark byte) (whole, fraction string, ok bool) {
	whole, fraction, _ = strings.Cut(n.body, string(mark))
	if !allDigits(fraction) {
		return "", "", false
	}
	separator := strings.IndexAny(whole, ".,_")
	if separator < 0 {
		return whole, fraction, true
	}
	groups := strings.Split(whole, whole[separator:separator+1])
	for i, group := range groups {
		// Groups of two are Indian: 1,25,000.
		fits := len(group) == 3 || len(group) == 2 && i < len(groups)-1 || len(group) == 1 && i == 0
		if !fits || !allDigits(group) || whole[0] == '0' {
			return "", "", false
		}
	}
	return strings.Join(groups, ""), fraction, true
}

// marks reports which decimal marks the number can be read with.
func (n numeral) marks() (point, comma bool) {
	_, _, point = n.split('.')
	_, _, comma = n.split(',')
	return point, comma
}

func allDigits(text string) bool { return strings.TrimLeft(text, "0123456789") == "" }

// numberStyle is what is known of how a file writes numbers.
type numberStyle struct {
	// mark is the decimal mark, or 0. It is binding if it was given, and otherwise only settles doubts.
	mark  byte
	given bool
	// mixed is set if the file uses both marks.
	mixed bool
	// semicolons separate the cells, as they do where the comma is the decimal mark.
	semicolons bool
}

// numberStyle looks for numbers that can be read in only one way, such as 9,50 or 1,200.00.
func (r *reader) numberStyle(given byte) numberStyle {
	style := numberStyle{mark: given, given: given != 0, semicolons: r.delimiter == ';'}
	if style.given {
		return style
	}
	var points, commas bool
	for _, rec := range r.records {
		for _, col := range []column{colPrice, colSalePrice, colCompareAt, colStock} {
			if !strings.ContainsAny(rec.raw(col), ".,") {
				continue
			}
			if n, err := parseNumeral(rec.raw(col)); err == nil {
				point, comma := n.marks()
				points, commas = points || point && !comma, commas || comma && !point
			}
		}
	}
	switch {
	case points && commas:
		style.mixed = true
	case points:
		style.mark = '.'
	case commas:
		style.mark = ','
	}
	return style
}

// markOf returns the decimal mark of a number that may have that many decimals.
func (s numberStyle) markOf(n numeral, digits int) (byte, error) {
	point, comma := n.marks()
	switch {
	case !point && !comma:
		return 0, errNotNumber
	case s.given && (s.mark == '.' && !point || s.mark == ',' && !comma):
		return 0, fmt.Errorf("is not a number with %q as its decimal mark, which --decimal asks for", string(s.mark))
	case !comma || !strings.ContainsAny(n.body, ".,"):
		return '.', nil
	case !point:
		return ',', nil
	case s.mark != 0:
		return s.mark, nil
	}
	if mark := s.likelyMark(n, digits); mark != 0 && !s.mixed {
		return mark, nil
	}
	return 0, fmt.Errorf("may be %s or %s: settle it with --decimal=point or --decimal=comma", n.value('.'), n.value(','))
}

// likelyMark settles 1,250 or 1.250 by the currency and the delimiter, or returns 0.
func (s numberStyle) likelyMark(n numeral, digits int) byte {
	hasComma := strings.Contains(n.body, ",")
	switch {
	case digits >= 3 && !hasComma:
		return '.'
	case digits >= 3 && s.semicolons:
		return ','
	case digits >= 3:
		return 0
	case hasComma && strings.ContainsAny(n.currency, "$£¥₹") && !s.semicolons:
		return '.'
	case hasComma && !s.semicolons && (digits == 0 || !strings.HasSuffix(n.body, "0")):
		return '.' // as decimals, the digits would be too many
	case !s.semicolons || digits > 0 || strings.HasSuffix(n.body, "000"):
		return 0
	case hasComma:
		return '.'
	}
	return ','
}

func (n numeral) value(mark byte) decimal.Decimal {
	whole, fraction, _ := n.split(mark)
	value := decimal.RequireFromString("0" + whole + fraction).Shift(-int32(len(fraction)))
	if n.negative {
		return value.Neg()
	}
	return value
}

// errInexact is for the caller to put in its own words.
var errInexact = errors.New("has too many decimals")

// scaled returns the number times 10^digits, which must be whole.
func (s numberStyle) scaled(n numeral, digits int) (int64, error) {
	mark, err := s.markOf(n, digits)
	if err != nil {
		return 0, err
	}
	value := n.value(mark)
	// A binary float prints 19.99 as 19.989999999999998.
	if value.Exponent() <= -10 {
		value = value.Round(8)
	}
	if value = value.Shift(int32(digits)); !value.IsInteger() {
		return 0, errInexact
	}
	if whole := value.BigInt(); whole.IsInt64() && -maxAmount <= whole.Int64() && whole.Int64() <= maxAmount {
		return whole.Int64(), nil
	}
	return 0, errors.New("is too large")
}

// count reads a whole number, which may be negative.
func (rec record) count(col column) Field[int64] {
	return parse(rec, col, func(raw string) (int64, error) {
		n, err := parseNumeral(raw)
		if err != nil {
			return 0, err
		}
		if n.currency != "" {
			return 0, errNotNumber
		}
		count, err := rec.file.numbers.scaled(n, 0)
		if errors.Is(err, errInexact) {
			return 0, errors.New("is not a whole number")
		}
		return count, err
	})
}

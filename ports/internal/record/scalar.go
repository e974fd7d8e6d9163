package record

import (
	"reflect"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/shopspring/decimal"
	"github.com/tidwall/gjson"

	"github.com/cartwright/cartwright/cart"
)

const (
	maxNumberLength = 48
	maxExponent     = 20
	excerptLength   = 60
)

// setScalar stores value in v, or returns what it should have been.
func (l *layout) setScalar(v reflect.Value, value gjson.Result) (wanted string) {
	switch l.shape {
	case textShape:
		return setText(v, value)
	case flagShape:
		if !value.IsBool() {
			return "true or false"
		}
		v.SetBool(value.Bool())
	case integerShape:
		return setInteger(v, value)
	case decimalShape:
		number, ok := parseDecimal(value.Raw)
		if !ok {
			return "a number with at most 20 decimals"
		}
		v.Set(reflect.ValueOf(number))
	default:
		at, err := time.Parse(time.RFC3339, value.Str)
		if err != nil || at.IsZero() {
			return `an RFC 3339 time, such as "2030-01-31T00:00:00Z"`
		}
		*v.Addr().Interface().(*time.Time) = at.UTC()
	}
	return ""
}

func setText(v reflect.Value, value gjson.Result) (wanted string) {
	if value.Type != gjson.String {
		return "text"
	}
	escaped := len(value.Raw) != len(value.Str)+2
	if !cart.ValidText(value.Str) || escaped && !cart.ValidJSONText([]byte(value.Raw)) {
		return "valid UTF-8 with no NUL character or lone surrogate"
	}
	v.SetString(value.Str)
	return ""
}

// setInteger also takes 1200.0 and 1.2e3, which some JSON writers produce.
func setInteger(v reflect.Value, value gjson.Result) (wanted string) {
	if n, err := strconv.ParseInt(value.Raw, 10, 64); err == nil {
		v.SetInt(n)
		return ""
	}
	number, ok := parseDecimal(value.Raw)
	switch {
	case value.Type != gjson.Number:
		return "a whole number"
	case ok && !number.IsInteger():
		return "a whole number (amounts are in subunits, such as cents)"
	case !ok || !number.BigInt().IsInt64():
		return "a whole number within the limit of 9007199254740991"
	}
	v.SetInt(number.IntPart())
	return ""
}

func parseDecimal(raw string) (decimal.Decimal, bool) {
	if len(raw) > maxNumberLength {
		return decimal.Decimal{}, false
	}
	number, err := decimal.NewFromString(raw)
	return number, err == nil && Modest(number)
}

// Modest reports whether a number is cheap to compare and print, which 1e999999999 is not.
func Modest(number decimal.Decimal) bool {
	return number.Exponent() >= -maxExponent && number.Exponent() <= maxExponent
}

// Excerpt makes a file's text fit for a message: short, on one line, and valid UTF-8 with no control character.
func Excerpt(text string) string {
	var out strings.Builder
	for at, r := range text {
		switch {
		case at >= excerptLength:
			return out.String() + "..."
		case unicode.IsSpace(r):
			r = ' '
		case !unicode.IsPrint(r):
			r = unicode.ReplacementChar
		}
		out.WriteRune(r)
	}
	return out.String()
}

package record

import (
	"reflect"
	"strconv"
	"time"

	"github.com/shopspring/decimal"
)

// Form says which keys [Append] writes.
type Form bool

const (
	// Full writes every key, so that merging the result into any struct makes it equal.
	Full Form = true
	// Compact leaves out the fields that are empty. Equal structs give equal bytes.
	Compact Form = false
)

// Append adds the JSON of the struct that from points to.
func Append(out []byte, from any, form Form) []byte {
	v := reflect.ValueOf(from).Elem()
	return layoutOf(v.Type()).append(out, v, form)
}

func (l *layout) append(out []byte, v reflect.Value, form Form) []byte {
	switch l.shape {
	case textShape:
		return appendText(out, v.String())
	case flagShape:
		return strconv.AppendBool(out, v.Bool())
	case integerShape:
		return strconv.AppendInt(out, v.Int(), 10)
	case decimalShape:
		return append(out, v.Interface().(decimal.Decimal).String()...)
	case timeShape:
		return append(v.Interface().(time.Time).UTC().AppendFormat(append(out, '"'), time.RFC3339Nano), '"')
	case pointerShape:
		return l.element.append(out, v.Elem(), form)
	case listShape:
		out = append(out, '[')
		for i := range v.Len() {
			out = l.element.append(separate(out), v.Index(i), form)
		}
		return append(out, ']')
	default:
		out = append(out, '{')
		for i := range l.fields {
			out = l.fields[i].appendMember(out, v.FieldByIndex(l.fields[i].index), form)
		}
		return append(out, '}')
	}
}

func (f *field) appendMember(out []byte, v reflect.Value, form Form) []byte {
	empty := !f.required && f.isEmpty(v)
	if empty && form == Compact {
		return out
	}
	out = append(append(append(separate(out), '"'), f.key...), '"', ':')
	switch {
	case f.not:
		return strconv.AppendBool(out, !v.Bool())
	case empty && f.emptyIsNull():
		return append(out, "null"...)
	default:
		return f.append(out, v, form)
	}
}

func (f *field) emptyIsNull() bool {
	return f.optional || f.positive || f.shape != flagShape && f.shape != integerShape && f.shape != decimalShape && f.shape != listShape
}

func (l *layout) isEmpty(v reflect.Value) bool {
	switch l.shape {
	case listShape:
		return v.Len() == 0
	case decimalShape:
		return v.Addr().Interface().(*decimal.Decimal).IsZero()
	case timeShape:
		return v.Addr().Interface().(*time.Time).IsZero()
	case objectShape:
		for i := range l.fields {
			if !l.fields[i].isEmpty(v.FieldByIndex(l.fields[i].index)) {
				return false
			}
		}
		return true
	default:
		return v.IsZero()
	}
}

// separate adds a comma unless a list or an object has just been opened.
func separate(out []byte) []byte {
	if last := out[len(out)-1]; last == '{' || last == '[' {
		return out
	}
	return append(out, ',')
}

// appendText escapes only what JSON demands. It passes invalid UTF-8 on for a reader to refuse, where
// encoding/json would replace it.
func appendText(out []byte, text string) []byte {
	const hex = "0123456789abcdef"
	out = append(out, '"')
	for i := range len(text) {
		switch c := text[i]; {
		case c == '"' || c == '\\':
			out = append(out, '\\', c)
		case c < ' ':
			out = append(out, '\\', 'u', '0', '0', hex[c>>4], hex[c&0xf])
		default:
			out = append(out, c)
		}
	}
	return append(out, '"')
}

package edge

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/cartwright/cartwright/cart"
)

// decodeJSON keeps no reference to raw. A target's own UnmarshalJSON should refuse with [cart.Invalid].
func decodeJSON(raw []byte, target any) error {
	err := json.Unmarshal(raw, target)
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		refusal := cart.Invalid(pathWhere(raw, func([]byte) bool { return false }),
			"is not valid JSON at byte %d: %v", syntax.Offset, syntax)
		refusal.Code = ErrBadRequest
		return refusal
	}
	if !cart.ValidJSONText(raw) {
		return invalidText(pathWhere(raw, func(token []byte) bool { return !cart.ValidJSONText(token) }))
	}
	if mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		at := walk(raw, func(_ position, _ []byte, end int64) bool { return end >= mismatch.Offset })
		if strings.HasPrefix(mismatch.Value, "number ") {
			if whole := dropZeroFractions(raw, at); !bytes.Equal(whole, raw) {
				return decodeJSON(whole, target)
			}
		}
		return cart.Invalid(at.path(), "must be %s", expected(mismatch.Type, mismatch.Value))
	}
	if string(raw) == "null" {
		return cart.Invalid("body", "must be %s", expected(reflect.TypeOf(target).Elem(), "null"))
	}
	if _, known := errors.AsType[*cart.Error](err); err != nil && !known {
		return cart.Invalid("body", "is not valid: %s", clip(err.Error()))
	}
	return err
}

// dropZeroFractions turns 2.0 into 2 in one field, of every element where it lies in an array. JSON Schema
// counts both as whole numbers, and encoding/json does not. It pads with spaces, so offsets stay.
func dropZeroFractions(raw []byte, field position) []byte {
	whole := bytes.Clone(raw)
	walk(raw, func(at position, token []byte, end int64) bool {
		if rest, isWhole := bytes.CutSuffix(bytes.TrimRight(token, "0"), []byte(".")); isWhole && at.sameField(field) {
			padding := len(token) - len(rest)
			copy(whole[int(end)-padding:], bytes.Repeat([]byte(" "), padding))
		}
		return false
	})
	return whole
}

// expected describes a Go type in JSON's terms. got is as in [json.UnmarshalTypeError].
func expected(want reflect.Type, got string) string {
	switch want.Kind() {
	case reflect.String:
		return "a string"
	case reflect.Bool:
		return "true or false"
	case reflect.Slice, reflect.Array:
		return "an array"
	case reflect.Struct, reflect.Map:
		return "an object"
	case reflect.Float32, reflect.Float64:
		return "a number"
	}
	number, isNumber := strings.CutPrefix(got, "number ")
	switch {
	case !isNumber:
		return "a whole number"
	case strings.ContainsAny(number, ".eE"):
		return "a whole number, with no fraction or exponent"
	default:
		return "a whole number of fewer digits"
	}
}

// pathWhere returns the path of the first token that matches, or else of the place where the JSON breaks off.
func pathWhere(raw []byte, found func(token []byte) bool) string {
	return walk(raw, func(_ position, token []byte, _ int64) bool { return found(token) }).path()
}

// walk gives stop each token's place, its text with the punctuation before it, and the offset of its end.
// It returns the place where it stopped.
func walk(raw []byte, stop func(at position, token []byte, end int64) bool) position {
	decoder := json.NewDecoder(bytes.NewReader(raw))
	decoder.UseNumber()
	var at position
	for len(at) <= deepestNamed {
		start := decoder.InputOffset()
		token, err := decoder.Token()
		if err != nil {
			break
		}
		if end := decoder.InputOffset(); stop(at, raw[start:end], end) {
			break
		}
		at = at.after(token)
	}
	return at
}

// deepestNamed is the nesting at which a path stops growing.
const deepestNamed = 32

// position is the containers that are open, outermost first.
type position []container

type container struct {
	array bool
	// index is that of an array's next element.
	index int
	// key is set while an object waits for the end of its value.
	key *string
}

func (at position) after(token json.Token) position {
	switch token {
	case json.Delim('{'), json.Delim('['):
		return append(at, container{array: token == json.Delim('[')})
	case json.Delim('}'), json.Delim(']'):
		at = at[:len(at)-1]
	}
	if len(at) == 0 {
		return at
	}
	inner := &at[len(at)-1]
	if key, isText := token.(string); isText && !inner.array && inner.key == nil {
		inner.key = &key
	} else {
		inner.key = nil
		inner.index++
	}
	return at
}

// sameField ignores indexes and, as decoding does, the case of keys.
func (at position) sameField(other position) bool {
	return slices.EqualFunc(at, other, func(a, b container) bool {
		return a.array && b.array || a.key != nil && b.key != nil && strings.EqualFold(*a.key, *b.key)
	})
}

func (at position) path() string {
	var path strings.Builder
	for _, open := range at {
		if open.array {
			path.WriteString("[" + strconv.Itoa(open.index) + "]")
		} else if open.key != nil {
			path.WriteString("." + *open.key)
		}
	}
	return cmp.Or(clip(strings.TrimPrefix(path.String(), ".")), "body")
}

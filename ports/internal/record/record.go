// Package record reads and writes structs as the JSON of a shop file, which encoding/json cannot: an absent
// key leaves its field alone, null clears it, keys are exact, and each fault is reported with its path.
// Start at [Merge] and [Append].
//
// A field takes part if it has a tag `shop:"key"` or `shop:"key,option"`. The options are:
//
//	required  must be given when the struct is new, and cannot be cleared
//	optional  a number whose zero means none, and is written as null
//	positive  as optional, but the file may not say 0
//	not       a bool that the file gives the other way round
package record

import (
	"reflect"
	"strings"
	"sync"
	"time"

	"github.com/shopspring/decimal"
)

type shape uint8

const (
	textShape shape = iota
	flagShape
	integerShape
	decimalShape
	timeShape
	pointerShape
	listShape
	objectShape
)

// layout is how one Go type is read and written.
type layout struct {
	shape shape
	// element is what a pointer or a list holds.
	element *layout
	// fields are an object's, at most 64.
	fields []field
}

type field struct {
	*layout
	key                               string
	index                             []int
	required, optional, positive, not bool
}

// layouts remembers the result of describe for each type.
var layouts sync.Map

func layoutOf(t reflect.Type) *layout {
	known, found := layouts.Load(t)
	if !found {
		known, _ = layouts.LoadOrStore(t, describe(t))
	}
	return known.(*layout)
}

func describe(t reflect.Type) *layout {
	switch t {
	case reflect.TypeFor[decimal.Decimal]():
		return &layout{shape: decimalShape}
	case reflect.TypeFor[time.Time]():
		return &layout{shape: timeShape}
	}
	switch t.Kind() {
	case reflect.String:
		return &layout{shape: textShape}
	case reflect.Bool:
		return &layout{shape: flagShape}
	case reflect.Int64:
		return &layout{shape: integerShape}
	case reflect.Pointer:
		return &layout{shape: pointerShape, element: describe(t.Elem())}
	case reflect.Slice:
		return &layout{shape: listShape, element: describe(t.Elem())}
	default:
		return &layout{shape: objectShape, fields: describeFields(t)}
	}
}

func describeFields(t reflect.Type) []field {
	var fields []field
	for _, f := range reflect.VisibleFields(t) {
		tag, tagged := f.Tag.Lookup("shop")
		if !tagged {
			continue
		}
		key, option, _ := strings.Cut(tag, ",")
		fields = append(fields, field{
			layout: describe(f.Type), key: key, index: f.Index, not: option == "not",
			required: option == "required", optional: option == "optional", positive: option == "positive",
		})
	}
	return fields
}

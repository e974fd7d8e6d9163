// Package translate is what the dialects share: amounts in major units, ids that may be numbers, and refusals
// in a dialect's own field names. Start with [Money].
package translate

import (
	"encoding/json"
	"slices"
	"strconv"
	"strings"

	"github.com/bojanz/currency"
	"github.com/shopspring/decimal"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/httpapi/internal/edge"
	"github.com/cartwright/cartwright/pricing"
)

// Money prints one currency's amounts as JSON numbers in major units, with all of its digits: 2198.00.
type Money struct{ digits int32 }

// MoneyOf returns the money of an ISO 4217 code. One that is unknown has two digits.
func MoneyOf(code string) Money {
	digits, known := currency.GetDigits(code)
	if !known {
		digits = 2
	}
	return Money{int32(digits)}
}

// Of prints an amount of subunits.
func (m Money) Of(subunits int64) json.Number { return m.OfDecimal(decimal.NewFromInt(subunits)) }

// OfDecimal prints an amount of subunits that may not fit in an int64.
func (m Money) OfDecimal(subunits decimal.Decimal) json.Number {
	return json.Number(subunits.Shift(-m.digits).StringFixed(m.digits))
}

// ReadID returns an id that came as a string or as a whole number, with every digit. It is empty if the field
// was absent or null.
func ReadID(path string, raw json.RawMessage) (string, error) {
	if strings.Trim(string(raw), "0123456789") == "" {
		return string(raw), nil
	}
	var id string
	if json.Unmarshal(raw, &id) != nil {
		return "", cart.Invalid(path, "must be a string or a whole number, 0 or more")
	}
	return id, nil
}

// RequiredID is [ReadID] for a field that must be given.
func RequiredID(path string, raw json.RawMessage) (string, error) {
	id, err := ReadID(path, raw)
	if err == nil && id == "" {
		return "", cart.Invalid(path, "is required")
	}
	return id, err
}

// ID is an id that is sent as a number if it is one, and otherwise as a string.
type ID string

// Number returns the id as a number, or nil unless every JSON client would give back the same digits.
func (id ID) Number() *int64 {
	number, err := strconv.ParseInt(string(id), 10, 64)
	if err != nil || number < 0 || number > pricing.MaxAmount || strconv.FormatInt(number, 10) != string(id) {
		return nil
	}
	return &number
}

// MarshalJSON implements [json.Marshaler].
func (id ID) MarshalJSON() ([]byte, error) {
	if id.Number() != nil {
		return []byte(id), nil
	}
	return json.Marshal(string(id))
}

// OrNull returns nil for empty text.
func OrNull(text string) *string {
	if text == "" {
		return nil
	}
	return &text
}

// IDOrNull returns nil for an empty id.
func IDOrNull(id string) *ID { return (*ID)(OrNull(id)) }

// OptionsOrNull returns nil for a line without options.
func OptionsOrNull(line *cart.Line) json.RawMessage {
	if string(line.Options) == "{}" {
		return nil
	}
	return line.Options
}

// Vendor returns what is known of a bag's vendor, which may be only its id, as the name.
func Vendor(bag *cart.Bag) cart.Vendor {
	if bag.Vendor == nil {
		return cart.Vendor{Name: bag.VendorID}
	}
	return *bag.Vendor
}

// RegularPrice is the price from which a line's unit price is a reduction: the list price, unless a price list
// asks for more. It is 0 for a line that counts in no total.
func RegularPrice(line *cart.Line) int64 {
	if line.Type == cart.LineGift || !line.Available {
		return 0
	}
	return max(line.ListPrice, line.UnitPrice)
}

// LineTotal is what a line costs after its share of offers and coupons, and before any exclusive tax.
func LineTotal(line *cart.Line) int64 { return line.UnitPrice*line.Quantity - line.AllocatedDiscount }

// TaxInclusive reports whether a cart's tax, if it has any, is part of its prices.
func TaxInclusive(view *cart.View) bool {
	return !slices.ContainsFunc(view.Bags, func(bag cart.Bag) bool { return bag.Tax != nil && !bag.Tax.Inclusive })
}

// ReadChange decodes the body, if there is a target for it, and returns the options of a change: those that its
// headers ask for, and [cart.Revive], because no dialect has carts that expire.
func ReadChange(c *edge.Call, body ...any) ([]cart.Option, error) {
	if err := c.Decode(body...); err != nil {
		return nil, err
	}
	opts, err := c.Conditions()
	return append(opts, cart.Revive()), err
}

// Rename returns the error with each field under the name that rename gives it, in the message too.
func Rename(err error, rename func(path string) string) *cart.Error {
	renamed := *cart.AsError(err)
	renamed.Fields = slices.Clone(renamed.Fields)
	for i := range renamed.Fields {
		field := &renamed.Fields[i]
		path := rename(field.Path)
		// The message of a batch names its first failure's field without the operation.
		if named, problem, _ := strings.Cut(renamed.Message, " "); i == 0 && problem == field.Message && strings.HasSuffix(field.Path, named) {
			renamed.Message = path + " " + problem
		}
		field.Path = path
	}
	return &renamed
}

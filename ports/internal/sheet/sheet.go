// Package sheet reads catalogs from CSV files as people save them: Shopify exports, WooCommerce exports and
// plain sheets. [Decode] turns a file into UTF-8, and [Read] turns that into one [Row] for each variant.
// It knows nothing of what the shop already holds; the caller merges the rows.
//
// Every error is a [*cart.Error] with the code [cart.ErrValidation].
package sheet

import (
	"time"

	"github.com/cartwright/cartwright/cart"
)

// Format names the layout of a file.
type Format string

// The layouts that [Read] tells apart by their header.
const (
	Shopify     Format = "shopify"
	WooCommerce Format = "woocommerce"
	Plain       Format = "plain"
)

// Options say what a file cannot say itself.
type Options struct {
	// Currency is the shop's ISO 4217 code. A price that names another currency is refused.
	Currency string
	// Digits is the number of decimals that the currency has.
	Digits int
	// Decimal is "point" or "comma". Empty leaves it to the file's own numbers.
	Decimal string
	// Progress, if set, is called now and then with the number of rows read so far, out of all.
	Progress func(done, total int)
}

// Result is what a file says.
type Result struct {
	Format Format
	// Rows are in the file's order. No two have the same ID, and no two without an ID have the same SKU.
	Rows []Row
	// Skipped counts the rows that describe no variant, by reason. Empty rows are not counted.
	Skipped map[string]int
	// Notes are sentences about what was assumed or left out, for whoever runs the import.
	Notes []string
}

// Row describes one variant. Amounts are in subunits.
type Row struct {
	// Number is the row's number as a spreadsheet shows it.
	Number int
	// ID is empty if the file names the variant only by its SKU. The row then stands for the shop's variant
	// with that SKU, or else for the variant, perhaps new, whose id is the SKU.
	ID string
	// VendorName is the vendor as the file spells it, whenever VendorID is set.
	VendorName string

	SKU, ProductID, VendorID, Name, Slug, Image, TaxClass, WarehouseID Field[string]
	Price, SpecialPrice, Stock, MinQuantity, MaxQuantity               Field[int64]
	SpecialFrom, SpecialUntil                                          Field[time.Time]
	Backorder, Digital, Active                                         Field[bool]
	Tags                                                               Field[[]string]
}

// State says what a row does to a field.
type State uint8

// The states of a [Field], which match a missing key, a null and a value in a shop file.
const (
	Absent State = iota
	Cleared
	Set
)

// Field is one field of a [Row]. Value is zero unless State is [Set].
type Field[T any] struct {
	Value T
	State State
}

func set[T any](value T) Field[T] { return Field[T]{Value: value, State: Set} }

func cleared[T any]() Field[T] { return Field[T]{State: Cleared} }

// or returns f if it is set, and otherwise whichever of the two says more.
func (f Field[T]) or(other Field[T]) Field[T] {
	if f.State == Set || other.State == Absent {
		return f
	}
	return other
}

// ifSet returns f, except that a blank cell leaves the field as it is.
func (f Field[T]) ifSet() Field[T] {
	if f.State == Set {
		return f
	}
	return Field[T]{}
}

// Read parses a CSV file that [Decode] has turned into UTF-8. If the file has faults, the error lists the
// first twenty, each with its row, column and value.
func Read(text []byte, options Options) (*Result, error) {
	mark, known := decimalMarks[options.Decimal]
	if !known {
		return nil, cart.Invalid("decimal", "must be point or comma, not %q", options.Decimal)
	}
	r := &reader{options: options, result: &Result{Skipped: map[string]int{}}}
	if err := r.load(string(text)); err != nil {
		return nil, err
	}
	r.result.Format = r.layout.format
	r.result.Rows, r.seen = make([]Row, 0, len(r.records)), make(map[rowKey]int, len(r.records))
	r.numbers = r.numberStyle(mark)
	r.dateOrder = r.findDateOrder()
	r.layout.read(r)
	if err := r.faults.err(); err != nil {
		return nil, err
	}
	return r.result, nil
}

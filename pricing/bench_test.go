package pricing_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/cartwright/cartwright/pricing"
)

func everydayCart(lines int) pricing.Cart {
	return pricing.Cart{Lines: manyLines(lines, 3, 2), Coupons: list(percent("10"))}
}

// fullCart uses every stage, with a bag for each two lines.
func fullCart(lines int) pricing.Cart {
	cart := pricing.Cart{
		Lines:    manyLines(lines, lines/2, 2),
		Offers:   list(bundle("1", 900, item("line-0", 1), item("line-1", 1)), cheapestFree("2", 3)),
		Coupons:  list(percent("12.5", "line-2"), fixed(999)),
		Shipping: map[string]pricing.ShippingRate{},
		Taxes:    pricing.Taxes{Lines: map[string][]pricing.TaxRate{}, Shipping: map[string][]pricing.TaxRate{}},
	}
	rates := list(tax("state", "6.25"), tax("city", "2"))
	for _, line := range cart.Lines {
		cart.Shipping[line.VendorID] = pricing.ShippingRate{Cost: 500}
		cart.Taxes.Lines[line.ID], cart.Taxes.Shipping[line.VendorID] = rates, rates
	}
	return cart
}

func TestAnEverydayCartAllocatesLittle(t *testing.T) {
	cart := everydayCart(5)
	assert.LessOrEqual(t, testing.AllocsPerRun(10, func() { _, _ = pricing.Price(cart) }), 7.0)
}

func BenchmarkPrice(b *testing.B) {
	run := func(name string, cart pricing.Cart) {
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			price(b, cart)
			for b.Loop() {
				_, _ = pricing.Price(cart)
			}
		})
	}
	for _, lines := range list(5, 10, 100, 1000) {
		run(fmt.Sprint("one-coupon/lines=", lines), everydayCart(lines))
	}
	for _, lines := range list(10, 100, 1000) {
		run(fmt.Sprint("every-stage/lines=", lines), fullCart(lines))
	}
	for _, units := range list[int64](1, 200, 1_000_000) {
		run(fmt.Sprint("3-for-2/lines=30/units=", units), pricing.Cart{
			Lines: manyLines(30, 3, units), Offers: list(cheapestFree("3for2", 3)),
		})
	}
}

package pricing_test

import (
	"encoding/json"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/pricing"
)

func TestShipping(t *testing.T) {
	ebook := pricing.Line{ID: "ebook", VendorID: "v", Quantity: 1, UnitPrice: 900, Digital: true}
	shipsFree := func(excluded ...string) []pricing.Coupon {
		coupon := fixed(0, excluded...)
		coupon.FreeShipping = true
		return list(coupon)
	}
	tests := map[string]struct {
		lines           []pricing.Line
		coupons         []pricing.Coupon
		shipping, total int64
	}{
		"above the threshold":           {list(line("a", "v", 2, 4500)), nil, 0, 9000},
		"below it":                      {list(line("a", "v", 1, 4500)), nil, 800, 5300},
		"exactly at it":                 {list(line("a", "v", 1, 5000)), nil, 0, 5000},
		"discounted to below it":        {list(line("a", "v", 1, 5000)), list(fixed(1)), 800, 5799},
		"only digital":                  {list(ebook), nil, 0, 900},
		"digital, and a line of none":   {list(ebook, line("a", "v", 0, 100)), nil, 0, 900},
		"digital counts toward it":      {list(ebook, line("a", "v", 1, 4100)), nil, 0, 5000},
		"a free line still ships":       {list(line("a", "v", 1, 0)), nil, 800, 800},
		"a coupon frees covered bags":   {list(line("a", "v", 1, 100), line("b", "w", 1, 100)), shipsFree("b"), 300, 500},
		"a line of none is not covered": {list(line("a", "v", 1, 100), line("b", "v", 0, 100)), shipsFree("a"), 800, 900},
	}
	for name, test := range tests {
		t.Run(name, func(t *testing.T) {
			result := price(t, pricing.Cart{Lines: test.lines, Coupons: test.coupons, Shipping: map[string]pricing.ShippingRate{
				"v": {Cost: 800, FreeAbove: new(int64(5000))},
				"w": {Cost: 300},
			}})
			assert.Equal(t, test.shipping, result.Totals.Shipping)
			assert.Equal(t, test.total, result.Totals.Total)
			assert.NotNil(t, result.Bags[0].Shipping)
		})
	}
}

func TestTaxOnALine(t *testing.T) {
	tests := map[string]struct {
		line       pricing.Line
		rates      []pricing.TaxRate
		exclusive  bool
		tax, total int64
	}{
		"rounded on the line, not the unit": {line("a", "v", 10, 3823), list(tax("VAT", "20")), false, 6372, 38230},
		"exclusive is added":                {line("a", "v", 10, 3823), list(tax("VAT", "20")), true, 7646, 45876},
		"inclusive rates share one base":    {line("a", "v", 1, 1180), list(tax("CGST", "9"), tax("SGST", "9")), false, 180, 1180},
		"each rate is rounded half up":      {line("a", "v", 1, 10), list(tax("state", "5"), tax("city", "5")), true, 2, 12},
		"a rate with three places":          {line("a", "v", 1, 10000), list(tax("sales", "8.875")), true, 888, 10888},
		"a rate with many places":           {line("a", "v", 1, 3), list(tax("VAT", "19.99999999999999999999")), false, 0, 3},
		"a rate above 100":                  {line("a", "v", 1, 1200), list(tax("excise", "1100")), false, 1100, 1200},
	}
	for name, test := range tests {
		t.Run(name, func(t *testing.T) {
			taxes := pricing.Taxes{Exclusive: test.exclusive, Lines: map[string][]pricing.TaxRate{"a": test.rates}}
			result := price(t, pricing.Cart{Lines: list(test.line), Taxes: taxes})
			assert.Equal(t, test.tax, result.Lines[0].Tax)
			assert.Equal(t, test.total, result.Totals.Total)
		})
	}
}

func TestTaxBreakdownCoversDiscountedLinesAndShipping(t *testing.T) {
	result := price(t, pricing.Cart{
		Lines:    list(line("a", "v", 1, 2000), line("b", "v", 1, 4000), line("c", "v", 1, 1000), line("d", "w", 1, 100)),
		Coupons:  list(percent("50")),
		Shipping: map[string]pricing.ShippingRate{"v": {Cost: 500}},
		GiftWrap: 300,
		Taxes: pricing.Taxes{
			Exclusive: true,
			Lines:     map[string][]pricing.TaxRate{"a": {tax("VAT", "20")}, "b": {tax("VAT", "5")}, "c": {tax("VAT", "20.00")}},
			Shipping:  map[string][]pricing.TaxRate{"v": {tax("VAT", "2e1")}, "w": {tax("VAT", "20")}},
		},
	})
	got, err := json.Marshal(result.Bags[0].Tax)
	require.NoError(t, err)
	assert.JSONEq(t, `{"amount": 500, "inclusive": false, "breakdown": [
		{"type": "VAT", "rate": "5", "amount": 100}, {"type": "VAT", "rate": "20", "amount": 400}]}`, string(got))
	assert.Equal(t, pricing.Bag{VendorID: "w", Lines: []int{3}, Subtotal: 100, Discount: 50}, result.Bags[1])
	assert.Equal(t, int64(3550+500+300+500), result.Totals.Total)
}

func TestBagsAreSortedBySubtotalThenVendor(t *testing.T) {
	result := price(t, pricing.Cart{Lines: list(
		line("1", "gifts", 0, 9000), line("2", "b", 1, 100), line("3", "z", 1, 150), line("4", "a", 1, 100), line("5", "z", 1, 50),
	)})
	assert.Equal(t, []pricing.Bag{
		{VendorID: "z", Lines: []int{2, 4}, Subtotal: 200},
		{VendorID: "a", Lines: []int{3}, Subtotal: 100},
		{VendorID: "b", Lines: []int{1}, Subtotal: 100},
		{VendorID: "gifts", Lines: []int{0}},
	}, result.Bags)
}

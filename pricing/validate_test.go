package pricing_test

import (
	"math"
	"testing"

	"github.com/shopspring/decimal"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/pricing"
)

func TestImpossibleInputIsNamed(t *testing.T) {
	type cart = pricing.Cart
	const tooMuch = pricing.MaxAmount + 1
	one := list(line("a", "v", 1, 1000))
	coupon := func(kind pricing.DiscountType, value string) cart {
		return cart{Coupons: list(fixed(1), pricing.Coupon{Type: kind, Value: decimal.RequireFromString(value)})}
	}
	taxed := func(rate string) cart {
		return cart{Lines: one, Taxes: pricing.Taxes{Lines: map[string][]pricing.TaxRate{"a": {tax("VAT", rate)}}}}
	}
	shipped := func(rate pricing.ShippingRate) cart {
		return cart{Lines: one, Shipping: map[string]pricing.ShippingRate{"v": rate}}
	}
	tests := []struct {
		want string
		cart cart
	}{
		{`line "a": unit price -1 is outside 0 to 9007199254740991`, cart{Lines: list(line("a", "v", 1, -1))}},
		{`unit price 9007199254740992`, cart{Lines: list(line("a", "v", 0, tooMuch))}},
		{`quantity -1`, cart{Lines: list(line("a", "v", -1, 1))}},
		{`quantity 9223372036854775807`, cart{Lines: list(line("a", "v", math.MaxInt64, 0))}},
		{`subtotal is above`, cart{Lines: list(line("a", "v", 1<<32, 1<<32))}},
		{`subtotal is above`, cart{Lines: list(line("a", "v", 1, pricing.MaxAmount), line("b", "w", 1, 1))}},
		{`number of units is above`, cart{Lines: list(line("a", "v", pricing.MaxAmount, 0), line("b", "w", 1, 0))}},
		{`gift wrap -1`, cart{GiftWrap: -1}},
		{`coupon 1: percentage -0.1 is outside 0 to 100`, coupon(pricing.Percentage, "-0.1")},
		{`percentage 100.0000000000000000001`, coupon(pricing.Percentage, "100.0000000000000000001")},
		{`percentage 18446744073709551617`, coupon(pricing.Percentage, "18446744073709551617")},
		{`exponent -9999`, coupon(pricing.Percentage, "1e-9999")},
		{`exponent 2147483647`, cart{Coupons: list(pricing.Coupon{Type: pricing.Fixed, Value: decimal.New(0, math.MaxInt32)})}},
		{`value 10.5 is not a whole number`, coupon(pricing.Fixed, "10.5")},
		{`value -5`, coupon(pricing.Fixed, "-5")},
		{`value 9007199254740992`, coupon(pricing.Fixed, "9007199254740992")},
		{`type "percentage" is neither PERCENTAGE nor FIXED`, coupon("percentage", "5")},
		{`max amount -1`, cart{Coupons: list(pricing.Coupon{Type: pricing.Fixed, MaxAmount: new(int64(-1))})}},
		{`offer "o": type "" is neither BUNDLE nor CHEAPEST_FREE`, cart{Offers: list(pricing.Offer{ID: "o"})}},
		{`every 0`, cart{Offers: list(cheapestFree("o", 0))}},
		{`at least one item`, cart{Offers: list(bundle("o", 100))}},
		{`item "a": quantity 0`, cart{Offers: list(bundle("o", 100, item("a", 0)))}},
		{`price -1`, cart{Offers: list(bundle("o", -1, item("a", 1)))}},
		{`shipping of vendor "v": cost -1`, shipped(pricing.ShippingRate{Cost: -1})},
		{`cost 9007199254740992`, shipped(pricing.ShippingRate{Cost: tooMuch})},
		{`free above -1`, shipped(pricing.ShippingRate{FreeAbove: new(int64(-1))})},
		{`line "a": tax "VAT": rate -100`, taxed("-100")},
		{`rate 10000000000000000`, taxed("1e16")},
		{`exponent -65`, taxed("1e-65")},
		{`shipping of vendor "v": tax "VAT": rate -1`, cart{
			Lines: one, Taxes: pricing.Taxes{Shipping: map[string][]pricing.TaxRate{"v": {tax("VAT", "-1")}}},
		}},
	}
	for _, test := range tests {
		result, err := pricing.Price(test.cart)
		assert.ErrorContains(t, err, test.want)
		assert.Zero(t, result, test.want)
	}
}

func TestTotalAboveMaxAmountIsReturned(t *testing.T) {
	result := price(t, pricing.Cart{Lines: list(line("a", "v", 1, pricing.MaxAmount)), GiftWrap: pricing.MaxAmount})
	assert.Equal(t, int64(2*pricing.MaxAmount), result.Totals.Total)
}

func TestTotalAbove64BitsIsRefused(t *testing.T) {
	shipping := func(bags int) pricing.Cart {
		cart := pricing.Cart{Lines: manyLines(bags, bags, 1), Shipping: map[string]pricing.ShippingRate{}}
		for _, line := range cart.Lines {
			cart.Shipping[line.VendorID] = pricing.ShippingRate{Cost: pricing.MaxAmount}
		}
		return cart
	}
	taxed := func(rates ...pricing.TaxRate) pricing.Cart {
		taxes := pricing.Taxes{Exclusive: true, Lines: map[string][]pricing.TaxRate{"a": rates}}
		return pricing.Cart{Lines: list(line("a", "v", 1, pricing.MaxAmount)), Taxes: taxes}
	}
	require.Equal(t, int64(1023*pricing.MaxAmount), price(t, shipping(1023)).Totals.Shipping)
	require.Equal(t, int64(1024*pricing.MaxAmount), price(t, taxed(tax("a", "102300"))).Totals.Total)

	for name, cart := range map[string]pricing.Cart{
		"shipping":            shipping(1025),
		"shipping with lines": shipping(1024),
		"one tax":             taxed(tax("a", "1e15")),
		"two taxes":           taxed(tax("a", "60000"), tax("b", "60000")),
		"tax with lines":      taxed(tax("a", "102400")),
	} {
		_, err := pricing.Price(cart)
		assert.ErrorContains(t, err, "does not fit", name)
	}
}

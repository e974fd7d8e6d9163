package pricing_test

import (
	"fmt"
	"testing"

	"github.com/shopspring/decimal"
	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/pricing"
)

// line makes a line whose id is also its variant's.
func line(id, vendorID string, quantity, unitPrice int64) pricing.Line {
	return pricing.Line{ID: id, VariantID: id, VendorID: vendorID, Quantity: quantity, UnitPrice: unitPrice}
}

func fixed(value int64, excluded ...string) pricing.Coupon {
	return pricing.Coupon{Type: pricing.Fixed, Value: decimal.NewFromInt(value), ExcludedLineIDs: excluded}
}

func percent(value string, excluded ...string) pricing.Coupon {
	return pricing.Coupon{Type: pricing.Percentage, Value: decimal.RequireFromString(value), ExcludedLineIDs: excluded}
}

func tax(kind, rate string) pricing.TaxRate {
	return pricing.TaxRate{Type: kind, Rate: decimal.RequireFromString(rate)}
}

func item(variantID string, quantity int64) pricing.BundleItem {
	return pricing.BundleItem{VariantID: variantID, Quantity: quantity}
}

func bundle(id string, price int64, items ...pricing.BundleItem) pricing.Offer {
	return pricing.Offer{ID: id, Type: pricing.Bundle, Price: price, Items: items}
}

func cheapestFree(id string, every int64, excluded ...string) pricing.Offer {
	return pricing.Offer{ID: id, Type: pricing.CheapestFree, Every: every, ExcludedLineIDs: excluded}
}

func list[T any](items ...T) []T { return items }

// manyLines makes n lines with different prices, spread over the given number of vendors.
func manyLines(n, vendors int, quantity int64) []pricing.Line {
	lines := make([]pricing.Line, n)
	for i := range lines {
		lines[i] = line(fmt.Sprint("line-", i), fmt.Sprint("vendor-", i%vendors), quantity, int64(499+i*7919%5000))
	}
	return lines
}

// price prices a cart that must be valid, and checks that the result reconciles.
func price(t testing.TB, cart pricing.Cart) pricing.Result {
	t.Helper()
	result, err := pricing.Price(cart)
	require.NoError(t, err)
	requireReconciled(t, cart, result)
	return result
}

func lineDiscounts(result pricing.Result) (discounts []int64) {
	for _, line := range result.Lines {
		discounts = append(discounts, line.Discount)
	}
	return discounts
}

// requireReconciled checks what holds for every cart: lines sum to bags, bags to totals and allocations to
// their discount, nothing is negative, and no discount exceeds its line.
func requireReconciled(t require.TestingT, cart pricing.Cart, result pricing.Result) {
	require.Len(t, result.Lines, len(cart.Lines))
	require.Len(t, result.Coupons, len(cart.Coupons))
	require.True(t, result.Lines != nil && result.Bags != nil && result.Offers != nil && result.Coupons != nil, "a nil slice")

	allocated := allocatedByVendor(t, result)
	want := pricing.Totals{GiftWrap: cart.GiftWrap}
	bagged := 0
	for _, bag := range result.Bags {
		requireBagReconciled(t, cart, result, bag)
		require.Equal(t, allocated[bag.VendorID], bag.Discount, "allocations to %s", bag.VendorID)
		delete(allocated, bag.VendorID)
		bagged += len(bag.Lines)
		want.Subtotal += bag.Subtotal
		want.Discount += bag.Discount
		if bag.Shipping != nil {
			want.Shipping += bag.Shipping.Cost
		}
		if bag.Tax != nil {
			want.Tax += bag.Tax.Amount
		}
	}
	require.Empty(t, allocated, "allocations to vendors without a bag")
	require.Equal(t, len(cart.Lines), bagged, "lines in bags")
	want.Total = want.Subtotal - want.Discount + want.Shipping + want.GiftWrap
	if cart.Taxes.Exclusive {
		want.Total += want.Tax
	}
	require.Equal(t, want, result.Totals)
	require.GreaterOrEqual(t, min(want.Shipping, want.Tax, want.Total), int64(0))
}

func allocatedByVendor(t require.TestingT, result pricing.Result) map[string]int64 {
	discounts := append([]pricing.Discount{}, result.Coupons...)
	for _, offer := range result.Offers {
		require.Positive(t, offer.Amount)
		discounts = append(discounts, offer.Discount)
	}
	allocated := map[string]int64{}
	for _, discount := range discounts {
		require.NotNil(t, discount.Allocations)
		var sum int64
		for _, allocation := range discount.Allocations {
			require.Positive(t, allocation.Amount)
			sum += allocation.Amount
			allocated[allocation.VendorID] += allocation.Amount
		}
		require.Equal(t, discount.Amount, sum, "sum of allocations")
	}
	return allocated
}

func requireBagReconciled(t require.TestingT, cart pricing.Cart, result pricing.Result, bag pricing.Bag) {
	var sum pricing.LineResult
	for _, i := range bag.Lines {
		in, out := cart.Lines[i], result.Lines[i]
		require.Equal(t, bag.VendorID, in.VendorID)
		require.Equal(t, in.UnitPrice*in.Quantity, out.Amount)
		require.True(t, 0 <= out.Discount && out.Discount <= out.Amount && 0 <= out.Tax, "line %d: %+v", i, out)
		sum = pricing.LineResult{Amount: sum.Amount + out.Amount, Discount: sum.Discount + out.Discount, Tax: sum.Tax + out.Tax}
	}
	require.Equal(t, sum.Amount, bag.Subtotal)
	require.Equal(t, sum.Discount, bag.Discount)

	var bagTax, breakdown int64
	if bag.Tax != nil {
		bagTax = bag.Tax.Amount
		for _, part := range bag.Tax.Breakdown {
			breakdown += part.Amount
		}
	}
	require.Equal(t, bagTax, breakdown, "sum of the tax breakdown")
	if bag.Shipping == nil || bag.Shipping.Cost == 0 {
		require.Equal(t, sum.Tax, bagTax)
	}
	require.GreaterOrEqual(t, bagTax, sum.Tax)
}

package pricing_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/cartwright/cartwright/pricing"
)

func TestCoupons(t *testing.T) {
	capped := percent("50")
	capped.MaxAmount = new(int64(300))
	tests := map[string]struct {
		lines              []pricing.Line
		coupons            []pricing.Coupon
		perLine, perCoupon []int64
	}{
		"the odd subunit goes to the oldest line": {
			list(line("a", "v", 1, 1000), line("b", "v", 1, 1000), line("c", "v", 1, 1000)), list(fixed(1000)),
			[]int64{334, 333, 333}, []int64{1000},
		},
		"the largest remainder beats the older line": { // 1.43, 2.86, 5.71
			list(line("a", "v", 1, 100), line("b", "v", 1, 200), line("c", "v", 1, 400)), list(fixed(10)),
			[]int64{1, 3, 6}, []int64{10},
		},
		"the residual never lifts a bag above its sum": {
			list(line("c", "z", 1, 100), line("a", "x", 1, 100), line("b", "y", 1, 100)), list(fixed(299)),
			[]int64{99, 100, 100}, []int64{299},
		},
		"the whole residual goes to the largest bag": { // 1.66, 1.68, 1.66
			list(line("a", "x", 1, 100), line("b", "y", 1, 101), line("c", "z", 1, 100)), list(fixed(5)),
			[]int64{1, 3, 1}, []int64{5},
		},
		"the largest bag is judged by its eligible lines": {
			list(line("a", "x", 1, 100), line("big", "x", 1, 9000), line("b", "y", 1, 200)), list(fixed(10, "big")),
			[]int64{3, 0, 7}, []int64{10},
		},
		"a coupon above the cart leaves zero": {
			list(line("a", "v", 3, 1000)), list(fixed(5000)),
			[]int64{3000}, []int64{3000},
		},
		"a spent line gives a second coupon nothing": {
			list(line("a", "v", 1, 4000), line("b", "v", 1, 3000)), list(percent("100", "b"), percent("15", "b")),
			[]int64{4000, 0}, []int64{4000, 0},
		},
		"each coupon works on what is left": {
			list(line("a", "v", 1, 10000)), list(percent("10"), percent("10")),
			[]int64{1900}, []int64{1000, 900},
		},
		"products above 64 bits stay exact": { // 2777777777.78 and 2222222222.22
			list(line("a", "v", 1, 5_000_000_000), line("b", "v", 1, 4_000_000_000)), list(fixed(5_000_000_000)),
			[]int64{2_777_777_778, 2_222_222_222}, []int64{5_000_000_000},
		},
		"a percentage is rounded once, half up": { // 10% of 15 is 1.5; per line it would be 3
			list(line("a", "v", 1, 5), line("b", "v", 1, 5), line("c", "v", 1, 5)), list(percent("10")),
			[]int64{1, 1, 0}, []int64{2},
		},
		"a hair under a half rounds down": {
			list(line("a", "v", 1, 1)), list(percent("49.99999999999999999999999")),
			[]int64{0}, []int64{0},
		},
		"a cap": {
			list(line("a", "v", 1, 1000)), list(capped),
			[]int64{300}, []int64{300},
		},
		"an empty cart": {nil, list(fixed(500), percent("10")), nil, []int64{0, 0}},
	}
	for name, test := range tests {
		t.Run(name, func(t *testing.T) {
			result := price(t, pricing.Cart{Lines: test.lines, Coupons: test.coupons})
			assert.Equal(t, test.perLine, lineDiscounts(result))
			for i, want := range test.perCoupon {
				assert.Equal(t, want, result.Coupons[i].Amount, "coupon %d", i)
			}
		})
	}
}

func TestOffers(t *testing.T) {
	mug := func(id string, quantity, unitPrice int64) pricing.Line {
		return pricing.Line{ID: id, VariantID: "mug", Quantity: quantity, UnitPrice: unitPrice}
	}
	tests := map[string]struct {
		lines   []pricing.Line
		offers  []pricing.Offer
		perLine []int64
		applied []string
	}{
		"only complete sets count": {
			list(mug("a", 5, 1000)), list(bundle("pair", 1500, item("mug", 2))),
			[]int64{1000}, list("pair"),
		},
		"a bundle is split by the value of the units in it": { // 400 over 1000 and 3000
			list(line("a", "x", 9, 1000), line("b", "y", 1, 3000)), list(bundle("set", 3600, item("a", 1), item("b", 1))),
			[]int64{100, 300}, list("set"),
		},
		"a missing item makes no set": {
			list(mug("a", 5, 1000)), list(bundle("set", 1, item("mug", 1), item("tea", 1))),
			[]int64{0}, nil,
		},
		"a set spans lines, oldest first": {
			list(mug("a", 1, 1000), mug("b", 1, 1000), mug("c", 1, 1000)), list(bundle("pair", 1500, item("mug", 2))),
			[]int64{250, 250, 0}, list("pair"),
		},
		"an item named twice adds up": {
			list(mug("a", 3, 1000)), list(bundle("pair", 1500, item("mug", 1), item("mug", 1))),
			[]int64{500}, list("pair"),
		},
		"sets are made dearest first, while they save": { // 2000 and 1600 save; 1200 does not
			list(mug("a", 7, 600), mug("b", 3, 1000)), list(bundle("pair", 1500, item("mug", 2))),
			[]int64{100, 500}, list("pair"),
		},
		"a bundle that saves nothing leaves its units": {
			list(mug("a", 2, 1000)), list(bundle("1", 2000, item("mug", 2)), cheapestFree("2", 2)),
			[]int64{1000}, list("2"),
		},
		"free units stay on their own lines": {
			list(line("a", "x", 4, 900), line("b", "y", 1, 100), line("c", "x", 1, 500)), list(cheapestFree("3for2", 3)),
			[]int64{0, 100, 500}, list("3for2"),
		},
		"of equal prices the older line is free": {
			list(line("a", "y", 1, 500), line("b", "x", 2, 500)), list(cheapestFree("3for2", 3)),
			[]int64{500, 0}, list("3for2"),
		},
		"excluded units neither count nor go free": {
			list(line("a", "v", 5, 500), line("b", "v", 1, 100)), list(cheapestFree("3for2", 3, "b")),
			[]int64{500, 0}, list("3for2"),
		},
		"offers go in id order and share no unit": {
			list(mug("a", 4, 1000)), list(bundle("2", 1500, item("mug", 2)), cheapestFree("1", 3)),
			[]int64{1000}, list("1"),
		},
		"cheapest-free leaves the dearest units": {
			list(mug("a", 2, 1000), line("b", "", 3, 100)), list(cheapestFree("1", 3), bundle("2", 1500, item("mug", 2))),
			[]int64{500, 100}, list("1", "2"),
		},
		"trillions of units take no time": {
			list(mug("a", 2e12, 1000), mug("b", 3e12, 10)), list(bundle("1", 1500, item("mug", 2)), cheapestFree("2", 3)),
			[]int64{500e12, 10e12}, list("1", "2"),
		},
	}
	for name, test := range tests {
		t.Run(name, func(t *testing.T) {
			result := price(t, pricing.Cart{Lines: test.lines, Offers: test.offers})
			assert.Equal(t, test.perLine, lineDiscounts(result))
			var applied []string
			for _, offer := range result.Offers {
				applied = append(applied, offer.OfferID)
			}
			assert.Equal(t, test.applied, applied)
		})
	}
}

func TestCouponsFollowOffers(t *testing.T) {
	result := price(t, pricing.Cart{
		Lines:   list(line("a", "v", 3, 1000)),
		Offers:  list(cheapestFree("3for2", 3)),
		Coupons: list(percent("10")),
	})
	assert.Equal(t, int64(200), result.Coupons[0].Amount)
	assert.Equal(t, int64(1800), result.Totals.Total)
}

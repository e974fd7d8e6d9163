package cart_test

import (
	"math"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/pricing"
)

func TestCouponsAreSplitToTheCent(t *testing.T) {
	onBoth(t, `{"variants": [
		{"id": "k1", "price": 1000}, {"id": "k2", "price": 1000}, {"id": "k3", "price": 1000},
		{"id": "x", "vendorId": "x", "price": 100}, {"id": "y", "vendorId": "y", "price": 100}, {"id": "z", "vendorId": "z", "price": 100},
		{"id": "a", "price": 4000}, {"id": "b", "price": 3000}, {"id": "ten", "price": 10000},
		{"id": "five", "price": 5000000000}, {"id": "four", "price": 4000000000}],
	"discounts": [
		{"id": "1", "code": "F1000", "discountType": "FIXED", "value": 1000}, {"id": "2", "code": "F299", "discountType": "FIXED", "value": 299},
		{"id": "3", "code": "F5000", "discountType": "FIXED", "value": 5000}, {"id": "4", "code": "HUGE", "discountType": "FIXED", "value": 5000000000},
		{"id": "5", "code": "A100", "discountType": "PERCENTAGE", "value": 100, "include": {"variantIds": ["a"]}},
		{"id": "6", "code": "A15", "discountType": "PERCENTAGE", "value": 15, "include": {"variantIds": ["a"]}},
		{"id": "7", "code": "TEN1", "discountType": "PERCENTAGE", "value": 10}, {"id": "8", "code": "TEN2", "discountType": "PERCENTAGE", "value": 10}]}`,
		func(t *testing.T, s *testShop) {
			for _, c := range []struct {
				variants, codes  []string
				byLine, byCoupon []int64
				total            int64
			}{
				{[]string{"k3", "k1", "k2"}, []string{"F1000"}, []int64{334, 333, 333}, []int64{1000}, 2000},
				{[]string{"x", "y", "z"}, []string{"F299"}, []int64{100, 100, 99}, []int64{299}, 1},
				{[]string{"b"}, []string{"F5000"}, []int64{3000}, []int64{3000}, 0},
				{[]string{"a", "b"}, []string{"A100", "A15"}, []int64{4000, 0}, []int64{4000, 0}, 3000},
				{[]string{"ten"}, []string{"TEN1", "TEN2"}, []int64{1900}, []int64{1000, 900}, 8100},
				// Five ninths of 5e9 is 2,777,777,777.8, and four ninths 2,222,222,222.2.
				{[]string{"five", "four"}, []string{"HUGE"}, []int64{2_777_777_778, 2_222_222_222}, []int64{5e9}, 4e9},
			} {
				guest := s.guest()
				for _, id := range c.variants {
					s.add(guest, id, 1)
				}
				for _, code := range c.codes {
					s.apply(guest, code)
				}
				for range 2 {
					view := s.read(guest)
					for i, id := range c.variants {
						assert.Equal(t, c.byLine[i], lineOf(t, view, id).AllocatedDiscount, "%v on %s", c.codes, id)
					}
					for i, amount := range c.byCoupon {
						assert.Equal(t, amount, view.AppliedCoupons[i].Amount, c.codes[i])
					}
					assert.Equal(t, c.total, view.Totals.Total, c.codes)
				}
			}
		})
}

func TestAbsurdQuantitiesChangeNothing(t *testing.T) {
	onBoth(t, `{"variants": [{"id": "a", "price": 100}, {"id": "dear", "price": 9007199254740991}]}`, func(t *testing.T, s *testShop) {
		guest := s.guestWith("a", 1_000_000)
		before := s.read(guest)
		for _, in := range []cart.LineInput{{VariantID: "a", Quantity: math.MaxInt64}, {VariantID: "a", Quantity: 1}} {
			refusal := refused(t, cart.ErrValidation)(s.AddLine(s.ctx, guest, in))
			assert.Equal(t, "quantity", refusal.Fields[0].Path)
			assert.EqualValues(t, 1_000_000, refusal.Details.Limit)
		}
		refused(t, cart.ErrValidation)(s.AddLine(s.ctx, guest, cart.LineInput{VariantID: "a", Quantity: -1}))
		refusal := refused(t, cart.ErrValidation)(s.AddLine(s.ctx, guest, cart.LineInput{VariantID: "dear"}))
		assert.EqualValues(t, pricing.MaxAmount, refusal.Details.Limit)
		assert.Equal(t, before, s.read(guest))
	})
}

func TestACartPushedPastTheLargestAmountCanBeReadAndReduced(t *testing.T) {
	onBoth(t, `{"variants": [{"id": "a", "price": 100}]}`, func(t *testing.T, s *testShop) {
		guest := s.guestWith("a", 1_000_000)
		s.change(`{"variants": [{"id": "a", "price": 9007199254740991}]}`)
		line := lineOf(t, s.read(guest), "a")
		assert.False(t, line.Available)
		refused(t, cart.ErrValidation)(s.Checkout(s.ctx, guest))
		s.ok(s.SetQuantity(s.ctx, guest, line.ID, 500))
		assert.EqualValues(t, pricing.MaxAmount, s.ok(s.SetQuantity(s.ctx, guest, line.ID, 1)).Totals.Total)
	})
}

func TestShipping(t *testing.T) {
	onBoth(t, `{"vendors": [{"id": "v", "name": "Vendor", "shipping": {"flatRate": 800, "freeAbove": 5000}}],
		"variants": [{"id": "a", "vendorId": "v", "price": 4500}, {"id": "file", "vendorId": "v", "price": 100, "digital": true}, {"id": "other", "price": 100}],
		"discounts": [{"id": "d", "code": "SHIP", "discountType": "FIXED", "value": 0, "freeShipping": true}]}`, func(t *testing.T, s *testShop) {
		guest := s.guest()
		view := s.add(guest, "a", 2)
		assert.EqualValues(t, 9000, view.Totals.Total)
		assert.Equal(t, "Vendor", view.Bags[0].Vendor.Name)
		assert.EqualValues(t, 5300, s.ok(s.SetQuantity(s.ctx, guest, view.Lines()[0].ID, 1)).Totals.Total)
		assert.EqualValues(t, 4500, s.apply(guest, "SHIP").Totals.Total)

		assert.EqualValues(t, 100, s.add(cart.Shopper{}, "file", 1).Totals.Total)
		bag := s.add(cart.Shopper{}, "other", 1).Bags[0]
		assert.Nil(t, bag.Shipping)
		assert.Nil(t, bag.Vendor)
	})
}

func TestTaxFollowsThePlace(t *testing.T) {
	onBoth(t, `{"country": "GB", "vendors": [{"id": "default", "taxes": [
			{"type": "VAT", "rate": 20, "country": "GB", "exemptOnInvoice": true}, {"type": "MwSt", "rate": 25, "country": "DE"}]}],
		"variants": [{"id": "a", "price": 3823}]}`, func(t *testing.T, s *testShop) {
		guest := s.guestWith("a", 10)
		assert.EqualValues(t, 6372, s.read(guest).Totals.Tax, "38230 x 20 / 120")

		view := s.ok(s.UpdateDetails(s.ctx, guest, cart.DetailsInput{BillingAddress: &cart.Address{Country: "de"}}))
		assert.EqualValues(t, 7646, view.Totals.Tax, "38230 x 25 / 125")

		view = s.ok(s.UpdateDetails(s.ctx, guest, cart.DetailsInput{DeliveryAddress: &cart.Address{Country: "GB"}, Invoice: new(true)}))
		assert.EqualValues(t, 6372, view.Totals.Tax, "an invoice alone exempts nobody")
		guest.TaxExempt = true
		assert.Zero(t, s.read(guest).Totals.Tax)
		assert.Zero(t, s.ok(s.GetCart(s.ctx, view.CartID)).Totals.Tax, "the cart remembers the exemption")

		s.change(`{"taxInclusive": false}`)
		guest.TaxExempt = false
		assert.EqualValues(t, 38230+7646, s.read(guest).Totals.Total, "20% is added")
	})
}

func TestPriceListsAndSales(t *testing.T) {
	onBoth(t, `{"variants": [{"id": "a", "price": 1000, "specialPrice": 850, "specialFrom": "2030-03-02T12:00:00Z", "specialUntil": "2030-03-03T12:00:00Z"}],
		"priceLists": [{"id": "trade", "prices": [{"variantId": "a", "minQuantity": 3, "price": 900}, {"variantId": "a", "minQuantity": 10, "price": 800}]},
			{"id": "club", "public": true, "prices": [{"variantId": "a", "minQuantity": 1, "price": 950}]}]}`, func(t *testing.T, s *testShop) {
		trader := s.guestWith("a", 2)
		trader.PriceList = "trade"
		unitPrice := func(view *cart.View) int64 { return view.Lines()[0].UnitPrice }
		assert.EqualValues(t, 1000, unitPrice(s.read(trader)))
		view := s.ok(s.addWith(trader, "a", 1, `{"size": "L"}`))
		assert.EqualValues(t, 900, unitPrice(view), "the tier counts the variant over all lines")
		assert.EqualValues(t, 900, unitPrice(s.ok(s.GetCart(s.ctx, view.CartID))))

		s.wait(24 * time.Hour)
		view = s.read(trader)
		assert.EqualValues(t, 850, unitPrice(view))
		assert.Contains(t, noticeCodes(view), cart.NoticePriceChanged)
		assert.False(t, view.Lines()[0].PriceDrifted)
		assert.EqualValues(t, 800, unitPrice(s.add(trader, "a", 7)), "a sale wins only if lower")

		s.wait(24 * time.Hour)
		assert.EqualValues(t, 950, unitPrice(s.add(cart.Shopper{RequestedPriceList: "club"}, "a", 1)))
		refused(t, cart.ErrForbidden)(s.Current(s.ctx, cart.Shopper{RequestedPriceList: "trade"}))
	})
}

func TestOffersAndGiftWrap(t *testing.T) {
	onBoth(t, `{"giftWrapCost": 300, "variants": [{"id": "mug", "price": 1200}, {"id": "tea", "price": 500}],
		"offers": [{"id": "1", "name": "Pair", "type": "BUNDLE", "items": [{"variantId": "mug", "quantity": 2}], "price": 1500},
			{"id": "2", "name": "3 for 2", "type": "CHEAPEST_FREE", "every": 3}]}`, func(t *testing.T, s *testShop) {
		guest := s.guestWith("mug", 3)
		view := s.add(guest, "tea", 2)
		require.Len(t, view.AppliedOffers, 2)
		assert.EqualValues(t, 900, lineOf(t, view, "mug").AllocatedDiscount, "two mugs for 1500")
		assert.EqualValues(t, 500, lineOf(t, view, "tea").AllocatedDiscount, "the cheapest of a mug and two teas")
		assert.EqualValues(t, 4600-1400+300, s.ok(s.UpdateDetails(s.ctx, guest, cart.DetailsInput{GiftWrap: new(true)})).Totals.Total)
		assert.Zero(t, s.ok(s.Clear(s.ctx, guest)).Totals.Total, "there is nothing to wrap")
	})
}

package cart_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/cart"
)

// These histories are too rare for the short run of TestModel to be sure to play them.

func TestAMergeKeepsTheCouponUseThatTheGuestHolds(t *testing.T) {
	onBoth(t, modelShopFile, func(t *testing.T, s *testShop) {
		s.add(customer("ann"), "hat", 1)
		guest := s.guestWith("map", 1)
		s.apply(guest, "ONCE")
		s.prepare(guest)
		checkout := s.prepare(cart.Shopper{CustomerID: "ann", Token: guest.Token})
		assert.Equal(t, []string{"ONCE"}, modelViewOf(&checkout.View).Coupons)
		assert.EqualValues(t, 800+700-300, checkout.Totals.Total)
	})
}

func TestAMergedCouponRaisesAFreshCartsVersion(t *testing.T) {
	onBoth(t, modelShopFile, func(t *testing.T, s *testShop) {
		guest := s.guest()
		s.apply(guest, "SOLO")
		assert.EqualValues(t, 1, s.merge(customer("ann"), guest, "").Version)
	})
}

func TestARefusalNeverOffersAListsToken(t *testing.T) {
	onBoth(t, modelShopFile, func(t *testing.T, s *testShop) {
		saved := cart.InList(cart.KindSaved)
		s.ok(s.AddLine(s.ctx, customer("ann"), cart.LineInput{VariantID: "mug"}, saved))
		assert.Empty(t, refused(t, cart.ErrNotFound)(s.AddLine(s.ctx, customer("ann"), cart.LineInput{VariantID: "none"}, saved)).CartToken)
	})
}

func TestABatchIsRefusedForWhatItsOutcomeBreaks(t *testing.T) {
	onBoth(t, modelShopFile, func(t *testing.T, s *testShop) {
		s.change(`{"variants": [{"id": "mug", "stock": 1}]}`)
		refusal := refused(t, cart.ErrInsufficientInventory)(s.Batch(s.ctx, s.guest(), []cart.Operation{
			{Op: cart.OpAdd, VariantID: "mug", Quantity: 6}, {Op: cart.OpSet, VariantID: "mug", Quantity: 2},
		}))
		require.Len(t, refusal.Fields, 1)
		assert.EqualValues(t, 2, refusal.Details.Requested)
	})
}

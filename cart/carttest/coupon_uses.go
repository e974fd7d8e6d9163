package carttest

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/cart"
)

// CouponUsesHarness is a counter of coupon uses under test. The limits come with each hold.
type CouponUsesHarness struct {
	CouponUses cart.CouponUses
	// Store is the store whose transactions the port joins. Leave it nil for one in another system.
	Store cart.Store
	// SingleTenant leaves out the tests that need a tenant other than [cart.DefaultTenant].
	SingleTenant bool
}

// TestCouponUses checks that no coupon is used past its limits, overall or by one customer, also in a race,
// and that holds behave as [TestInventory] requires of stock. Each subtest calls newHarness for a port that
// has counted no use.
func TestCouponUses(t *testing.T, newHarness func(t *testing.T) CouponUsesHarness) {
	newHolder := func(t *testing.T) *holder { return newHarness(t).holder(t) }
	testHolds(t, newHolder)
	t.Run("LimitPerCustomer", func(t *testing.T) { testLimitPerCustomer(newHolder(t)) })
	t.Run("RaceOfOneCustomer", func(t *testing.T) { testRaceOfOneCustomer(newHolder(t)) })
	t.Run("NoLimit", func(t *testing.T) { testNoLimit(newHolder(t)) })
}

func (harness CouponUsesHarness) holder(t *testing.T) *holder {
	port, limits := harness.CouponUses, map[string]*int64{}
	return &holder{
		T: t, hold: port.HoldCoupons, release: port.ReleaseCoupons, commit: port.CommitCoupons,
		refusal: cart.ErrUsageLimitReached, store: harness.Store, singleTenant: harness.SingleTenant,
		supply: func(_, discountID string, count int64) { limits[discountID] = &count },
		put: func(hold *cart.Hold, discountID string) {
			hold.Coupons = append(hold.Coupons, cart.HeldCoupon{DiscountID: discountID, Code: "CODE " + discountID, UsageLimit: limits[discountID]})
		},
	}
}

// onceEach returns a hold on a coupon with no limit, and on one that each customer may use once.
func onceEach(h *holder, customerID string) cart.Hold {
	hold := h.newHold("free", "once")
	hold.CustomerID, hold.Coupons[1].UsageLimitPerCustomer = customerID, new(int64(1))
	return hold
}

func testLimitPerCustomer(h *holder) {
	first := onceEach(h, awkwardText)
	h.must(h.hold, first)
	require.ErrorIs(h, h.try(h.hold, onceEach(h, awkwardText)), h.refusal, "the customer's other cart holds the use")
	h.must(h.commit, first)

	err := h.try(h.hold, at(onceEach(h, awkwardText), 2*holdTTL))
	require.ErrorIs(h, err, h.refusal, "the customer has spent the use")
	require.Equal(h, "CODE once", cart.AsError(err).Details.CouponCode, "refuse with cart.CouponUsedUp")
	require.NoError(h, h.try(h.hold, onceEach(h, "another")), "each customer has a use of their own")
}

func testRaceOfOneCustomer(h *holder) {
	won, err := winners(race(racers, func(int) error { return h.try(h.hold, onceEach(h, "ann")) }), h.refusal)
	require.NoError(h, err)
	require.Equal(h, 1, won, "carts of one customer that got a once-per-customer coupon")
}

func testNoLimit(h *holder) {
	for range 3 {
		hold := h.newHold("free")
		h.must(h.hold, hold)
		h.must(h.commit, hold)
	}
	h.supply(cart.DefaultTenant, "never", 0)
	h.left("never", 0, "a limit of 0 is a limit")
}

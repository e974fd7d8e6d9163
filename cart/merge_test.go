package cart_test

import (
	"context"
	"encoding/json"
	"errors"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/cart"
)

const signInShop = `{"variants": [{"id": "a", "price": 1000}, {"id": "b", "price": 2000}, {"id": "five", "price": 100, "maxQuantityPerCart": 5},
	{"id": "later", "price": 100, "stock": 0, "backorder": true}, {"id": "last", "price": 100, "stock": 1}, {"id": "few", "price": 100, "stock": 4}],
	"discounts": [{"id": "1", "code": "TEN", "discountType": "PERCENTAGE", "value": 10},
		{"id": "2", "code": "ALONE", "discountType": "FIXED", "value": 50, "individualUse": true},
		{"id": "3", "code": "FIRST", "discountType": "FIXED", "value": 50, "usageLimitPerCustomer": 1}]}`

func TestMergeCapsQuantities(t *testing.T) {
	onBoth(t, signInShop, func(t *testing.T, s *testShop) {
		for name, c := range map[string]struct {
			variant          string
			strategy         cart.Strategy
			own, guest, want int64
			capped           bool
		}{
			"at the maximum":      {"five", "", 4, 3, 5, true},
			"at stock":            {"few", "", 3, 3, 4, true},
			"not under backorder": {"later", "", 2, 3, 5, false},
			"max of the guest's":  {"a", cart.StrategyMax, 2, 3, 3, false},
			"max of the own":      {"a", cart.StrategyMax, 4, 3, 4, false},
			"replace":             {"a", cart.StrategyReplace, 4, 3, 3, false},
		} {
			s.add(customer(name), c.variant, c.own)
			merged := s.merge(customer(name), s.guestWith(c.variant, c.guest), c.strategy)
			assert.Equal(t, map[string]int64{c.variant: c.want}, paid(&merged.View), name)
			assert.Equal(t, c.capped, len(merged.Notices) == 1 && merged.Notices[0].Code == cart.NoticeQuantityCapped, name)
		}

		ann, guest := customer("ann"), s.guestWith("few", 2)
		s.add(ann, "few", 3)
		s.change(`{"variants": [{"id": "few", "stock": 1}]}`)
		assert.EqualValues(t, 3, paid(&s.merge(ann, guest, "").View)["few"], "never below what the customer had")
		assert.Equal(t, map[string]int64{"b": 1}, paid(&s.merge(ann, s.guestWith("b", 1), cart.StrategyReplace).View))
	})
}

func TestMergeKeepsOptionsAttributionCouponsAndDetails(t *testing.T) {
	onBoth(t, signInShop, func(t *testing.T, s *testShop) {
		ann, guest, from := customer("ann"), s.guest(), &cart.Attribution{ID: "r1", Type: "recommendation"}
		s.ok(s.addWith(ann, "a", 1, `{"e": "X"}`))
		s.ok(s.UpdateDetails(s.ctx, ann, cart.DetailsInput{Notes: new("mine")}))
		s.ok(s.addWith(guest, "a", 2, `{"e": "X"}`))
		s.ok(s.AddLine(s.ctx, guest, cart.LineInput{VariantID: "a", Options: json.RawMessage(`{"e": "Y"}`), Attribution: from}))
		s.ok(s.UpdateDetails(s.ctx, guest, cart.DetailsInput{Notes: new("theirs"), Email: new("ann@example.com")}))
		guestID := s.apply(guest, "TEN").CartID

		merged := s.merge(ann, guest, "")
		lines := merged.Lines()
		require.Len(t, lines, 2)
		assert.Equal(t, []any{`{"e":"X"}`, int64(3)}, []any{string(lines[0].Options), lines[0].Quantity})
		assert.Equal(t, []any{`{"e":"Y"}`, int64(1), from}, []any{string(lines[1].Options), lines[1].Quantity, lines[1].Attribution})
		assert.Equal(t, []string{"mine", "ann@example.com"}, []string{merged.Notes, merged.Email})
		assert.EqualValues(t, 3600, merged.Totals.Total)
		assert.EqualValues(t, 3, merged.Version)
		assert.Equal(t, cart.StatusDiscarded, s.ok(s.GetCart(s.ctx, guestID)).Status)
		assert.Equal(t, &cart.EventMerge{FromCartID: guestID, Strategy: cart.StrategySum, LineCount: 2, CouponCodes: []string{"TEN"}}, s.events(merged.CartID)[2].Merge)

		guest = s.guest()
		s.apply(guest, "ALONE")
		merged = s.merge(ann, guest, "")
		assert.Equal(t, []string{"TEN"}, couponCodes(&merged.View), "a coupon that cannot stack is skipped")
		assert.Empty(t, merged.Notices)
	})
}

func TestSigningInAdoptsOrMerges(t *testing.T) {
	onBoth(t, signInShop, func(t *testing.T, s *testShop) {
		guest := s.guestWith("a", 1)
		before, empty := s.read(guest), s.read(customer("ann"))
		adopted := s.read(cart.Shopper{CustomerID: "ann", Token: guest.Token})
		assert.Equal(t, []any{before.CartID, "ann", before.Version + 1}, []any{adopted.CartID, adopted.CustomerID, adopted.Version})
		assert.Equal(t, cart.StatusDiscarded, s.ok(s.GetCart(s.ctx, empty.CartID)).Status)

		for _, stranger := range []cart.Shopper{guest, {CustomerID: "bob", Token: guest.Token}} {
			view := s.read(stranger)
			assert.Empty(t, view.Bags, "the token alone no longer opens the cart")
			assert.NotEqual(t, guest.Token, view.CartToken)
		}

		second := cart.Shopper{CustomerID: "ann", Token: s.guestWith("b", 1).Token}
		refusal := refused(t, cart.ErrNotFound)(s.AddLine(s.ctx, second, cart.LineInput{VariantID: "none"}))
		assert.Equal(t, second.Token, refusal.CartToken, "a refusal must not cost the client its unmerged cart")
		view := s.read(second)
		assert.Equal(t, map[string]int64{"a": 1, "b": 1}, paid(view))
		assert.Equal(t, before.CartID, view.CartID)
	})
}

func TestAGuestsHoldDoesNotCostThemTheUnit(t *testing.T) {
	onBoth(t, signInShop, func(t *testing.T, s *testShop) {
		guest := s.guestWith("last", 1)
		s.prepare(guest)
		merged := s.merge(customer("ann"), guest, "")
		assert.Equal(t, map[string]int64{"last": 1}, paid(&merged.View))
		assert.Empty(t, merged.Notices)
		assert.EqualValues(t, 1, s.sellable("last"))
		s.prepare(customer("ann"))

		guest = s.guestWith("few", 4)
		s.prepare(guest)
		checkout := s.prepare(cart.Shopper{CustomerID: "ann", Token: guest.Token})
		assert.Equal(t, map[string]int64{"last": 1, "few": 4}, paid(&checkout.View), "also when the checkout itself merges")
	})
}

// failingRelease is an inventory that is down by the time a hold is to be released.
type failingRelease struct{ cart.Inventory }

func (failingRelease) ReleaseStock(context.Context, cart.Hold) error { return errors.New("down") }

func TestAMergeThatFailsHalfWayChangesNeitherCart(t *testing.T) {
	onBoth(t, signInShop, func(t *testing.T, s *testShop) {
		ann, guest := customer("ann"), s.guestWith("last", 1)
		s.prepare(guest)
		own, theirs := s.add(ann, "a", 1), s.read(guest)
		broken := s.with(func(c *cart.Config) { c.Inventory = failingRelease{c.Inventory} })
		refused(t, cart.ErrUnavailable)(broken.Merge(s.ctx, ann, cart.MergeInput{GuestCartToken: guest.Token}))
		assert.Equal(t, own, s.read(ann))
		assert.Equal(t, theirs, s.read(guest))
	})
}

func TestMergeRefusals(t *testing.T) {
	onBoth(t, signInShop, func(t *testing.T, s *testShop) {
		adopted, merged, converted := s.guestWith("a", 1), s.guestWith("a", 1), s.guestWith("a", 1)
		s.read(cart.Shopper{CustomerID: "bob", Token: adopted.Token})
		s.merge(customer("bob"), merged, "")
		require.NoError(t, s.MarkConverted(s.ctx, s.read(converted).CartID, "order"))
		for token, code := range map[string]cart.Code{
			"": cart.ErrValidation, "ct_unknown": cart.ErrGuestCartNotFound,
			adopted.Token: cart.ErrGuestCartOwned, merged.Token: cart.ErrGuestCartOwned, converted.Token: cart.ErrConflict,
		} {
			refused(t, code)(s.Merge(s.ctx, customer("ann"), cart.MergeInput{GuestCartToken: token}))
		}
		refused(t, cart.ErrUnauthorized)(s.Merge(s.ctx, cart.Shopper{}, cart.MergeInput{GuestCartToken: merged.Token}))
		refusal := refused(t, cart.ErrValidation)(s.Merge(s.ctx, customer("ann"), cart.MergeInput{GuestCartToken: merged.Token, Strategy: "min"}))
		assert.Equal(t, "strategy must be sum, max or replace", refusal.Message)
		assert.Zero(t, s.count("SELECT count(*) FROM cart_carts WHERE customer_id = 'ann'"))
	})
}

func TestAOncePerCustomerCoupon(t *testing.T) {
	onBoth(t, signInShop, func(t *testing.T, s *testShop) {
		refused(t, cart.ErrLoginRequired)(s.ApplyCoupon(s.ctx, s.guestWith("a", 1), "FIRST"))
		s.add(customer("ann"), "a", 1)
		require.NoError(t, s.MarkConverted(s.ctx, s.apply(customer("ann"), "FIRST").CartID, "order"))
		refused(t, cart.ErrUsageLimitReached)(s.ApplyCoupon(s.ctx, customer("ann"), "FIRST"))
		s.apply(customer("bob"), "FIRST")
	})
}

func (s *testShop) abandonAll() {
	s.t.Helper()
	s.wait(2 * time.Hour)
	_, err := s.AbandonIdle(s.ctx, time.Hour, 1000)
	require.NoError(s.t, err)
}

func TestRecover(t *testing.T) {
	onBoth(t, signInShop, func(t *testing.T, s *testShop) {
		first, second, third := s.guestWith("a", 1), s.guestWith("b", 2), s.guestWith("a", 4)
		anns := s.add(customer("ann"), "a", 3)
		s.abandonAll()
		assert.Empty(t, s.read(first).Bags, "an abandoned cart's token gives a fresh cart")

		for range 2 {
			assert.Equal(t, first.Token, s.ok(s.Recover(s.ctx, cart.Shopper{}, first.Token)).CartToken)
		}
		for range 2 {
			assert.Equal(t, map[string]int64{"a": 1, "b": 2}, paid(s.ok(s.Recover(s.ctx, first, second.Token))))
		}
		assert.Equal(t, []cart.EventType{cart.EventCreated, cart.EventItemAdded, cart.EventAbandoned, cart.EventRecovered, cart.EventMerged, cart.EventRecovered},
			s.eventTypes(s.read(first).CartID))

		refused(t, cart.ErrNotFound)(s.Recover(s.ctx, cart.Shopper{}, anns.CartToken))
		refused(t, cart.ErrNotFound)(s.Recover(s.ctx, customer("bob"), anns.CartToken))
		assert.Equal(t, anns.CartID, s.ok(s.Recover(s.ctx, customer("ann"), anns.CartToken)).CartID)
		assert.EqualValues(t, 7, paid(&s.merge(customer("ann"), third, "").View)["a"], "an abandoned guest cart merges")
	})
}

func TestReviveAbandoned(t *testing.T) {
	onBoth(t, signInShop, func(t *testing.T, s *testShop) {
		guest, other := s.guestWith("a", 1), s.guestWith("b", 1)
		anns := s.add(customer("ann"), "a", 3)
		s.abandonAll()
		assert.Equal(t, guest.Token, s.ok(s.Current(s.ctx, guest, cart.Revive())).CartToken)

		reviving := s.with(func(c *cart.Config) { c.ReviveAbandoned = true })
		assert.Empty(t, reviving.read(cart.Shopper{Token: anns.CartToken}).Bags)
		view := reviving.read(cart.Shopper{CustomerID: "ann", Token: other.Token})
		assert.Equal(t, anns.CartID, view.CartID)
		assert.Equal(t, map[string]int64{"a": 3, "b": 1}, paid(view))
	})
}

func TestAClaimKeepsTheGuestsCart(t *testing.T) {
	onBoth(t, signInShop, func(t *testing.T, s *testShop) {
		first := s.guestWith("a", 1)
		for _, guest := range []cart.Shopper{first, s.guestWith("a", 1)} {
			merged, err := s.Merge(s.ctx, customer("ann"), cart.MergeInput{GuestCartToken: guest.Token}, cart.KeepToken())
			require.NoError(t, err)
			assert.Equal(t, []any{first.Token, false}, []any{merged.CartToken, merged.AlreadyMerged})
		}
		assert.EqualValues(t, 2, paid(s.read(customer("ann")))["a"])
	})
}

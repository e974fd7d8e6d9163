package cart_test

import (
	"context"
	"errors"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/cart"
)

const couponShop = `{"variants": [{"id": "a", "price": 1000}, {"id": "b", "price": 2000}], "discounts": [
	{"id": "1", "code": "TEN", "discountType": "PERCENTAGE", "value": 10, "showOnCart": true},
	{"id": "2", "code": "BIG", "discountType": "FIXED", "value": 500, "minOrderAmount": 2000, "showOnCart": true},
	{"id": "3", "code": "ALONE", "discountType": "FIXED", "value": 50, "minOrderAmount": 1000, "individualUse": true, "showOnCart": true},
	{"id": "4", "code": "SOON", "discountType": "FIXED", "value": 1, "startsAt": "2031-01-01T00:00:00Z"},
	{"id": "5", "code": "OVER", "discountType": "FIXED", "value": 1, "endsAt": "2030-03-01T12:00:00Z"},
	{"id": "6", "code": "APP", "discountType": "FIXED", "value": 1, "platform": "APP"},
	{"id": "7", "code": "BEANS", "discountType": "FIXED", "value": 1, "include": {"variantIds": ["b"]}},
	{"id": "8", "code": "BOBS", "discountType": "FIXED", "value": 1, "customerIds": ["bob"]},
	{"id": "9", "code": "OFF", "discountType": "FIXED", "value": 1, "active": false},
	{"id": "10", "code": "GRÜN10", "discountType": "FIXED", "value": 1}, {"id": "11", "code": "A/B", "discountType": "FIXED", "value": 1},
	{"id": "12", "code": "10%", "discountType": "FIXED", "value": 1}, {"id": "13", "code": "5 OFF", "discountType": "FIXED", "value": 1}]}`

func TestCouponRefusalsNameTheirReason(t *testing.T) {
	onBoth(t, couponShop, func(t *testing.T, s *testShop) {
		ann := customer("ann")
		before := s.add(ann, "a", 1)
		for code, reason := range map[string]cart.Code{
			"BIG": cart.ErrBelowMinOrder, "SOON": cart.ErrNotStarted, "OVER": cart.ErrExpired, "APP": cart.ErrWrongPlatform,
			"BEANS": cart.ErrNoEligibleItems, "BOBS": cart.ErrExcludesCustomer, "OFF": cart.ErrDiscountNotValid, "NONE": cart.ErrDiscountNotValid,
		} {
			assert.Equal(t, code, refused(t, reason)(s.ApplyCoupon(s.ctx, ann, code)).Details.CouponCode)
		}
		refused(t, cart.ErrCouponNotApplied)(s.RemoveCoupon(s.ctx, ann, "TEN"))
		refused(t, cart.ErrValidation)(s.ApplyCoupon(s.ctx, ann, " "))
		assert.Equal(t, before, s.read(ann))

		ann.Platform = "app"
		id := s.apply(ann, "APP").CartID
		assert.Equal(t, []string{"APP"}, couponCodes(s.ok(s.GetCart(s.ctx, id))), "the cart remembers its platform")
	})
}

func TestCouponCodesHaveOneSpelling(t *testing.T) {
	onBoth(t, couponShop, func(t *testing.T, s *testShop) {
		guest := s.guestWith("a", 1)
		for _, spelling := range []string{" grün10 ", "GRÜN10", "gru\u0308n10"} {
			first := s.apply(guest, " grün10 ")
			assert.Equal(t, first, s.apply(guest, "GRÜN10"))
			assert.Equal(t, []string{"GRÜN10"}, couponCodes(first))
			assert.Empty(t, s.ok(s.RemoveCoupon(s.ctx, guest, spelling)).AppliedCoupons)
		}
		for _, code := range []string{"A/B", "10%", "5 OFF"} {
			s.apply(guest, code)
			assert.EqualValues(t, 1000, s.ok(s.RemoveCoupon(s.ctx, guest, code)).Totals.Total)
		}
	})
}

func TestStackingIsCheckedBeforeRevalidation(t *testing.T) {
	onBoth(t, couponShop, func(t *testing.T, s *testShop) {
		guest := s.guestWith("a", 1)
		s.apply(guest, "TEN")
		details := refused(t, cart.ErrIndividualUse)(s.ApplyCoupon(s.ctx, guest, "ALONE")).Details
		assert.Equal(t, cart.ErrorDetails{CouponCode: "ALONE", ConflictingCode: "TEN"}, details)

		guest = s.guestWith("a", 1)
		s.apply(guest, "ALONE")
		s.change(`{"variants": [{"id": "a", "price": 999}]}`)
		refused(t, cart.ErrIndividualUse)(s.ApplyCoupon(s.ctx, guest, "TEN"))
	})
}

func TestACouponThatStopsApplyingIsDropped(t *testing.T) {
	onBoth(t, couponShop, func(t *testing.T, s *testShop) {
		guest := s.guest()
		s.apply(guest, "BEANS")
		s.add(guest, "b", 1)
		before := s.apply(guest, "BIG")
		s.change(`{"variants": [{"id": "b", "price": 1999}]}`)
		assert.Equal(t, before.Version, s.ok(s.GetCart(s.ctx, before.CartID)).Version, "an operator's read writes nothing")

		view := s.read(guest)
		assert.Equal(t, before.Version+1, view.Version)
		assert.Equal(t, []any{cart.NoticeCouponRemoved, "BIG", cart.ErrBelowMinOrder}, []any{view.Notices[0].Code, view.Notices[0].CouponCode, view.Notices[0].Reason})
		assert.NotContains(t, noticeCodes(s.read(guest)), cart.NoticeCouponRemoved)
		assert.Equal(t, &cart.EventCoupon{Code: "BIG", Reason: cart.ErrBelowMinOrder}, s.events(view.CartID)[4].Coupon)
		assert.Equal(t, []string{"BEANS"}, couponCodes(s.ok(s.Clear(s.ctx, guest))), "one with no minimum survives a clear")
	})
}

type discountOutage struct{}

func (discountOutage) Discounts(context.Context, cart.DiscountRequest) (cart.Discounts, error) {
	return cart.Discounts{}, errors.Join(errors.New("secret host is down"), cart.ErrNotFound)
}

func TestAnOutageDoesNotDropACoupon(t *testing.T) {
	onBoth(t, couponShop, func(t *testing.T, s *testShop) {
		guest := s.guestWith("a", 1)
		before := s.apply(guest, "TEN")
		failure := refused(t, cart.ErrUnavailable)(s.with(func(c *cart.Config) { c.Discount = discountOutage{} }).Current(s.ctx, guest))
		assert.NotErrorIs(t, &failure, cart.ErrNotFound)
		assert.NotContains(t, failure.Message, "secret")
		assert.Equal(t, before, s.read(guest))
	})
}

func TestCouponsThatApplyThemselves(t *testing.T) {
	onBoth(t, couponShop, func(t *testing.T, s *testShop) {
		s.change(`{"discounts": [{"id": "2", "autoApply": true}]}`)
		guest := s.guest()
		assert.Empty(t, s.add(guest, "a", 1).AppliedCoupons)
		view := s.add(guest, "a", 1)
		assert.Equal(t, []any{true, int64(1500), int64(2)}, []any{view.AppliedCoupons[0].AutoApplied, view.Totals.Total, view.Version})

		view = s.apply(guest, "ALONE")
		assert.Equal(t, []string{"ALONE"}, couponCodes(view))
		assert.Equal(t, view.Version, s.read(guest).Version, "giving way is no change on every read")
		assert.Equal(t, []string{"BIG"}, couponCodes(s.ok(s.RemoveCoupon(s.ctx, guest, "ALONE"))))

		assert.Empty(t, s.ok(s.RemoveCoupon(s.ctx, guest, "BIG")).AppliedCoupons)
		assert.Empty(t, s.add(guest, "a", 1).AppliedCoupons, "it stays off")
		assert.False(t, s.apply(guest, "BIG").AppliedCoupons[0].AutoApplied)
	})
}

func TestCouponChoices(t *testing.T) {
	onBoth(t, couponShop, func(t *testing.T, s *testShop) {
		type outcome struct {
			amount int64
			reason cart.Code
		}
		guest := s.guestWith("a", 1)
		outcomes := func() map[string]outcome {
			choices, err := s.Coupons(s.ctx, guest)
			require.NoError(t, err)
			all := map[string]outcome{}
			for _, choice := range choices.Eligible {
				all[choice.Code] = outcome{amount: choice.EstimatedDiscountAmount}
			}
			for _, choice := range choices.Ineligible {
				all[choice.Code] = outcome{choice.EstimatedDiscountAmount, choice.Reason}
			}
			return all
		}
		assert.Equal(t, map[string]outcome{"TEN": {100, ""}, "ALONE": {50, ""}, "BIG": {0, cart.ErrBelowMinOrder}}, outcomes())
		s.add(guest, "a", 1)
		s.apply(guest, "BIG")
		assert.Equal(t, map[string]outcome{"TEN": {150, ""}, "ALONE": {0, cart.ErrIndividualUse}, "BIG": {500, ""}}, outcomes())
	})
}

func TestReplaceCoupons(t *testing.T) {
	onBoth(t, couponShop, func(t *testing.T, s *testShop) {
		guest := s.guestWith("a", 1)
		before := s.apply(guest, "ALONE")
		refused(t, cart.ErrBelowMinOrder)(s.ReplaceCoupons(s.ctx, guest, []string{"BIG"}))
		assert.Equal(t, before, s.read(guest))

		view := s.ok(s.ReplaceCoupons(s.ctx, guest, []string{"ten"}))
		assert.Equal(t, []any{[]string{"TEN"}, before.Version + 1}, []any{couponCodes(view), view.Version})
		for range 2 {
			assert.Empty(t, s.ok(s.ReplaceCoupons(s.ctx, guest, nil)).AppliedCoupons)
		}
	})
}

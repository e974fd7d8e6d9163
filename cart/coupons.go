package cart

import (
	"context"
	"encoding/json"
	"slices"

	"github.com/cartwright/cartwright/pricing"
)

// ApplyCoupon applies a coupon after those on the cart. Applying it again changes nothing. A refusal's code is
// the reason, such as [ErrBelowMinOrder] or [ErrIndividualUse].
func (s *Service) ApplyCoupon(ctx context.Context, shopper Shopper, code string, opts ...Option) (*View, error) {
	return s.operate(ctx, shopper, opts, Operation{Op: OpApplyCoupon, Code: code})
}

// RemoveCoupon takes a coupon off. One that applies itself then stays off this cart.
func (s *Service) RemoveCoupon(ctx context.Context, shopper Shopper, code string, opts ...Option) (*View, error) {
	return s.operate(ctx, shopper, opts, Operation{Op: OpRemoveCoupon, Code: code})
}

// ReplaceCoupons makes codes the coupons that the shopper has chosen, in one change: with none, it takes them
// all off. Coupons that applied themselves are left alone. If a code is refused, the old ones stay.
func (s *Service) ReplaceCoupons(ctx context.Context, shopper Shopper, codes []string, opts ...Option) (*View, error) {
	if limit := s.config.Limits.Coupons; len(codes) > limit {
		return nil, overLimit("coupons", int64(limit), "coupons")
	}
	codes = slices.Clone(codes)
	for i := range codes {
		var err error
		if codes[i], err = NormalizeCouponCode(codes[i]); err != nil {
			return nil, err
		}
	}
	return s.serve(ctx, shopper, opts, request{name: "replaceCoupons", args: codes, cartOnly: true, edit: func(t *turn) error {
		for _, ref := range slices.Clone(t.cart.Coupons) {
			if !ref.Auto && !slices.Contains(codes, ref.Code) {
				t.edits.fail(0, t.removeCoupon(ref.Code))
			}
		}
		for i, code := range codes {
			t.edits.fail(i, t.requestCoupon(code, i))
		}
		return nil
	}})
}

// Coupons returns the coupons that the shop shows, each with what it would take off or why it does not apply.
func (s *Service) Coupons(ctx context.Context, shopper Shopper, opts ...Option) (*CouponChoices, error) {
	var choices *CouponChoices
	_, err := s.serve(ctx, shopper, opts, request{
		cartOnly: true,
		edit: func(t *turn) error {
			t.edits.showable = true
			return nil
		},
		finish: func(t *turn, priced *quote) (err error) {
			choices, err = t.couponChoices(priced)
			return err
		},
	})
	if err != nil {
		return nil, err
	}
	return choices, nil
}

func (t *turn) couponChoices(q *quote) (*CouponChoices, error) {
	choices := &CouponChoices{CartToken: t.cart.Token, Eligible: []CouponChoice{}, Ineligible: []CouponChoice{}}
	for i := range q.discounts.Coupons {
		coupon := &q.discounts.Coupons[i]
		if !coupon.ShowOnCart {
			continue
		}
		amount, reason, err := t.estimate(q, coupon)
		if err != nil {
			return nil, err
		}
		choice := CouponChoice{
			Code: coupon.Code, Name: coupon.Name, DiscountID: coupon.DiscountID, DiscountType: coupon.Type,
			Value: json.Number(coupon.Value.String()), FreeShipping: coupon.FreeShipping, IndividualUse: coupon.IndividualUse,
			ShowOnCart: true, EstimatedDiscountAmount: amount, Reason: reason,
		}
		if reason == "" {
			choices.Eligible = append(choices.Eligible, choice)
		} else {
			choices.Ineligible = append(choices.Ineligible, choice)
		}
	}
	return choices, nil
}

// estimate returns what a coupon takes or would take off, or else why it would be refused.
func (t *turn) estimate(q *quote, coupon *Coupon) (amount int64, reason Code, err error) {
	if at := slices.Index(q.coupons, coupon); at >= 0 {
		return q.amounts.Coupons[at].Amount, "", nil
	}
	if coupon.Refusal != "" {
		return 0, coupon.Refusal, nil
	}
	var stack []*Coupon
	for i, applied := range q.coupons {
		if stacks(applied, coupon) {
			stack = append(stack, applied)
		} else if !t.cart.Coupons[i].Auto {
			return 0, ErrIndividualUse, nil
		}
	}
	// Shipping and tax come after coupons, so they are not worked out again for each.
	amounts, err := priceWith(pricing.Cart{Lines: q.input.Lines, Offers: q.input.Offers}, append(stack, coupon))
	if err != nil {
		return 0, "", err
	}
	return amounts.Coupons[len(stack)].Amount, "", nil
}

func (c *state) couponIndex(code string) int {
	return slices.IndexFunc(c.Coupons, func(ref couponRef) bool { return ref.Code == code })
}

// chosenCoupons counts the coupons that did not apply themselves.
func (c *state) chosenCoupons() (count int) {
	for _, ref := range c.Coupons {
		if !ref.Auto {
			count++
		}
	}
	return count
}

// requestCoupon puts a coupon on the cart, to be judged with the others.
func (t *turn) requestCoupon(code string, op int) *Error {
	c := t.cart
	at := c.couponIndex(code)
	if limit := t.config.Limits.Coupons; (at < 0 || c.Coupons[at].Auto) && c.chosenCoupons() >= limit {
		return overLimit("coupons", int64(limit), "coupons")
	}
	if at < 0 {
		c.Coupons = append(c.Coupons, couponRef{Code: code, origin: requested, op: op})
		c.markEdited()
	} else if ref := &c.Coupons[at]; ref.origin != requested {
		c.dirty = c.dirty || ref.Auto
		ref.Auto, ref.origin, ref.op = false, repeated, op
	}
	c.Dismissed = without(c.Dismissed, code)
	t.edits.removedCodes = without(t.edits.removedCodes, code)
	return nil
}

func (t *turn) removeCoupon(code string) *Error {
	c := t.cart
	at := c.couponIndex(code)
	if at < 0 {
		return refuse(ErrCouponNotApplied, "Coupon %s is not applied.", code).with(ErrorDetails{CouponCode: code})
	}
	if c.Coupons[at].origin != requested {
		c.emit(EventCouponRemoved, t.scope.Now, EventData{Coupon: &EventCoupon{Code: code}})
	}
	c.Coupons = slices.Delete(c.Coupons, at, at+1)
	c.markEdited()
	t.edits.removedCodes = append(t.edits.removedCodes, code)
	return nil
}

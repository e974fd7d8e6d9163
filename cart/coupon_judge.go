package cart

import (
	"cmp"
	"context"
	"slices"
)

// couponOrigin says how a coupon came to be on the cart in this turn, and so what happens if it does not apply.
type couponOrigin int

const (
	// stored coupons are dropped with a notice.
	stored couponOrigin = iota
	// requested coupons, and stored ones whose request is repeated, fail the call.
	requested
	repeated
	// inherited coupons came with a merge, and are skipped silently.
	inherited
	// automatic coupons are applying themselves for the first time.
	automatic
)

// judgeCoupons leaves on the cart only coupons that apply now, and adds those that apply themselves.
func (t *turn) judgeCoupons(ctx context.Context, q *quote) error {
	c := t.cart
	if c.Kind != KindCart {
		return nil
	}
	byCode, err := t.askDiscount(ctx, q)
	if err != nil {
		return err
	}
	for _, code := range t.edits.removedCodes {
		if coupon := byCode[code]; coupon != nil && coupon.AutoApply {
			c.Dismissed = union(c.Dismissed, code)
		}
	}
	for i := range q.discounts.Coupons {
		coupon := &q.discounts.Coupons[i]
		if coupon.AutoApply && coupon.Refusal == "" && c.couponIndex(coupon.Code) < 0 && !slices.Contains(c.Dismissed, coupon.Code) {
			c.Coupons = append(c.Coupons, couponRef{Code: coupon.Code, Auto: true, origin: automatic})
		}
	}
	kept := t.chooseCoupons(byCode)
	if err := t.edits.refusal(); err != nil {
		return err
	}
	c.Coupons = slices.DeleteFunc(c.Coupons, func(ref couponRef) bool { return !slices.Contains(kept, byCode[ref.Code]) })
	for _, ref := range c.Coupons {
		q.coupons = append(q.coupons, byCode[ref.Code])
	}
	return nil
}

// chooseCoupons judges the shopper's coupons first, so that automatic ones give way to them.
func (t *turn) chooseCoupons(byCode map[string]*Coupon) (kept []*Coupon) {
	// Stacking comes before revalidation: a stored coupon blocks a new one even as it is being dropped.
	var dropped []*Coupon
	for _, auto := range []bool{false, true} {
		for _, ref := range t.cart.Coupons {
			if ref.Auto != auto {
				continue
			}
			coupon, rivals := byCode[ref.Code], kept
			if ref.origin == requested || ref.origin == inherited {
				rivals = slices.Concat(kept, dropped)
			}
			refusal := judge(ref, coupon, rivals)
			if refusal == nil && ref.Auto && len(kept) >= t.config.Limits.Coupons {
				refusal = couponRefusal(ref.Code, ErrDiscountNotValid)
			}
			if refusal == nil {
				kept = append(kept, coupon)
				continue
			}
			t.rejectCoupon(ref, refusal)
			if ref.origin == stored && coupon != nil {
				dropped = append(dropped, coupon)
			}
		}
	}
	return kept
}

func judge(ref couponRef, coupon *Coupon, rivals []*Coupon) *Error {
	if coupon == nil || ref.Auto && !coupon.AutoApply {
		return couponRefusal(ref.Code, ErrDiscountNotValid)
	}
	for _, rival := range rivals {
		if !stacks(rival, coupon) {
			refusal := couponRefusal(ref.Code, ErrIndividualUse)
			refusal.Details.ConflictingCode = rival.Code
			return refusal
		}
	}
	if coupon.Refusal != "" {
		return couponRefusal(ref.Code, coupon.Refusal)
	}
	return nil
}

func stacks(a, b *Coupon) bool { return !a.IndividualUse && !b.IndividualUse }

func (t *turn) rejectCoupon(ref couponRef, refusal *Error) {
	switch ref.origin {
	case requested, repeated:
		t.edits.fail(ref.op, refusal)
	case stored:
		t.cart.markAdjusted()
		t.cart.emit(EventCouponAutoRemoved, t.scope.Now, EventData{Coupon: &EventCoupon{Code: ref.Code, Reason: refusal.Code}})
		t.notices = append(t.notices, Notice{
			Code: NoticeCouponRemoved, Message: refusal.Message + " It was removed.", CouponCode: ref.Code, Reason: refusal.Code,
		})
	case inherited, automatic:
	}
}

// announceCoupons emits the coupons that are new on the cart, now that their allocations are known.
func (t *turn) announceCoupons(q *quote) {
	c := t.cart
	for i, ref := range c.Coupons {
		switch ref.origin {
		case stored, repeated:
		case inherited:
			t.couponInherited(ref.Code)
		case requested, automatic:
			discount := q.amounts.Coupons[i]
			data := EventData{Coupon: &EventCoupon{
				Code: ref.Code, DiscountID: q.coupons[i].DiscountID, AutoApplied: ref.Auto, DiscountAmount: discount.Amount,
			}}
			for _, share := range discount.Allocations {
				data.VendorIDs = append(data.VendorIDs, share.VendorID)
			}
			c.markAdjusted()
			c.emit(EventCouponApplied, t.scope.Now, data)
		}
	}
}

func (t *turn) askDiscount(ctx context.Context, q *quote) (map[string]*Coupon, error) {
	if t.config.Discount == nil {
		return map[string]*Coupon{}, nil
	}
	req := DiscountRequest{Scope: t.scope, Basket: q.basket.Basket, CartIDs: t.cartIDs(), Showable: t.edits.showable}
	for _, ref := range t.cart.Coupons {
		req.Codes = append(req.Codes, ref.Code)
	}
	req.Codes = union(req.Codes, t.edits.removedCodes...)
	answer, err := ask(ctx, "Discount", "", t.config.Discount.Discounts, req)
	if err != nil {
		return nil, err
	}
	q.discounts = Discounts{Coupons: slices.Clone(answer.Coupons), Offers: answer.Offers}
	byCode := make(map[string]*Coupon, len(answer.Coupons))
	for i := range q.discounts.Coupons {
		coupon := &q.discounts.Coupons[i]
		if !req.asksFor(coupon) || byCode[coupon.Code] != nil || checkText("", coupon.DiscountID, maxIDLength) != nil {
			return nil, badAnswer("Discount", "coupon %q was not asked for, came twice, or has an impossible code or id", coupon.Code)
		}
		coupon.DiscountID = cmp.Or(coupon.DiscountID, coupon.Code)
		if slices.Contains(t.refused.coupons, coupon.Code) {
			coupon.Refusal = cmp.Or(coupon.Refusal, ErrUsageLimitReached)
		}
		byCode[coupon.Code] = coupon
	}
	return byCode, nil
}

func (req *DiscountRequest) asksFor(coupon *Coupon) bool {
	if slices.Contains(req.Codes, coupon.Code) {
		return true
	}
	normal, err := NormalizeCouponCode(coupon.Code)
	return err == nil && normal == coupon.Code && (coupon.AutoApply || req.Showable && coupon.ShowOnCart)
}

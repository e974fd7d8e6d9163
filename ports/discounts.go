package ports

import (
	"context"
	"slices"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/pricing"
)

// Discounts implements [cart.Discount]. It asks the database only if the basket could have a coupon that has
// a usage limit, and then once.
func (s *Shop) Discounts(ctx context.Context, req cart.DiscountRequest) (cart.Discounts, error) {
	shop, err := s.cache.existing(ctx, req.Scope)
	if err != nil {
		return cart.Discounts{}, err
	}
	var answer cart.Discounts
	for _, d := range shop.discountsInPlay(&req) {
		answer.Coupons = append(answer.Coupons, d.judge(&req))
	}
	for _, offer := range shop.activeOffers {
		if offer.refusal(req.Now, &req.Basket) == "" {
			answer.Offers = append(answer.Offers, offer.terms(req.Items))
		}
	}
	if err := s.refuseUsedUp(ctx, &req, answer.Coupons); err != nil {
		return cart.Discounts{}, public(err)
	}
	return answer, nil
}

// discountsInPlay starts with those that apply themselves, so that their order is the same whatever was asked.
func (s *snapshot) discountsInPlay(req *cart.DiscountRequest) []*Discount {
	inPlay := slices.Clip(s.autoApply)
	for i, code := range req.Codes {
		d := s.coupons[code]
		listed := d == nil || d.AutoApply || req.Showable && d.ShowOnCart || slices.Contains(req.Codes[:i], code)
		if !listed && !d.Inactive {
			inPlay = append(inPlay, d)
		}
	}
	if req.Showable {
		for _, d := range s.showable {
			if !d.AutoApply {
				inPlay = append(inPlay, d)
			}
		}
	}
	return inPlay
}

func (d *Discount) judge(req *cart.DiscountRequest) cart.Coupon {
	coupon := cart.Coupon{
		Code: d.Code, DiscountID: d.ID, Name: d.Name, Type: d.Type, Value: d.Value, MaxAmount: d.MaxDiscountAmount,
		IndividualUse: d.IndividualUse, FreeShipping: d.FreeShipping, ShowOnCart: d.ShowOnCart, AutoApply: d.AutoApply,
		UsageLimit: d.UsageLimit, UsageLimitPerCustomer: d.UsageLimitPerCustomer,
		ExcludedLineIDs: d.excludedLines(req.Items, d.ExcludeSaleItems),
		Refusal:         d.refusal(req.Now, &req.Basket),
	}
	switch {
	case coupon.Refusal != "":
	case d.UsageLimitPerCustomer != nil && req.CustomerID == "":
		coupon.Refusal = cart.ErrLoginRequired
	case req.Subtotal < d.MinOrderAmount:
		coupon.Refusal = cart.ErrBelowMinOrder
	case len(req.Items) > 0 && len(coupon.ExcludedLineIDs) == len(req.Items):
		coupon.Refusal = cart.ErrNoEligibleItems
	}
	return coupon
}

func (s *Shop) refuseUsedUp(ctx context.Context, req *cart.DiscountRequest, coupons []cart.Coupon) error {
	hold := cart.Hold{Scope: req.Scope, CartID: req.CartID, CustomerID: req.CustomerID}
	hold.Tenant = tenantOrDefault(hold.Tenant)
	for _, c := range coupons {
		if c.Refusal == "" && (c.UsageLimit != nil || c.UsageLimitPerCustomer != nil) {
			hold.Coupons = append(hold.Coupons, cart.HeldCoupon{
				DiscountID: c.DiscountID, Code: c.Code, UsageLimit: c.UsageLimit, UsageLimitPerCustomer: c.UsageLimitPerCustomer,
			})
		}
	}
	if len(hold.Coupons) == 0 {
		return nil
	}
	usedUp, err := s.store.CouponsUsedUp(ctx, hold, req.CartIDs...)
	slices.Sort(usedUp)
	for i := range coupons {
		if holds(usedUp, coupons[i].Code) {
			coupons[i].Refusal = cart.ErrUsageLimitReached
		}
	}
	return err
}

func (o *Offer) terms(items []cart.Item) pricing.Offer {
	terms := pricing.Offer{ID: o.ID, Name: o.Name, Type: o.Type, Every: o.Every, ExcludedLineIDs: o.excludedLines(items, false)}
	if o.Type == pricing.Bundle {
		terms.Price, terms.Items = *o.Price, make([]pricing.BundleItem, len(o.Items))
		for i, item := range o.Items {
			terms.Items[i] = pricing.BundleItem(item)
		}
	}
	return terms
}

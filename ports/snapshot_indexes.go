package ports

import (
	"cmp"
	"maps"
	"slices"
	"strings"
)

// indexes spare a request from looking at rules that cannot concern it. Their lists are in id order and hold
// only active rules.
type indexes struct {
	// coupons holds every discount by code, active or not.
	coupons             map[string]*Discount
	autoApply, showable []*Discount
	// openGifts need no coupon, and couponGifts holds the others by code.
	openGifts        []*GiftRule
	couponGifts      map[string][]*GiftRule
	activeOffers     []*Offer
	publicPriceLists []string
}

// inOrder returns the entities that pass a test, in id order.
func inOrder[T any](byID map[string]*T, keep func(*T) bool) []*T {
	var ids []string
	for id, item := range byID {
		if keep(item) {
			ids = append(ids, id)
		}
	}
	slices.Sort(ids)
	kept := make([]*T, len(ids))
	for i, id := range ids {
		kept[i] = byID[id]
	}
	return kept
}

func (s *snapshot) indexDiscounts() {
	s.coupons = make(map[string]*Discount, len(s.discounts))
	for _, d := range s.discounts {
		s.coupons[d.Code] = d
	}
	s.autoApply = inOrder(s.discounts, func(d *Discount) bool { return !d.Inactive && d.AutoApply })
	s.showable = inOrder(s.discounts, func(d *Discount) bool { return !d.Inactive && d.ShowOnCart })
}

func (s *snapshot) indexGiftRules() {
	s.openGifts, s.couponGifts = nil, map[string][]*GiftRule{}
	for _, rule := range inOrder(s.giftRules, func(g *GiftRule) bool { return !g.Inactive }) {
		if rule.Type == GiftCouponBased {
			s.couponGifts[rule.CouponCode] = append(s.couponGifts[rule.CouponCode], rule)
		} else {
			s.openGifts = append(s.openGifts, rule)
		}
	}
}

func (s *snapshot) indexOffers() {
	s.activeOffers = inOrder(s.offers, func(o *Offer) bool { return !o.Inactive })
}

func (s *snapshot) indexPriceLists() {
	s.publicPriceLists = slices.DeleteFunc(slices.Sorted(maps.Keys(s.priceLists)), func(id string) bool {
		return !s.priceLists[id].Public
	})
}

// sortLists readies a snapshot's own copy of a rule for binary search.
func (r *Conditions) sortLists() {
	slices.Sort(r.CustomerIDs)
	slices.Sort(r.ExcludeCustomerIDs)
	for _, selector := range []*Selector{&r.Include, &r.Exclude} {
		slices.Sort(selector.VariantIDs)
		slices.Sort(selector.ProductIDs)
		slices.Sort(selector.VendorIDs)
		slices.Sort(selector.Tags)
	}
}

// sortLists readies a snapshot's own copy of a price list for binary search.
func (p *PriceList) sortLists() {
	slices.SortFunc(p.Prices, func(a, b PriceTier) int {
		return cmp.Or(strings.Compare(a.VariantID, b.VariantID), cmp.Compare(a.MinQuantity, b.MinQuantity))
	})
}

package ports

import (
	"context"
	"fmt"
	"iter"
	"maps"
	"slices"
	"time"

	"github.com/tidwall/gjson"

	"github.com/cartwright/cartwright/cart"
)

// catalogBatch is the most variants that a host's catalog is asked for at once, as by a full cart.
const catalogBatch = 1000

// reference is a variant's id in a list of a rule or price list. The path holds a %d for the index.
type reference struct {
	variantID, path string
	index           int
}

func references(e entity) []reference {
	var found []reference
	add := func(path string, count int, id func(int) string) {
		for i := range count {
			found = append(found, reference{id(i), path, i})
		}
	}
	list := func(key string, ids []string) { add(key+"[%d]", len(ids), func(i int) string { return ids[i] }) }
	selectors := func(r *Conditions) {
		list("include.variantIds", r.Include.VariantIDs)
		list("exclude.variantIds", r.Exclude.VariantIDs)
	}
	switch e := e.(type) {
	case *Discount:
		selectors(&e.Conditions)
	case *GiftRule:
		list("variantIds", e.VariantIDs)
		selectors(&e.Conditions)
	case *Offer:
		add("items[%d].variantId", len(e.Items), func(i int) string { return e.Items[i].VariantID })
		selectors(&e.Conditions)
	case *PriceList:
		add("prices[%d].variantId", len(e.Prices), func(i int) string { return e.Prices[i].VariantID })
	}
	return found
}

// checkReferences adds a fault for each thing that a changed entity names and the next snapshot lacks.
func (s *Shop) checkReferences(ctx context.Context, d *draft, next *snapshot) error {
	// A discount that was refused is not in next, and its code would seem to be missing as well.
	if len(d.found) == 0 {
		d.checkCodes(next)
	}
	for _, coupon := range d.valueless {
		if len(next.giftsNeeding(coupon.entity.(*Discount).Code)) == 0 {
			d.add(coupon.at, "value", "is required, unless the coupon gives free shipping or a gift rule needs it; it may be 0")
		}
	}
	exists, err := s.knownVariants(ctx, d, next)
	if err != nil {
		return err
	}
	for _, rule := range d.rules {
		for _, ref := range references(rule.entity) {
			if !exists(ref.variantID) {
				d.add(rule.at, fmt.Sprintf(ref.path, ref.index), "names the variant %s, which does not exist", quote(ref.variantID))
			}
		}
	}
	return nil
}

// knownVariants returns a test for the variants that the draft's rules name.
func (s *Shop) knownVariants(ctx context.Context, d *draft, next *snapshot) (func(id string) bool, error) {
	if s.catalog == nil {
		return func(id string) bool {
			// A variant that was refused for a fault of its own is not missing as well.
			_, given := d.staged[variants][id]
			return given || next.has(variants, id)
		}, nil
	}
	exists := map[string]bool{}
	for _, rule := range d.rules {
		for _, ref := range references(rule.entity) {
			exists[ref.variantID] = false
		}
	}
	scope := cart.Scope{Tenant: d.tenant, Now: time.Now(), FreshAfter: time.Now()}
	for ids := range slices.Chunk(slices.Sorted(maps.Keys(exists)), catalogBatch) {
		found, err := s.catalog.Variants(ctx, cart.CatalogRequest{Scope: scope, VariantIDs: ids})
		if err != nil {
			return nil, err
		}
		for i := range found {
			exists[found[i].ID] = true
		}
	}
	return func(id string) bool { return exists[id] }, nil
}

// checkCodes keeps coupon codes unique, and every gift rule's code that of a discount.
func (d *draft) checkCodes(next *snapshot) {
	var owners map[string][]string
	if len(next.coupons) < len(next.discounts) {
		owners = map[string][]string{}
		for id, discount := range next.discounts {
			owners[discount.Code] = append(owners[discount.Code], id)
		}
	}
	for _, rule := range d.rules {
		switch e := rule.entity.(type) {
		case *Discount:
			d.checkCode(e, rule.at, owners[e.Code], next)
		case *GiftRule:
			if e.Type == GiftCouponBased && next.coupons[e.CouponCode] == nil {
				d.add(rule.at, "couponCode", "names the code %s, which no discount has", quote(e.CouponCode))
			}
		}
	}
}

func (d *draft) checkCode(discount *Discount, at place, owners []string, next *snapshot) {
	if len(owners) > 1 {
		others := slices.DeleteFunc(slices.Sorted(slices.Values(owners)), func(id string) bool { return id == discount.ID })
		d.add(at, "code", "must be unique, but %s is also the code of %s", quote(discount.Code), quoteSome(others))
	}
	if old := d.base.discounts[discount.ID]; old != nil && next.coupons[old.Code] == nil {
		if rules := next.giftsNeeding(old.Code); len(rules) > 0 {
			d.add(at, "code", "cannot change from %s while the gift rule %s needs it", quote(old.Code), quote(rules[0].ID))
		}
	}
}

func (s *snapshot) giftsNeeding(code string) []*GiftRule {
	return inOrder(s.giftRules, func(g *GiftRule) bool { return g.Type == GiftCouponBased && g.CouponCode == code })
}

// referrer returns an entity that names the given one, if any does.
func (s *snapshot) referrer(c collection, id string) (entity, bool) {
	switch c {
	case vendors:
		for variantID, document := range s.documents[variants].Scan("") {
			if named := gjson.Get(document, "vendorId").Str; named == id || named == "" && id == cart.DefaultVendor {
				return &Variant{ID: variantID}, true
			}
		}
	case variants:
		for rule := range s.rules() {
			if slices.ContainsFunc(references(rule), func(ref reference) bool { return ref.variantID == id }) {
				return rule, true
			}
		}
	case discounts:
		if rules := s.giftsNeeding(s.discounts[id].Code); len(rules) > 0 {
			return rules[0], true
		}
	}
	return nil, false
}

// rules yields every entity that can name a variant, in a fixed order.
func (s *snapshot) rules() iter.Seq[entity] {
	return func(yield func(entity) bool) {
		_ = yieldAll(s.discounts, yield) && yieldAll(s.giftRules, yield) && yieldAll(s.offers, yield) && yieldAll(s.priceLists, yield)
	}
}

func yieldAll[T Entity](byID map[string]*T, yield func(entity) bool) bool {
	for _, id := range slices.Sorted(maps.Keys(byID)) {
		if !yield(any(byID[id]).(entity)) {
			return false
		}
	}
	return true
}

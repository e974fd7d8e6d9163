package ports

import (
	"cmp"
	"slices"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/pricing"
)

func (r *Conditions) check(c *checker) {
	oneOf(c, "platform", cmp.Or(r.Platform, PlatformBoth), cart.PlatformWeb, cart.PlatformApp, PlatformBoth)
	c.window("startsAt", "endsAt", r.StartsAt, r.EndsAt)
	c.labels("customerIds", r.CustomerIDs)
	c.labels("excludeCustomerIds", r.ExcludeCustomerIDs)
	r.Include.check(c, "include")
	r.Exclude.check(c, "exclude")
	omitDefault(&r.Platform, PlatformBoth)
}

func (s *Selector) check(c *checker, key string) {
	c.labels(key+".variantIds", s.VariantIDs)
	c.labels(key+".productIds", s.ProductIDs)
	c.labels(key+".vendorIds", s.VendorIDs)
	c.labels(key+".tags", s.Tags)
}

func (d *Discount) check(c *checker) {
	if d.AutoApply {
		d.Code = cmp.Or(d.Code, d.ID)
	}
	d.Code = c.code("code", d.Code)
	c.text("name", d.Name, maxNameLength)
	d.checkValue(c)
	c.optionalAmount("maxDiscountAmount", d.MaxDiscountAmount)
	c.amount("minOrderAmount", d.MinOrderAmount)
	c.optionalAmount("usageLimit", d.UsageLimit)
	c.optionalAmount("usageLimitPerCustomer", d.UsageLimitPerCustomer)
	d.Conditions.check(c)
	omitDefault(&d.Name, d.ID)
}

func (d *Discount) checkValue(c *checker) {
	switch d.Type {
	case pricing.Percentage:
		c.number("value", d.Value, 100)
	case pricing.Fixed:
		if c.number("value", d.Value, pricing.MaxAmount) && !d.Value.IsInteger() {
			c.fail("value", "must be a whole number of subunits for a FIXED discount, not %s", d.Value)
		}
	case "":
		if !d.Value.IsZero() {
			c.fail("discountType", "is required with a value: PERCENTAGE or FIXED")
		}
		d.Type = pricing.Fixed
	default:
		oneOf(c, "discountType", d.Type, pricing.Percentage, pricing.Fixed)
	}
}

func (g *GiftRule) check(c *checker) {
	c.text("name", g.Name, maxNameLength)
	oneOf(c, "type", g.Type, GiftAutomatic, GiftBuyXGetY, GiftCouponBased)
	c.amount("minSubtotal", g.MinSubtotal)
	c.quantity("buyQuantity", g.BuyQuantity)
	c.quantity("maxRepeats", g.MaxRepeats)
	c.quantity("quantity", g.Quantity)
	if g.Type == GiftBuyXGetY && g.BuyQuantity == 0 {
		c.fail("buyQuantity", "is required for a BUYXGETY rule")
	}
	if g.Type == GiftCouponBased || g.CouponCode != "" {
		g.CouponCode = c.code("couponCode", g.CouponCode)
	}
	if len(g.VariantIDs) == 0 {
		c.fail("variantIds", "must name at least one variant")
	}
	c.labels("variantIds", g.VariantIDs)
	g.Conditions.check(c)
	omitDefault(&g.Name, g.ID)
	omitDefault(&g.Quantity, 1)
}

func (o *Offer) check(c *checker) {
	c.text("name", o.Name, maxNameLength)
	oneOf(c, "type", o.Type, pricing.Bundle, pricing.CheapestFree)
	if o.Type == pricing.Bundle && len(o.Items) == 0 {
		c.fail("items", "must hold at least one item for a BUNDLE offer")
	}
	if o.Type == pricing.Bundle && o.Price == nil {
		c.fail("price", "is required for a BUNDLE offer")
	}
	if o.Type == pricing.CheapestFree && o.Every == 0 {
		c.fail("every", "is required for a CHEAPEST_FREE offer")
	}
	o.checkItems(c)
	c.optionalAmount("price", o.Price)
	c.quantity("every", o.Every)
	o.Conditions.check(c)
	omitDefault(&o.Name, o.ID)
}

func (o *Offer) checkItems(c *checker) {
	o.Items = slices.Clone(o.Items)
	seen := make(map[string]bool, len(o.Items))
	for i := range o.Items {
		item, c := &o.Items[i], c.item("items", i)
		c.id("variantId", item.VariantID)
		c.quantity("quantity", item.Quantity)
		item.Quantity = cmp.Or(item.Quantity, 1)
		if seen[item.VariantID] {
			c.fail("variantId", "repeats %s: raise its quantity instead", quote(item.VariantID))
		}
		seen[item.VariantID] = true
	}
}

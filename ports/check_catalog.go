package ports

import (
	"cmp"
	"slices"
	"strings"

	"github.com/bojanz/currency"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/pricing"
)

const (
	defaultCurrency = "USD"
	defaultTaxType  = "TAX"
)

func (s *Settings) check(c *checker) {
	s.Currency = c.currency(cmp.Or(s.Currency, defaultCurrency))
	s.Country = c.country("country", s.Country)
	s.TaxInclusive = new(s.TaxInclusive == nil || *s.TaxInclusive)
	s.GiftWrapCost = new(*cmp.Or(s.GiftWrapCost, new(int64)))
	c.amount("giftWrapCost", *s.GiftWrapCost)
}

func normalCurrency(code string) string { return strings.ToUpper(strings.TrimSpace(code)) }

func (c *checker) currency(code string) string {
	normal := normalCurrency(code)
	if _, known := currency.GetDigits(normal); !known || normal == "" {
		c.fail("currency", `must be an ISO 4217 currency code, such as "EUR", not %s`, quote(code))
	}
	return normal
}

func (v *Vendor) check(c *checker) {
	c.text("name", v.Name, maxNameLength)
	c.text("slug", v.Slug, maxNameLength)
	c.text("logo", v.Logo, maxURLLength)
	if v.Shipping != nil {
		c.amount("shipping.flatRate", v.Shipping.FlatRate)
		c.optionalAmount("shipping.freeAbove", v.Shipping.FreeAbove)
	}
	v.Taxes = slices.Clone(v.Taxes)
	for i := range v.Taxes {
		v.Taxes[i].check(c.item("taxes", i))
	}
	omitDefault(&v.Name, v.ID)
}

func (t *TaxRate) check(c *checker) {
	t.Type = cmp.Or(t.Type, defaultTaxType)
	c.id("type", t.Type)
	c.number("rate", t.Rate, 100)
	t.Country = c.country("country", t.Country)
	t.Region = strings.TrimSpace(t.Region)
	c.text("region", t.Region, maxIDLength)
	c.text("taxClass", t.TaxClass, maxIDLength)
}

func (v *Variant) check(c *checker) {
	c.text("productId", v.ProductID, maxIDLength)
	c.text("vendorId", v.VendorID, maxIDLength)
	c.text("sku", v.SKU, maxIDLength)
	c.text("name", v.Name, maxNameLength)
	c.text("slug", v.Slug, maxNameLength)
	c.text("image", v.Image, maxURLLength)
	c.amount("price", v.Price)
	c.optionalAmount("specialPrice", v.SpecialPrice)
	c.window("specialFrom", "specialUntil", v.SpecialFrom, v.SpecialUntil)
	if v.Stock != nil {
		c.between("stock", *v.Stock, -pricing.MaxAmount, pricing.MaxAmount)
	}
	c.amount("minQuantityPerCart", v.MinQuantityPerCart)
	if v.MaxQuantityPerCart != 0 {
		c.between("maxQuantityPerCart", v.MaxQuantityPerCart, max(1, v.MinQuantityPerCart), pricing.MaxAmount)
	}
	c.labels("tags", v.Tags)
	c.text("taxClass", v.TaxClass, maxIDLength)
	c.text("warehouseId", v.WarehouseID, maxIDLength)

	omitDefault(&v.ProductID, v.ID)
	omitDefault(&v.SKU, v.ID)
	omitDefault(&v.Name, v.ID)
	omitDefault(&v.VendorID, cart.DefaultVendor)
}

func (p *PriceList) check(c *checker) {
	p.Prices = slices.Clone(p.Prices)
	seen := make(map[PriceTier]bool, len(p.Prices))
	for i := range p.Prices {
		tier, c := &p.Prices[i], c.item("prices", i)
		c.id("variantId", tier.VariantID)
		c.quantity("minQuantity", tier.MinQuantity)
		c.amount("price", tier.Price)
		tier.MinQuantity = cmp.Or(tier.MinQuantity, 1)
		step := PriceTier{VariantID: tier.VariantID, MinQuantity: tier.MinQuantity}
		if seen[step] {
			c.fail("", "repeats the price of %s from %d units", quote(tier.VariantID), tier.MinQuantity)
		}
		seen[step] = true
	}
}

// omitDefault keeps stored documents small, and equal whether or not the input spelled a default out.
func omitDefault[T comparable](value *T, fallback T) {
	if *value == fallback {
		*value = *new(T)
	}
}

package carttest

import (
	"cmp"
	"slices"

	"github.com/google/uuid"
	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/pricing"
)

// basket returns a guest's basket with that many of each variant, filled in as the service would.
func (p portsTest) basket(quantity int64) cart.Basket {
	basket := cart.Basket{CartID: uuid.NewString(), Platform: cart.PlatformWeb}
	for _, v := range p.variants(p.scope(), p.VariantIDs...) {
		v.ProductID, v.SKU, v.Name = cmp.Or(v.ProductID, v.ID), cmp.Or(v.SKU, v.ID), cmp.Or(v.Name, v.ID)
		v.VendorID = cmp.Or(v.VendorID, cart.DefaultVendor)
		item := cart.Item{LineID: uuid.NewString(), Variant: &v, Quantity: quantity, UnitPrice: v.Price, Amount: v.Price * quantity}
		basket.Items, basket.Subtotal = append(basket.Items, item), basket.Subtotal+item.Amount
	}
	return basket
}

// baskets returns an empty basket, a small one and a customer's large one.
func (p portsTest) baskets() []cart.Basket {
	large := p.basket(100)
	large.CustomerID, large.Platform = p.CustomerID, cart.PlatformApp
	return []cart.Basket{{CartID: uuid.NewString(), Platform: cart.PlatformWeb}, p.basket(1), large}
}

func lineIDs(basket cart.Basket) []string {
	ids := []string{}
	for _, item := range basket.Items {
		ids = append(ids, item.LineID)
	}
	return ids
}

// mustPrice checks that a port's terms are ones that the basket can be priced with.
func (p portsTest) mustPrice(basket cart.Basket, terms pricing.Cart) {
	p.Helper()
	for _, item := range basket.Items {
		terms.Lines = append(terms.Lines, pricing.Line{
			ID: item.LineID, VariantID: item.Variant.ID, VendorID: item.Variant.VendorID, Quantity: item.Quantity, UnitPrice: item.UnitPrice,
		})
	}
	_, err := pricing.Price(terms)
	require.NoError(p, err)
}

func testDiscount(p portsTest) {
	unknown, _ := cart.NormalizeCouponCode(awkwardText)
	codes := []string{unknown}
	for _, code := range p.CouponCodes {
		code, err := cart.NormalizeCouponCode(code)
		require.NoError(p, err)
		codes = append(codes, code)
	}
	for _, basket := range p.baskets() {
		req := cart.DiscountRequest{Scope: p.scope(), Basket: basket}
		p.checkDiscounts(req)
		req.Codes, req.Showable = codes, true
		got := p.checkDiscounts(req)
		require.NotContains(p, got, unknown, "an unknown code is absent")
		require.Subset(p, got, codes[1:], "an active coupon is present, with a Refusal if the basket cannot have it")
		if p.EmptyTenant != "" {
			req.Scope = p.emptyScope()
			require.Empty(p, p.checkDiscounts(req), "no coupon crosses tenants")
		}
	}
}

// checkDiscounts returns the codes of the coupons in the answer.
func (p portsTest) checkDiscounts(req cart.DiscountRequest) []string {
	answer := ask(p, p.Config.Discount.Discounts, req)
	codes, terms := []string{}, pricing.Cart{Offers: answer.Offers}
	for _, c := range answer.Coupons {
		normal, _ := cart.NormalizeCouponCode(c.Code)
		require.Equal(p, normal, c.Code, "codes are as cart.NormalizeCouponCode gives them")
		require.NotContains(p, codes, c.Code, "each coupon comes once")
		require.NotEmpty(p, c.DiscountID, "coupon %s needs a DiscountID, by which its uses are counted", c.Code)
		require.True(p, slices.Contains(req.Codes, c.Code) || c.AutoApply || req.Showable && c.ShowOnCart, "coupon %s was not asked for", c.Code)
		require.Subset(p, lineIDs(req.Basket), c.ExcludedLineIDs, "coupon %s excludes lines by their LineID", c.Code)
		if c.UsageLimitPerCustomer != nil && req.CustomerID == "" {
			require.NotEmpty(p, c.Refusal, "coupon %s has a limit per customer, so a guest cannot have it", c.Code)
		}
		codes = append(codes, c.Code)
		terms.Coupons = append(terms.Coupons, pricing.Coupon{Type: c.Type, Value: c.Value, MaxAmount: c.MaxAmount})
	}
	for _, offer := range answer.Offers {
		require.Subset(p, lineIDs(req.Basket), offer.ExcludedLineIDs, "offer %s excludes lines by their LineID", offer.ID)
	}
	p.mustPrice(req.Basket, terms)
	return codes
}

func testFreeGift(p portsTest) {
	for _, basket := range p.baskets() {
		req := cart.GiftRequest{Scope: p.scope(), Basket: basket, CouponCodes: p.CouponCodes}
		rules := []string{""}
		for _, gift := range ask(p, p.Config.FreeGift.Gifts, req) {
			require.NotContains(p, rules, gift.RuleID, "each rule has an id and comes once")
			require.NotEmpty(p, gift.VariantIDs, "rule %s", gift.RuleID)
			require.Positive(p, gift.Quantity, "rule %s", gift.RuleID)
			require.Contains(p, append(lineIDs(basket), ""), gift.SourceLineID, "rule %s names its source by LineID", gift.RuleID)
			rules = append(rules, gift.RuleID)
		}
		if p.EmptyTenant != "" {
			req.Scope = p.emptyScope()
			require.Empty(p, ask(p, p.Config.FreeGift.Gifts, req), "no gift rule crosses tenants")
		}
	}
}

func testShipping(p portsTest) {
	for _, basket := range p.baskets() {
		req := cart.ShippingRequest{Scope: p.scope(), Basket: basket}
		for _, item := range basket.Items {
			if !slices.Contains(req.VendorIDs, item.Variant.VendorID) {
				req.VendorIDs = append(req.VendorIDs, item.Variant.VendorID)
			}
		}
		// Until the shopper gives an address there is none, and then only its country is certain.
		for _, req.DeliveryAddress = range []*cart.Address{nil, {Country: "GB"}} {
			p.mustPrice(basket, pricing.Cart{Shipping: ask(p, p.Config.Shipping.ShippingRates, req)})
		}
	}
}

func testTax(p portsTest) {
	for _, basket := range p.baskets() {
		for _, place := range []cart.Address{{}, {Country: "GB"}, {Country: "US", State: "CA"}} {
			taxes := ask(p, p.Config.Tax.TaxRates, cart.TaxRequest{Scope: p.scope(), Basket: basket, Place: place})
			for id := range taxes.Lines {
				require.Contains(p, lineIDs(basket), id, "rates are keyed by LineID")
			}
			p.mustPrice(basket, pricing.Cart{Taxes: taxes})
		}
	}
}

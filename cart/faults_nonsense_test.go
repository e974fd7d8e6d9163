package cart_test

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"testing"

	"github.com/shopspring/decimal"
	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/pricing"
	"github.com/cartwright/cartwright/storage/storagetest"
)

// faultNonsense spoils a port's real answer. It works on a copy, since the port may keep what it returns.
type faultNonsense struct {
	port, name string
	spoil      func(answer any)
}

func faultAnswer[T any](port, name string, spoil func(*T)) faultNonsense {
	return faultNonsense{port, name, func(answer any) { spoil(answer.(*T)) }}
}

func faultFirst[T any](items *[]T, spoil func(*T)) {
	*items = slices.Clone(*items)
	spoil(&(*items)[0])
}

func faultTwice[T any](items *[]T) { *items = slices.Concat(*items, *items) }

func faultVariant(name string, spoil func(*cart.Variant)) faultNonsense {
	return faultAnswer("Variants", name, func(variants *[]cart.Variant) { faultFirst(variants, spoil) })
}

func faultCoupon(name string, spoil func(*cart.Coupon)) faultNonsense {
	return faultAnswer("Discounts", name, func(d *cart.Discounts) { faultFirst(&d.Coupons, spoil) })
}

func faultOffer(name string, offer pricing.Offer) faultNonsense {
	return faultAnswer("Discounts", name, func(d *cart.Discounts) { d.Offers = []pricing.Offer{offer} })
}

func faultGift(name string, spoil func(*cart.Gift)) faultNonsense {
	return faultAnswer("Gifts", name, func(gifts *[]cart.Gift) { faultFirst(gifts, spoil) })
}

func faultShipping(name string, rate pricing.ShippingRate) faultNonsense {
	return faultAnswer("ShippingRates", name, func(rates *map[string]pricing.ShippingRate) {
		*rates = map[string]pricing.ShippingRate{"acme": rate}
	})
}

func faultTax(name string, rate decimal.Decimal) faultNonsense {
	return faultAnswer("TaxRates", name, func(taxes *pricing.Taxes) {
		taxes.Lines = maps.Clone(taxes.Lines)
		for id := range taxes.Lines {
			taxes.Lines[id] = []pricing.TaxRate{{Type: "VAT", Rate: rate}}
		}
	})
}

var faultNonsenses = []faultNonsense{
	faultAnswer("Tenant", "a negative gift wrap cost", func(t *cart.Tenant) { t.GiftWrapCost = -1 }),
	faultAnswer("Tenant", "a NUL in the currency", func(t *cart.Tenant) { t.Currency = "US\x00" }),

	faultVariant("a negative price", func(v *cart.Variant) { v.Price = -1 }),
	faultVariant("a price past the limit", func(v *cart.Variant) { v.Price = math.MaxInt64 }),
	faultVariant("a negative sale price", func(v *cart.Variant) { v.Sale = &pricing.Sale{Price: -1} }),
	faultVariant("a negative tier", func(v *cart.Variant) { v.Tiers = []pricing.Tier{{Price: -1}} }),
	faultVariant("a negative maximum", func(v *cart.Variant) { v.MaxQuantity = -1 }),
	faultVariant("a NUL in the vendor", func(v *cart.Variant) { v.VendorID = "a\x00" }),
	faultVariant("a name that is not UTF-8", func(v *cart.Variant) { v.Name = "\xff" }),
	faultVariant("a variant that was not asked for", func(v *cart.Variant) { v.ID = "other" }),
	faultAnswer("Variants", "a variant twice", faultTwice[cart.Variant]),
	faultAnswer("Stock", "a variant that was not asked for", func(stock *map[string]int64) { *stock = map[string]int64{"other": 1} }),

	faultCoupon("more than 100 percent", func(c *cart.Coupon) { c.Type, c.Value = pricing.Percentage, decimal.NewFromInt(101) }),
	faultCoupon("a negative value", func(c *cart.Coupon) { c.Value = decimal.NewFromInt(-5) }),
	faultCoupon("an absurd exponent", func(c *cart.Coupon) { c.Value = decimal.New(1, math.MinInt32) }),
	faultCoupon("half a subunit", func(c *cart.Coupon) { c.Type, c.Value = pricing.Fixed, decimal.New(5, -1) }),
	faultCoupon("a negative cap", func(c *cart.Coupon) { c.MaxAmount = new(int64(-1)) }),
	faultCoupon("an unknown type", func(c *cart.Coupon) { c.Type = "BOGUS" }),
	faultCoupon("a NUL in the id", func(c *cart.Coupon) { c.DiscountID = "d\x00" }),
	faultCoupon("a coupon that was not asked for", func(c *cart.Coupon) { c.Code = "OTHER" }),
	faultAnswer("Discounts", "a coupon twice", func(d *cart.Discounts) { faultTwice(&d.Coupons) }),
	faultOffer("one free in every none", pricing.Offer{ID: "o", Type: pricing.CheapestFree}),
	faultOffer("a bundle of nothing", pricing.Offer{ID: "o", Type: pricing.Bundle}),

	faultGift("a negative quantity", func(g *cart.Gift) { g.Quantity = -1 }),
	faultGift("no rule id", func(g *cart.Gift) { g.RuleID = "" }),
	faultGift("a source that is no line", func(g *cart.Gift) { g.SourceLineID = "other" }),
	faultGift("a NUL in a variant id", func(g *cart.Gift) { g.VariantIDs = []string{"p\x00"} }),
	faultAnswer("Gifts", "a rule twice", faultTwice[cart.Gift]),

	faultShipping("a negative cost", pricing.ShippingRate{Cost: -1}),
	faultShipping("a cost past the limit", pricing.ShippingRate{Cost: math.MaxInt64}),
	faultTax("a rate that would divide by zero", decimal.NewFromInt(-100)),
	faultTax("an absurd exponent", decimal.New(1, math.MaxInt32)),
	faultAnswer("Address", "an unknown country", func(a *cart.Address) { a.Country = "Atlantis" }),
}

// TestFaultNonsense gives a read, an edit and a checkout each impossible answer, at each call that can have it.
func TestFaultNonsense(t *testing.T) {
	t.Parallel()
	storagetest.Each(t, func(t *testing.T, db *storagetest.DB) {
		s := newFaultScene(t, db)
		for _, op := range []faultOperation{{"read", nil, faultRead}, {"add", nil, faultAdd}, {"checkout", nil, faultCheckout}} {
			calls, want := s.rehearse(op)
			s.stage(op)
			before := s.dump()
			for _, nonsense := range faultNonsenses {
				require.Contains(t, calls, nonsense.port)
				for n, name := range calls {
					if name == nonsense.port {
						s.spoilAt(n, nonsense)
						s.requireOutage(s.run(op), before, fmt.Sprintf("%s: %s answers %s", op.name, name, nonsense.name))
					}
				}
			}
			s.ports.intercept = nil
			require.NoError(t, s.run(op))
			require.Equal(t, want, s.outcome())
		}
	})
}

func (s *faultScene) spoilAt(n int, nonsense faultNonsense) {
	s.at(n, func(call faultCall) error {
		require.NoError(s.t, call.proceed())
		nonsense.spoil(call.answer)
		return nil
	})
}

// A port gives a coupon's terms, never its amount, so the most that it can take is the lines: 500 of shipping stays.
func TestFaultDiscountAboveTheAmount(t *testing.T) {
	t.Parallel()
	s, op := newFaultScene(t, storagetest.SQLite(t)), faultOperation{call: faultRead}
	calls, _ := s.rehearse(op)
	s.spoilAt(slices.Index(calls, "Discounts"), faultCoupon("", func(c *cart.Coupon) {
		c.Type, c.Value = pricing.Fixed, decimal.NewFromInt(pricing.MaxAmount)
	}))
	view, err := s.svc.Current(t.Context(), s.customer)
	require.NoError(t, err)
	require.Equal(t, pricing.Totals{Subtotal: 2000, Discount: 2000, Shipping: 500, Tax: 83, Total: 500}, view.Totals)
}

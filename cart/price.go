package cart

import (
	"cmp"
	"context"

	"github.com/cartwright/cartwright/pricing"
)

// quote is a cart after the ports have been asked and its amounts worked out.
type quote struct {
	basket *basket
	// discounts is all that the Discount port said, and coupons are those applied, in the cart's order.
	discounts Discounts
	coupons   []*Coupon
	gifts     giftState
	// delivery is the delivery address, looked up if the cart names it by id.
	delivery *Address
	input    pricing.Cart
	amounts  pricing.Result
	// view is set once the cart's version is settled.
	view *View
}

// price revalidates the turn's cart from scratch: it drops coupons that no longer apply, reconciles gifts, and
// works out every amount.
func (t *turn) price(ctx context.Context) (*quote, error) {
	q := &quote{basket: newBasket(t.cart, t.goods.variants, t.scope.Now)}
	steps := []func(context.Context, *quote) error{t.judgeCoupons, t.reconcileGifts, t.resolveAddress, t.askShipping, t.askTax}
	for _, step := range steps {
		if err := step(ctx, q); err != nil {
			return nil, err
		}
	}
	if err := t.learnStock(ctx); err != nil {
		return nil, err
	}
	q.input.Lines = q.pricingLines(t.cart)
	q.input.Offers = q.discounts.Offers
	if t.cart.Details.GiftWrap && len(q.basket.Items) > 0 {
		q.input.GiftWrap = t.tenant.GiftWrapCost
	}
	var err error
	if q.amounts, err = priceWith(q.input, q.coupons); err != nil {
		return nil, err
	}
	if t.edits.grew && q.tooLarge() {
		return nil, amountTooLarge()
	}
	t.announceCoupons(q)
	return q, nil
}

func (q *quote) pricingLines(c *state) []pricing.Line {
	lines := make([]pricing.Line, len(c.Lines))
	for i := range c.Lines {
		l := &c.Lines[i]
		lines[i] = pricing.Line{ID: l.ID, VariantID: l.VariantID, VendorID: l.VendorID}
		if item := q.basket.item(i); item != nil {
			lines[i].Quantity, lines[i].UnitPrice, lines[i].Digital = item.Quantity, item.UnitPrice, item.Variant.Digital
		}
	}
	return lines
}

func priceWith(input pricing.Cart, coupons []*Coupon) (pricing.Result, error) {
	input.Coupons = make([]pricing.Coupon, len(coupons))
	for i, c := range coupons {
		input.Coupons[i] = pricing.Coupon{
			Type: c.Type, Value: c.Value, MaxAmount: c.MaxAmount, FreeShipping: c.FreeShipping, ExcludedLineIDs: c.ExcludedLineIDs,
		}
	}
	amounts, err := pricing.Price(input)
	if err != nil {
		return amounts, badAnswer("Discount, Shipping or Tax", "%w", err)
	}
	return amounts, nil
}

func (q *quote) tooLarge() bool {
	totals := q.amounts.Totals
	return q.basket.tooLarge || max(totals.Total, totals.Tax, totals.Shipping) > pricing.MaxAmount
}

func amountTooLarge() *Error { return overLimit("total", pricing.MaxAmount, "subunits") }

func (t *turn) askShipping(ctx context.Context, q *quote) (err error) {
	if t.config.Shipping == nil || len(t.cart.Lines) == 0 {
		return nil
	}
	req := ShippingRequest{Scope: t.scope, Basket: q.basket.Basket, VendorIDs: t.cart.vendorIDs(), DeliveryAddress: q.delivery}
	q.input.Shipping, err = ask(ctx, "Shipping", "", t.config.Shipping.ShippingRates, req)
	return err
}

func (t *turn) askTax(ctx context.Context, q *quote) (err error) {
	if t.config.Tax == nil || len(q.basket.Items) == 0 {
		return nil
	}
	req := TaxRequest{Scope: t.scope, Basket: q.basket.Basket, Exempt: t.cart.Details.Invoice && t.cart.TaxExempt}
	if req.Place.Country = t.tenant.Country; q.delivery != nil || t.cart.Details.BillingAddress != nil {
		req.Place = *cmp.Or(q.delivery, t.cart.Details.BillingAddress)
	}
	q.input.Taxes, err = ask(ctx, "Tax", "", t.config.Tax.TaxRates, req)
	return err
}

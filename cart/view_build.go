package cart

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"
	"time"
)

// view shows the turn's cart as priced.
func (t *turn) view(q *quote) *View {
	c := t.cart
	view := &View{
		Platform: c.Platform, Currency: t.tenant.Currency,
		Bags: t.bags(q), Totals: q.amounts.Totals, AppliedOffers: q.amounts.Offers,
		AppliedCoupons: make([]AppliedCoupon, len(q.coupons)), PendingGifts: pendingGifts(&q.gifts),
		DeclinedGiftRuleIDs: []string{}, Notices: t.allNotices(q), Details: c.Details,
	}
	c.identify(view)
	for i, coupon := range q.coupons {
		view.AppliedCoupons[i] = AppliedCoupon{
			Code: coupon.Code, DiscountID: coupon.DiscountID, IndividualUse: coupon.IndividualUse,
			FreeShipping: coupon.FreeShipping, AutoApplied: c.Coupons[i].Auto, Discount: q.amounts.Coupons[i],
		}
	}
	for _, id := range c.Declined {
		if q.gifts.rule(id) != nil {
			view.DeclinedGiftRuleIDs = append(view.DeclinedGiftRuleIDs, id)
		}
	}
	if view.DeliveryAddress = q.delivery; view.Metadata == nil {
		view.Metadata = map[string]string{}
	}
	view.Hold = c.holdState(t.scope.Now)
	return view
}

// identify fills the parts of a view that say which cart it is, and where it is in its life.
func (c *state) identify(view *View) {
	view.CartID, view.CartToken, view.CustomerID, view.Kind = c.ID, c.Token, c.CustomerID, c.Kind
	view.Status, view.Version, view.OrderID = c.Status, c.Version, c.OrderID
	view.LastActivityAt, view.CreatedAt = c.LastActivityAt, c.CreatedAt
}

func (c *state) holdState(now time.Time) *HoldState {
	if p := c.Checkout; p.live(now) {
		return &HoldState{ReservationBatchID: p.ID, ExpiresAt: p.ExpiresAt, Total: p.Total, Stale: p.Stale}
	}
	return nil
}

func (t *turn) bags(q *quote) []Bag {
	bags := make([]Bag, len(q.amounts.Bags))
	for i, priced := range q.amounts.Bags {
		bag := Bag{
			VendorID: priced.VendorID, Lines: make([]Line, len(priced.Lines)), Subtotal: priced.Subtotal,
			DiscountAllocated: priced.Discount, TotalBeforeShippingAndTax: priced.Subtotal - priced.Discount,
			Shipping: priced.Shipping, Tax: priced.Tax,
		}
		for j, at := range priced.Lines {
			variant := t.goods.variants[t.cart.Lines[at].VariantID]
			t.showLine(&bag.Lines[j], q, at, variant)
			if bag.Vendor == nil && variant != nil && variant.Vendor != nil {
				bag.Vendor = new(*variant.Vendor)
			}
		}
		bags[i] = bag
	}
	return bags
}

// showLine fills in the view of the cart's line at an index. The variant is nil unless it is for sale.
func (t *turn) showLine(shown *Line, q *quote, at int, variant *Variant) {
	l := &t.cart.Lines[at]
	*shown = Line{
		ID: l.ID, Type: l.lineType(), VendorID: l.VendorID, ProductID: cmp.Or(l.ProductID, l.VariantID),
		VariantID: l.VariantID, Name: l.name(), SKU: cmp.Or(l.SKU, l.VariantID),
		Quantity: l.Quantity, Options: l.Options, Attribution: l.Attribution,
		ListPrice: l.Price, AllocatedDiscount: q.amounts.Lines[at].Discount, TaxAmount: q.amounts.Lines[at].Tax,
		Available: l.isGift(), FreeGiftRuleID: l.RuleID, SourceLineID: l.SourceLineID, AddedAt: time.UnixMilli(l.AddedAt).UTC(),
	}
	if shown.Options == nil {
		shown.Options = json.RawMessage("{}")
	}
	if !l.isGift() {
		shown.UnitPriceAtAdd, shown.SpecialPriceAtAdd = &l.Price, l.SalePrice
	}
	if variant == nil {
		shown.Stock = new(int64(0))
		return
	}
	shown.ProductID, shown.Name, shown.SKU, shown.Slug = variant.ProductID, variant.Name, variant.SKU, variant.Slug
	shown.Image, shown.WarehouseID, shown.ListPrice = variant.Image, variant.WarehouseID, variant.Price
	shown.PriceDrifted = !l.isGift() && variant.Price != l.Price
	if level := t.goods.stock[variant.ID]; level.limited {
		shown.Stock = new(level.available)
	}
	if item := q.basket.item(at); item != nil {
		shown.UnitPrice, shown.Available = item.UnitPrice, true
	}
}

func pendingGifts(gifts *giftState) []PendingGift {
	pending := []PendingGift{}
	for _, picker := range gifts.outcome.Pickers {
		if !picker.Full() {
			pending = append(pending, PendingGift{
				RuleID: picker.RuleID, Name: gifts.rule(picker.RuleID).Name, SlotCount: picker.Slots,
				AlreadySelectedVariantIDs: orEmpty(picker.Selected), OptionVariantIDs: picker.Options,
			})
		}
	}
	return pending
}

// allNotices lists what the turn changed unasked, then what is wrong now.
func (t *turn) allNotices(q *quote) []Notice {
	notices := orEmpty(slices.Clone(t.notices))
	for i := range t.cart.products() {
		notices = t.appendLineNotices(notices, q.basket, i)
	}
	for _, short := range q.gifts.outcome.Short {
		notices = append(notices, Notice{
			Code: NoticeGiftUnavailable, Message: "A gift is out of stock.", RuleID: short.RuleID, VariantID: short.VariantID,
		})
	}
	return notices
}

func (t *turn) appendLineNotices(notices []Notice, b *basket, at int) []Notice {
	l, item := &t.cart.Lines[at], b.item(at)
	add := func(code NoticeCode, reason Code, format string, args ...any) {
		notices = append(notices, Notice{Code: code, Message: fmt.Sprintf(format, args...), LineID: l.ID, VariantID: l.VariantID, Reason: reason})
	}
	switch variant := t.goods.variants[l.VariantID]; {
	case variant == nil:
		add(NoticeLineUnavailable, "", "%q is no longer for sale.", l.name())
	case item == nil:
		add(NoticeLineUnavailable, ErrValidation, "%q would take the cart past the largest amount. Reduce its quantity.", variant.Name)
	default:
		if level := t.goods.stock[variant.ID]; t.cart.Kind == KindCart && !level.covers(b.quantities[variant.ID]) {
			add(NoticeInsufficientInventory, "", "%s", outOfStock(variant.ID, variant.Name, level.available).Message)
		}
		if refusal := variant.checkBounds(b.quantities[variant.ID]); refusal != nil && t.cart.Kind == KindCart {
			add(NoticeCode(refusal.Code), "", "%s", refusal.Message)
		}
		if l.priceChanged(variant, t.scope.Now) {
			add(NoticePriceChanged, "", "The price of %q has changed.", variant.Name)
		}
	}
	return notices
}

// priceChanged reports whether the list price has moved, or a sale has started, ended or changed.
func (l *line) priceChanged(v *Variant, now time.Time) bool {
	if v.Price != l.Price || v.Sale.Active(now) != (l.SalePrice != nil) {
		return true
	}
	return l.SalePrice != nil && *l.SalePrice != v.Sale.Price
}

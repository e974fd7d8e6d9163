package cart

import (
	"cmp"
	"context"
	"encoding/json"
	"slices"
	"strings"

	"github.com/google/uuid"
)

// Checkout is [Port.PrepareCheckout] for a shopper's own cart. A repeated [IdempotencyKey] prepares again, so
// that the answer always names a live hold for the view that it shows.
func (s *Service) Checkout(ctx context.Context, shopper Shopper, opts ...Option) (*Checkout, error) {
	view, err := s.serve(ctx, shopper, opts, request{name: "checkout", cartOnly: true, checkout: true, finish: (*turn).prepare})
	if err != nil {
		return nil, err
	}
	return checkoutOf(view), nil
}

// PrepareCheckout implements [Port].
func (s *Service) PrepareCheckout(ctx context.Context, cartID string, opts ...Option) (*Checkout, error) {
	var view *View
	err := s.byID(ctx, cartID, turnRules{fresh: true, opts: ReadOptions(opts...)}, func(t *turn) error {
		if err := t.checkOpen(); err != nil {
			return err
		}
		t.cart.LastActivityAt, t.cart.dirty = t.scope.Now, true
		priced, err := t.reprice(ctx)
		if err != nil {
			return err
		}
		if err := t.prepare(priced); err != nil {
			return err
		}
		view = priced.view
		return t.save(ctx)
	})
	if err != nil {
		return nil, err
	}
	return checkoutOf(view), nil
}

func checkoutOf(view *View) *Checkout {
	return &Checkout{View: *view, ReservationBatchID: view.Hold.ReservationBatchID, ReservationExpiresAt: view.Hold.ExpiresAt}
}

// checkOpen refuses a cart that cannot be checked out any more, or never could.
func (t *turn) checkOpen() error {
	switch c := t.cart; {
	case c.Kind != KindCart:
		return refuse(ErrConflict, "A list cannot be checked out.")
	case c.Status == StatusConverted:
		return refuse(ErrAlreadyConverted, "The cart has already become an order.")
	case c.Status == StatusDiscarded:
		return closedCart(c)
	}
	return t.checkVersion()
}

// reprice prices a cart that was found by its id, as its shopper last saw it.
func (t *turn) reprice(ctx context.Context) (*quote, error) {
	if err := t.learnCarts(ctx, nil); err != nil {
		return nil, err
	}
	priced, err := t.price(ctx)
	if err != nil {
		return nil, err
	}
	priced.view = t.view(priced)
	return priced, nil
}

// prepare makes the priced view the cart's checkout, and plans a new hold unless the live one is for the same
// lines and amounts.
func (t *turn) prepare(q *quote) error {
	c, view := t.cart, q.view
	if err := t.checkBuyable(q); err != nil {
		return err
	}
	if err := t.checkTotal(view.Totals.Total); err != nil {
		return err
	}
	next := &prepared{Total: view.Totals.Total, Items: heldItems(c), Coupons: heldCoupons(q.coupons)}
	var err error
	if next.Fingerprint, err = fingerprint(view); err != nil {
		return err
	}
	if next.View, err = freeze(*view); err != nil {
		return err
	}
	if last := c.Checkout; last.live(t.scope.Now) && last.Fingerprint == next.Fingerprint {
		last.View, last.Stale = next.View, false
	} else {
		t.release(c)
		next.ID, next.ExpiresAt = newID(), t.scope.Now.Add(t.config.ReservationTTL)
		if t.holds.sellsAtOnce {
			next.ID = derivedID(c.ID, next.Fingerprint)
		}
		c.Checkout = next
		t.holds.take, t.holds.negotiable = new(t.hold(c)), true
		c.emit(EventCheckoutPrepared, t.scope.Now, checkoutEvent(next.ID, "", view))
	}
	view.Hold = c.holdState(t.scope.Now)
	return nil
}

func (t *turn) checkBuyable(q *quote) error {
	c := t.cart
	switch {
	case len(c.Lines) == 0:
		return refuse(ErrCartEmpty, "The cart is empty.")
	case len(c.products()) == 0:
		return refuse(ErrNoProductLines, "The cart holds only gifts.")
	case q.tooLarge():
		return amountTooLarge()
	case c.Details.DeliveryAddressID != "" && q.delivery == nil:
		return addressNotFound()
	}
	for _, l := range c.products() {
		if t.goods.variants[l.VariantID] == nil {
			return refuse(ErrLineUnavailable, "%q is no longer for sale.", l.name()).with(ErrorDetails{LineID: l.ID, VariantID: l.VariantID})
		}
	}
	for _, item := range q.basket.Items {
		if err := t.goods.checkQuantity(item.Variant, q.basket.quantities[item.Variant.ID]); err != nil {
			return err
		}
	}
	return nil
}

func (t *turn) checkTotal(total int64) error {
	if expected := t.opts.ExpectedTotal; expected != nil && *expected != total {
		return refuse(ErrTotalChanged, "The total is %d, not %d.", total, *expected).with(ErrorDetails{Total: &total})
	}
	return nil
}

func heldItems(c *state) []HeldItem {
	ids := c.variantIDs()
	items := make([]HeldItem, len(ids))
	for _, l := range c.Lines {
		at, _ := slices.BinarySearch(ids, l.VariantID)
		items[at] = HeldItem{l.VariantID, items[at].Quantity + l.Quantity}
	}
	return items
}

func heldCoupons(coupons []*Coupon) []HeldCoupon {
	var held []HeldCoupon
	for _, c := range coupons {
		held = append(held, HeldCoupon{c.DiscountID, c.Code, c.UsageLimit, c.UsageLimitPerCustomer})
	}
	slices.SortStableFunc(held, func(a, b HeldCoupon) int { return strings.Compare(a.DiscountID, b.DiscountID) })
	return slices.CompactFunc(held, func(a, b HeldCoupon) bool { return a.DiscountID == b.DiscountID })
}

// derivedID is a UUIDv7 with the time of a cart's id, which is the same whenever that cart and seed are.
func derivedID(cartID, seed string) string {
	id, _ := uuid.Parse(cartID) // The service made it.
	hashed := uuid.NewSHA1(id, []byte(seed))
	copy(id[8:], hashed[8:])
	return id.String()
}

// fingerprint stands for a view's lines and amounts, and for nothing that only describes them.
func fingerprint(view *View) (string, error) {
	parts := []any{view.Currency, view.Totals}
	for _, coupon := range view.AppliedCoupons {
		parts = append(parts, coupon.Code, coupon.DiscountID, coupon.Discount)
	}
	for _, offer := range view.AppliedOffers {
		parts = append(parts, offer.OfferID, offer.Discount)
	}
	for _, bag := range view.Bags {
		parts = append(parts, bag.VendorID, bag.Shipping, bag.Tax)
		for _, l := range bag.Lines {
			parts = append(parts, l.ID, l.VariantID, l.Quantity, l.UnitPrice, l.AllocatedDiscount, l.TaxAmount)
		}
	}
	return digest(parts)
}

// freeze encodes what a view would show once bought, less what [state.identify] fills in.
func freeze(view View) (json.RawMessage, error) {
	new(state).identify(&view)
	view.Hold, view.Notices, view.PendingGifts = nil, []Notice{}, []PendingGift{}
	return json.Marshal(&view)
}

// boughtView is the view that was last prepared.
func (c *state) boughtView() (*View, error) {
	var view View
	if err := json.Unmarshal(cmp.Or(c.Checkout, &prepared{}).View, &view); err != nil {
		return nil, unreadable(c.ID, err)
	}
	c.identify(&view)
	return &view, nil
}

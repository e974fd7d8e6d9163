package cart

import (
	"cmp"
	"context"
	"slices"
	"time"
)

// lapsedHoldGrace is how long after its hold ends a checkout can still convert at its prices.
const lapsedHoldGrace = 24 * time.Hour

// GetCart implements [Port].
func (s *Service) GetCart(ctx context.Context, cartID string) (view *View, err error) {
	err = s.byID(ctx, cartID, turnRules{reads: true}, func(t *turn) error {
		view, err = t.show(ctx)
		return err
	})
	return view, err
}

// show returns the view of a cart that was found by its id.
func (t *turn) show(ctx context.Context) (*View, error) {
	if t.cart.Status == StatusConverted {
		return t.cart.boughtView()
	}
	priced, err := t.reprice(ctx)
	if err != nil {
		return nil, err
	}
	return priced.view, nil
}

// MarkConverted implements [Port].
func (s *Service) MarkConverted(ctx context.Context, cartID, orderID string, opts ...Option) error {
	rules := turnRules{fresh: true, opts: ReadOptions(opts...)}
	if err := cmp.Or(checkID("orderId", orderID), checkText("reservationBatchId", rules.opts.ReservationBatchID, maxIDLength)); err != nil {
		return err
	}
	return s.byID(ctx, cartID, rules, func(t *turn) error {
		c := t.cart
		if c.Status == StatusConverted && c.OrderID == orderID {
			return nil
		}
		if err := t.checkOpen(); err != nil {
			return err
		}
		if c.Checkout == nil && t.opts.ReservationBatchID == "" {
			t.holds.sellsAtOnce = true
			priced, err := t.reprice(ctx)
			if err != nil {
				return err
			}
			if err := t.prepare(priced); err != nil {
				return err
			}
		}
		if _, err := t.convert(orderID); err != nil {
			return err
		}
		return t.save(ctx)
	})
}

// PlaceOrder sets details, checks out and converts the shopper's cart in one transaction, for a shop that takes
// no payment in between. It returns the converted view, also for a repeat with the same token and order id.
func (s *Service) PlaceOrder(ctx context.Context, shopper Shopper, in OrderInput, opts ...Option) (*View, error) {
	if err := cmp.Or(checkID("orderId", in.OrderID), s.config.Limits.normalizeDetails(&in.Details)); err != nil {
		return nil, err
	}
	return s.serve(ctx, shopper, opts, request{
		name: "order", args: in, cartOnly: true, checkout: true, asCustomer: true, edit: in.Details.apply,
		choose: func(t *turn, loaded []*state) error {
			sold, err := t.successor(ctx, withToken(loaded, shopper.Token))
			if sold != nil && sold.OrderID == in.OrderID && sold.openTo(shopper.CustomerID) {
				t.cart, t.opts.IfVersion = sold, nil
			}
			return err
		},
		finish: func(t *turn, priced *quote) (err error) {
			t.holds.sellsAtOnce = true
			if err = t.prepare(priced); err == nil {
				priced.view, err = t.convert(in.OrderID)
			}
			return err
		},
	})
}

// successor returns the cart that c was merged into, or else c, which may be nil.
func (t *turn) successor(ctx context.Context, c *state) (*state, error) {
	if c == nil || c.MergedInto == "" {
		return c, nil
	}
	carts, err := t.load(ctx, LoadRequest{ID: c.MergedInto})
	if len(carts) == 0 {
		return nil, err
	}
	return carts[0], nil
}

// convert turns the cart's checkout into an order, and returns what was bought.
func (t *turn) convert(orderID string) (*View, error) {
	c, now := t.cart, t.scope.Now
	if err := t.checkCheckout(); err != nil {
		return nil, err
	}
	c.Status, c.OrderID, c.LastActivityAt = StatusConverted, orderID, now
	bought, err := c.boughtView()
	if err != nil {
		return nil, err
	}
	t.holds.sell = new(t.hold(c))
	if !c.Checkout.live(now) {
		t.holds.take = new(*t.holds.sell)
		t.holds.take.ExpiresAt = now.Add(t.config.ReservationTTL)
	}
	c.keepBoughtLines(bought)
	c.emit(EventConverted, now, checkoutEvent(c.Checkout.ID, orderID, bought))
	return bought, nil
}

func (t *turn) checkCheckout() error {
	switch last, expected := t.cart.Checkout, t.opts.ReservationBatchID; {
	case last == nil, expected != "" && expected != last.ID:
		return refuse(ErrCheckoutStale, "This is not the cart's latest checkout. Prepare it again.")
	case last.Stale:
		return refuse(ErrCheckoutStale, "The cart was edited after checkout. Prepare it again.")
	case !t.scope.Now.Before(last.ExpiresAt.Add(lapsedHoldGrace)):
		return refuse(ErrCheckoutStale, "The checkout lapsed over a day ago. Prepare it again.")
	default:
		return t.checkTotal(last.Total)
	}
}

// keepBoughtLines undoes what reads have changed since checkout, so that lists and reports agree with the order.
func (c *state) keepBoughtLines(bought *View) {
	c.Lines = nil
	for _, l := range bought.Lines() {
		c.Lines = append(c.Lines, storedLine(l))
	}
	slices.SortStableFunc(c.Lines, func(a, b line) int {
		return cmp.Or(cmp.Compare(a.RuleID, b.RuleID), cmp.Compare(a.AddedAt, b.AddedAt))
	})
}

func storedLine(shown Line) line {
	l := line{
		ID: shown.ID, VariantID: shown.VariantID, VendorID: shown.VendorID, Quantity: shown.Quantity,
		Price: shown.ListPrice, SalePrice: shown.SpecialPriceAtAdd, AddedAt: shown.AddedAt.UnixMilli(),
		Attribution: shown.Attribution, RuleID: shown.FreeGiftRuleID, SourceLineID: shown.SourceLineID,
	}
	l.describe(shown.ProductID, shown.Name, shown.SKU)
	assign(&l.Price, shown.UnitPriceAtAdd)
	if string(shown.Options) != "{}" {
		l.Options = shown.Options
	}
	return l
}

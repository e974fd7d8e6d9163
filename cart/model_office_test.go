package cart_test

import (
	"cmp"
	"fmt"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/cart"
)

// turnOn starts the prediction of a call that names a cart by its id.
func (r *modelRun) turnOn(likely func(*modelCart) bool) *modelTurn {
	m, drawn := r.turn(), r.drawCart(likely)
	if m.cart = m.byToken(drawn.token); m.cart == nil {
		m.cart = drawn
		m.refuse(cart.ErrNotFound)
	}
	r.log(drawn.token)
	return m
}

func (r *modelRun) prepareCheckout() {
	m := r.turnOn(func(c *modelCart) bool { return c.isOpen() && len(c.lines) > 0 })
	if m.checkOpen() {
		m.settle()
		m.prepare(nil)
	}
	if view, err := r.viewOfCheckout(r.svc.PrepareCheckout(r.ctx, m.cart.id)); r.agree(m, err) {
		r.checkAnswer(m, view)
	}
}

func (r *modelRun) markConverted() {
	m := r.turnOn(func(c *modelCart) bool { return c.isOpen() && c.checkout != nil && !c.checkout.stale })
	c, order := m.cart, fmt.Sprint("order ", r.steps)
	order = modelDraw(r, order, cmp.Or(c.order, order))
	latest := cmp.Or(c.checkout, &modelCheckout{}).batch
	batch := modelDraw(r, "", "", latest, latest, latest, "other")
	if c.order != order && m.checkOpen() {
		if c.checkout == nil && batch == "" {
			m.settle()
			m.prepare(nil)
		}
		m.convert(order, batch)
	}
	if r.agree(m, r.svc.MarkConverted(r.ctx, c.id, order, cart.AsPrepared(batch))) {
		r.checkCarts(func(other *modelCart) bool { return other == c })
	}
}

func (r *modelRun) releaseHold() {
	m := r.turnOn(r.world.holds)
	held := m.holds(m.cart)
	if held {
		m.cart.checkout.expires = m.now
	}
	released, err := r.svc.ReleaseHold(r.ctx, m.cart.id)
	r.agree(m, err)
	require.Equal(r.t, held, released)
}

func (r *modelRun) discardCart() {
	m := r.turnOn(r.world.holds)
	if m.cart.status == cart.StatusConverted {
		m.refuse(cart.ErrConflict)
	} else if m.cart.isOpen() {
		m.discard(m.cart)
	}
	r.agree(m, r.svc.Discard(r.ctx, m.cart.id))
}

func (r *modelRun) eraseCustomer() {
	customer := modelDraw(r, "ann", "bob")
	r.log(customer)
	require.NoError(r.t, r.svc.EraseCustomer(r.ctx, customer))
	r.world.remove(func(c *modelCart) bool { return c.customer == customer && c.isOpen() })
	for _, c := range r.world.carts {
		if c.customer == customer {
			c.customer, c.notes = "", ""
		}
	}
	r.checkCarts(func(*modelCart) bool { return true })
}

func (r *modelRun) listCarts() {
	filter := cart.Filter{
		Limit: 500, CustomerID: modelDraw(r, "", "", "ann"),
		Status: modelDraw(r, "", cart.StatusActive, cart.StatusConverted, cart.StatusPending, cart.StatusCheckoutPrepared),
	}
	r.log(filter)
	var want, got []string
	for _, c := range r.world.carts {
		detail := c.status
		if c.status == cart.StatusActive {
			detail = map[bool]cart.Status{false: cart.StatusPending, true: cart.StatusCheckoutPrepared}[r.world.holds(c)]
		}
		if c.kind == cart.KindCart && cmp.Or(filter.CustomerID, c.customer) == c.customer &&
			(filter.Status == "" || filter.Status == c.status || filter.Status == detail) {
			want = append(want, fmt.Sprint(c.id, c.status, len(c.lines)+len(c.gifts)))
		}
	}
	page, err := r.svc.ListCarts(r.ctx, filter)
	require.NoError(r.t, err)
	for _, summary := range page.Items {
		got = append(got, fmt.Sprint(summary.CartID, summary.Status, summary.LineCount))
	}
	require.ElementsMatch(r.t, want, got)
	r.checkVendor(r.drawCart((*modelCart).isOpen))
}

// checkVendor checks that a vendor sees their own bag of a cart, and no cart without one.
func (r *modelRun) checkVendor(c *modelCart) {
	part, err := r.svc.GetVendorCart(r.ctx, "leaf", c.id)
	if whole, wholeErr := r.svc.GetCart(r.ctx, c.id); wholeErr == nil {
		for _, bag := range whole.Bags {
			if bag.VendorID == "leaf" {
				require.NoError(r.t, err)
				require.Equal(r.t, bag, part.VendorBag)
				return
			}
		}
	}
	require.ErrorIs(r.t, err, cart.ErrNotFound)
}

func (r *modelRun) abandonIdle() {
	idleFor, want := modelDraw(r, 5*time.Second, time.Hour), 0
	r.log(idleFor)
	for _, c := range r.world.carts {
		if c.kind == cart.KindCart && c.status == cart.StatusActive && !r.world.holds(c) && r.world.now.Sub(c.lastActivity) > idleFor {
			c.status = cart.StatusAbandoned
			want++
		}
	}
	got, err := r.svc.AbandonIdle(r.ctx, idleFor, 1000)
	require.NoError(r.t, err)
	require.Equal(r.t, want, got, "abandoned carts")
}

func (r *modelRun) purge() {
	const after = modelTTL // Any less, and an emptied cart could be purged before its hold ends.
	r.log()
	now := r.world.now
	discarded, err := r.svc.PurgeDiscarded(r.ctx, after)
	require.NoError(r.t, err)
	require.Equal(r.t, r.world.remove(func(c *modelCart) bool {
		return c.status == cart.StatusDiscarded && now.Sub(c.discardedAt) > after
	}), discarded, "discarded carts")

	empty, err := r.svc.PurgeEmpty(r.ctx, after)
	require.NoError(r.t, err)
	require.Equal(r.t, r.world.remove(func(c *modelCart) bool {
		return c.isOpen() && c.customer == "" && len(c.lines) == 0 && now.Sub(c.lastActivity) > after
	}), empty, "empty carts")
}

func (r *modelRun) changeVariant() {
	id := r.drawVariant()
	v := r.world.variants[id]
	v.price, v.vendor = modelDraw(r, v.price, 333, 1999), modelDraw(r, v.vendor, v.vendor, "acme", "leaf")
	v.inactive = !v.inactive && modelDraw(r, false, false, false, true)
	r.log(id, v)
	r.world.variants[id] = v
	r.changeShop(fmt.Sprintf(`{"variants": [{"id": %q, "price": %d, "vendorId": %q, "active": %t}]}`, id, v.price, v.vendor, !v.inactive))
}

func (r *modelRun) switchCoupon() {
	code := modelDraw(r, "ONCE", "SOLO", "TEN", "AUTO")
	r.log(code)
	r.world.retired[code] = !r.world.retired[code]
	r.changeShop(fmt.Sprintf(`{"discounts": [{"id": %q, "active": %t}]}`, code, !r.world.retired[code]))
}

// adjustStock never takes away units that are held, so that holds can be checked against stock.
func (r *modelRun) adjustStock() {
	id := modelDraw(r, "mug", "pot", "pin", "tea")
	delta := max(modelDraw[int64](r, -9, -9, 1, 2, 3), -r.world.sellable(nil, id))
	r.log(id, delta)
	v := r.world.variants[id]
	v.supplied += delta
	r.world.variants[id] = v
	_, err := r.shop.AdjustStock(r.ctx, r.tenant, id, delta)
	require.NoError(r.t, err)
}

// wait can stop the clock on the very instant at which a hold, or the day after it, ends.
func (r *modelRun) wait() {
	pause := modelDraw(r, time.Minute, 20*time.Minute, 20*time.Minute, 2*time.Hour)
	if c := r.world.latest(r.world.holds); c != nil {
		untilNextStep := c.checkout.expires.Sub(r.world.now) - time.Second
		pause = modelDraw(r, pause, pause, untilNextStep, untilNextStep+time.Second, untilNextStep+24*time.Hour)
	}
	r.log(pause)
	r.world.now = r.world.now.Add(pause)
}

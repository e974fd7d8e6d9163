package cart_test

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/cart"
)

func (r *modelRun) pickGift() {
	variant := modelDraw(r, "tea", "tea", "map", "mug")
	r.play(modelCall{
		browser: r.busy(r.browser()), args: variant, retries: true, edit: func(m *modelTurn) { m.pick(variant) },
		call: func(s cart.Shopper, opts ...cart.Option) (*cart.View, error) {
			return r.svc.PickGift(r.ctx, s, "pick", variant, opts...)
		},
	})
}

// browserWith prefers a browser whose cart has something, and returns one of those things.
func (r *modelRun) browserWith(things func(*modelCart) []string, otherwise string) (*cart.Shopper, string) {
	for i := range r.browsers {
		if c := r.world.byToken(r.browsers[i].Token); c != nil && len(things(c)) > 0 {
			return &r.browsers[i], things(c)[0]
		}
	}
	return r.browser(), otherwise
}

func (r *modelRun) unpickGift() {
	r.first("pick", r.pickGift)
	browser, variant := r.browserWith(func(c *modelCart) []string { return c.picks }, "tea")
	r.play(modelCall{
		browser: browser, args: variant, retries: true,
		edit: func(m *modelTurn) {
			if !m.exclude(&m.cart.picks, variant) {
				m.refuse(cart.ErrNotFound)
			}
		},
		call: func(s cart.Shopper, opts ...cart.Option) (*cart.View, error) {
			return r.svc.UnpickGift(r.ctx, s, "pick", variant, opts...)
		},
	})
}

func (r *modelRun) declineGift() {
	rule := modelDraw(r, "free", "pick")
	r.play(modelCall{
		browser: r.busy(r.browser()), args: rule, retries: true,
		edit: func(m *modelTurn) {
			if !m.fires(m.cart, rule) && !slices.Contains(m.cart.declined, rule) {
				m.refuse(cart.ErrNotFound)
			}
			m.include(&m.cart.declined, rule)
		},
		call: func(s cart.Shopper, opts ...cart.Option) (*cart.View, error) {
			return r.svc.DeclineGift(r.ctx, s, rule, opts...)
		},
	})
}

func (r *modelRun) acceptGift() {
	r.first("decline", r.declineGift)
	browser, rule := r.browserWith(func(c *modelCart) []string { return c.declined }, "free")
	r.play(modelCall{
		browser: browser, args: rule, retries: true,
		edit: func(m *modelTurn) {
			if !m.exclude(&m.cart.declined, rule) {
				m.refuse(cart.ErrNotFound)
			}
		},
		call: func(s cart.Shopper, opts ...cart.Option) (*cart.View, error) {
			return r.svc.AcceptGift(r.ctx, s, rule, opts...)
		},
	})
}

func (r *modelRun) moveLine() {
	browser, in := r.busy(r.customer()), cart.MoveInput{From: cart.KindCart, To: cart.KindSaved}
	if modelDraw(r, false, true) {
		in.From, in.To = in.To, in.From
	}
	in.LineID = r.drawLineID(browser, in.From)
	r.play(modelCall{
		browser: browser, args: fmt.Sprint(in), retries: true, usesLists: true,
		edit: func(m *modelTurn) {
			list := m.owned(browser.CustomerID, cart.KindSaved, cart.StatusActive)
			if list == nil {
				list = m.start(browser.CustomerID, cart.KindSaved)
			}
			list.version++
			ends := map[cart.Kind]*modelCart{cart.KindCart: m.cart, cart.KindSaved: list}
			m.move(in.LineID, ends[in.From], ends[in.To])
		},
		call: func(s cart.Shopper, opts ...cart.Option) (*cart.View, error) {
			return r.svc.Move(r.ctx, s, in, opts...)
		},
	})
}

func (r *modelRun) signIn() {
	browser := r.browser()
	browser.CustomerID = modelDraw(r, "", "", "", "ann", "bob")
	r.log(browser.Token, browser.CustomerID)
}

// drawCart mostly returns a cart that is likely to matter, sometimes any, and a blank one if there is none.
func (r *modelRun) drawCart(likely func(*modelCart) bool) *modelCart {
	carts := slices.DeleteFunc(slices.Clone(r.world.carts), func(c *modelCart) bool { return c.kind != cart.KindCart })
	if modelDraw(r, true, true, true, false) && slices.ContainsFunc(carts, likely) {
		carts = slices.DeleteFunc(carts, func(c *modelCart) bool { return !likely(c) })
	}
	if len(carts) == 0 {
		return &modelCart{id: "unknown", token: "unknown"}
	}
	return modelDraw(r, carts...)
}

func (c *modelCart) isOpen() bool {
	return c.status == cart.StatusActive || c.status == cart.StatusAbandoned
}

func (r *modelRun) useOldToken() {
	browser := r.browser()
	browser.Token = r.drawCart((*modelCart).isOpen).token
	r.log(browser.Token, browser.CustomerID)
}

func (r *modelRun) merge() {
	browser := r.customer()
	in := cart.MergeInput{
		GuestCartToken: r.drawCart(func(c *modelCart) bool { return c.customer == "" && c.isOpen() }).token,
		Strategy:       modelDraw(r, cart.StrategySum, cart.StrategySum, cart.StrategyMax, cart.StrategyReplace),
	}
	var merges bool
	r.play(modelCall{
		browser: browser, args: fmt.Sprint(in), retries: true, ignoresToken: true,
		choose: func(m *modelTurn) {
			m.sync(browser.CustomerID, in.GuestCartToken, in.Strategy)
			merges = len(m.merges) > 0
		},
		call: func(s cart.Shopper, opts ...cart.Option) (*cart.View, error) {
			merged, err := r.svc.Merge(r.ctx, s, in, opts...)
			if err != nil {
				return nil, err
			}
			require.Equal(r.t, !merges, merged.AlreadyMerged, "already merged")
			return &merged.View, nil
		},
	})
}

func (r *modelRun) recoverCart() {
	browser, token := r.browser(), r.drawCart(func(c *modelCart) bool { return c.status == cart.StatusAbandoned }).token
	r.play(modelCall{
		browser: browser, args: token, retries: true,
		choose: func(m *modelTurn) { m.recoverCart(browser.CustomerID, token) },
		call: func(s cart.Shopper, opts ...cart.Option) (*cart.View, error) {
			return r.svc.Recover(r.ctx, s, token, opts...)
		},
	})
}

// checkout may expect the total that the browser's cart shows, which a merge on the way can change.
func (r *modelRun) checkout() {
	browser := r.busy(r.browser())
	var expected *int64
	var extra []cart.Option
	if c := r.world.byToken(browser.Token); c != nil && modelDraw(r, false, false, true) {
		expected = new(r.world.show(c).Total + modelDraw[int64](r, 0, 0, 1))
		extra = append(extra, cart.ExpectTotal(*expected))
	}
	r.play(modelCall{
		browser: browser, checkout: func(m *modelTurn) { m.prepare(expected) },
		call: func(s cart.Shopper, opts ...cart.Option) (*cart.View, error) {
			return r.viewOfCheckout(r.svc.Checkout(r.ctx, s, append(opts, extra...)...))
		},
	})
}

func (r *modelRun) viewOfCheckout(checkout *cart.Checkout, err error) (*cart.View, error) {
	if err != nil {
		return nil, err
	}
	hold := cmp.Or(checkout.Hold, &cart.HoldState{})
	require.Equal(r.t, checkout.ReservationBatchID, hold.ReservationBatchID)
	require.Equal(r.t, checkout.ReservationExpiresAt, hold.ExpiresAt)
	return &checkout.View, nil
}

func (r *modelRun) placeOrder() {
	details, call := r.drawDetails()
	call.browser = r.busy(r.browser())
	order := fmt.Sprint("order ", r.steps)
	call.checkout = func(m *modelTurn) {
		m.prepare(nil)
		m.convert(order, "")
	}
	call.call = func(s cart.Shopper, opts ...cart.Option) (*cart.View, error) {
		return r.svc.PlaceOrder(r.ctx, s, cart.OrderInput{OrderID: order, Details: details}, opts...)
	}
	r.play(call)
}

package cart_test

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"

	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/cart"
)

// modelCall is a shopper's call, and the steps that predict it. Each step may be nil.
type modelCall struct {
	browser *cart.Shopper
	args    string
	list    cart.Kind
	// retries marks a change that may be sent twice with one key, or with an expected version.
	retries, ignoresToken, preview bool
	choose, edit, checkout         func(*modelTurn)
	call                           func(cart.Shopper, ...cart.Option) (*cart.View, error)
}

func (r *modelRun) browser() *cart.Shopper { return &r.browsers[modelDraw(r, 0, 1, 2)] }

// customer returns a browser in which someone is signed in.
func (r *modelRun) customer() *cart.Shopper {
	browser := r.browser()
	browser.CustomerID = cmp.Or(browser.CustomerID, modelDraw(r, "ann", "bob"))
	return browser
}

// busy usually fills the browser's cart first if it is empty, or most calls would be refused for that alone.
func (r *modelRun) busy(browser *cart.Shopper) *cart.Shopper {
	m := r.turn()
	m.find(*browser, cart.KindCart, false)
	if (m.cart == nil || len(m.cart.lines) == 0) && modelDraw(r, true, true, true, true, false) {
		r.first("add", func() { r.addTo(browser, "") })
	}
	return browser
}

// first plays, as a step of its own, an action that the current one builds on.
func (r *modelRun) first(name string, play func()) {
	current := r.action
	r.begin(name)
	play()
	r.begin(current)
}

// play makes a call, in one of the manners that clients have.
func (r *modelRun) play(call modelCall) {
	call.browser = cmp.Or(call.browser, r.browser())
	manner := modelDraw(r, "plainly", "plainly", "plainly", "plainly", "twice", "twice", "reviving", "if current", "if outdated")
	if !call.retries && manner != "reviving" {
		manner = "plainly"
	}
	r.log(call.args, "by", call.browser.Token, cmp.Or(call.browser.CustomerID, "a guest"), manner)
	if r.send(call, manner) && manner == "twice" {
		call.edit = nil
		require.True(r.t, r.send(call, manner), "the repeat was refused")
	}
}

func (r *modelRun) send(call modelCall, manner string) (succeeded bool) {
	m, opts := r.predict(call, manner)
	view, err := call.call(*call.browser, opts...)
	committed := r.world
	if !r.agree(m, err) {
		r.keepErrorToken(call, cart.AsError(err).CartToken)
		return false
	}
	if call.preview {
		r.world = committed
		want := m.view(m.cart)
		want.Version = view.Version
		r.requireView(want, view)
		return true
	}
	r.checkAnswer(m, view)
	if m.cart.kind == cart.KindCart {
		call.browser.Token = view.CartToken
	}
	return true
}

func (r *modelRun) predict(call modelCall, manner string) (m *modelTurn, opts []cart.Option) {
	m, shopper, kind := r.turn(), *call.browser, cmp.Or(call.list, cart.KindCart)
	if call.ignoresToken {
		shopper.Token = ""
	}
	m.find(shopper, kind, manner == "reviving")
	if call.choose != nil {
		call.choose(m)
	}
	if m.cart == nil {
		m.cart, m.fresh = m.start(shopper.CustomerID, kind), true
	}
	if call.list != "" {
		opts = append(opts, cart.InList(kind))
	}
	switch manner {
	case "twice":
		opts = append(opts, cart.IdempotencyKey(fmt.Sprint("step ", r.steps)))
	case "reviving":
		opts = append(opts, cart.Revive())
	case "if current":
		opts = append(opts, cart.IfVersion(m.cart.version))
	case "if outdated":
		opts = append(opts, cart.IfVersion(m.cart.version+1))
		m.refuse(cart.ErrVersionConflict)
	}
	m.mergeAll()
	if call.edit != nil {
		call.edit(m)
	}
	m.settle()
	m.finishEdit(call.checkout != nil)
	if call.checkout != nil {
		call.checkout(m)
	}
	return m, opts
}

// keepErrorToken does as clients do, and checks that the token opens a cart of the shopper's and loses none.
func (r *modelRun) keepErrorToken(call modelCall, token string) {
	browser := call.browser
	if token == "" || token == browser.Token {
		return
	}
	if known := r.world.byToken(token); known != nil {
		own := known.customer != "" && known.customer == browser.CustomerID
		require.True(r.t, own || token == call.args, "the error gave away a token that the shopper did not have")
		guest := r.world.byToken(browser.Token)
		require.False(r.t, guest != nil && guest.customer == "" && guest.status == cart.StatusActive, "the error lost a guest cart")
		browser.Token = token
		return
	}
	browser.Token = token
	require.True(r.t, r.send(modelCall{browser: browser, call: r.current}, "plainly"))
	require.Equal(r.t, token, browser.Token, "the error's token opens no cart")
}

func (r *modelRun) current(s cart.Shopper, opts ...cart.Option) (*cart.View, error) {
	return r.svc.Current(r.ctx, s, opts...)
}

func (r *modelRun) read() { r.play(modelCall{call: r.current}) }

func (r *modelRun) drawVariant() string {
	return modelDraw(r, "mug", "mug", "pot", "pot", "tea", "tea", "pin", "hat", "map")
}

func (r *modelRun) drawLine(op cart.Op, quantities ...int64) cart.Operation {
	options := json.RawMessage(modelDraw(r, "{}", "{}", `{"text":"X"}`))
	return cart.Operation{Op: op, VariantID: r.drawVariant(), Quantity: modelDraw(r, quantities...), Options: options}
}

// drawLineID mostly names a line that the browser can reach, and sometimes anyone's.
func (r *modelRun) drawLineID(browser *cart.Shopper, kind cart.Kind) string {
	anyones, ids := modelDraw(r, false, false, false, false, true), []string{}
	for _, c := range r.world.carts {
		own := c.status == cart.StatusActive && c.kind == kind &&
			(c.token == browser.Token || c.customer != "" && c.customer == browser.CustomerID)
		for _, line := range c.lines {
			if own || anyones {
				ids = append(ids, line.id)
			}
		}
	}
	if len(ids) == 0 {
		return "unknown"
	}
	return modelDraw(r, ids...)
}

func (r *modelRun) drawCode() string {
	return modelDraw(r, "ONCE", "ONCE", "ONCE", "MINE", "MINE", "TEN", "BIG", "SOLO", "NOPE")
}

// edit plays a call that the operations describe.
func (r *modelRun) edit(call modelCall, ops ...cart.Operation) {
	for _, op := range ops {
		call.args = fmt.Sprintf("%s[%s %s%s%s%s %d]", call.args, op.Op, op.LineID, op.VariantID, op.Options, op.Code, op.Quantity)
	}
	call.retries, call.edit = true, func(m *modelTurn) { m.operate(ops...) }
	r.play(call)
}

func (r *modelRun) addLine() { r.addTo(r.browser(), "") }

func (r *modelRun) addToList() { r.addTo(r.customer(), cart.KindSaved) }

func (r *modelRun) addTo(browser *cart.Shopper, list cart.Kind) {
	op := r.drawLine(cart.OpAdd, 1, 1, 1, 2, 3)
	r.edit(modelCall{browser: browser, list: list, call: func(s cart.Shopper, opts ...cart.Option) (*cart.View, error) {
		return r.svc.AddLine(r.ctx, s, cart.LineInput{VariantID: op.VariantID, Quantity: op.Quantity, Options: op.Options}, opts...)
	}}, op)
}

func (r *modelRun) setLine() {
	browser := r.busy(r.browser())
	op := cart.Operation{Op: cart.OpSet, LineID: r.drawLineID(browser, cart.KindCart), Quantity: modelDraw[int64](r, 0, 0, 1, 2, 6)}
	r.edit(modelCall{browser: browser, call: func(s cart.Shopper, opts ...cart.Option) (*cart.View, error) {
		if op.Quantity == 0 {
			return r.svc.RemoveLine(r.ctx, s, op.LineID, opts...)
		}
		return r.svc.SetQuantity(r.ctx, s, op.LineID, op.Quantity, opts...)
	}}, op)
}

func (r *modelRun) batch() {
	ops := []cart.Operation{{Op: cart.OpApplyCoupon, Code: r.drawCode()}, r.drawLine(cart.OpAdd, 1, 2, 6), r.drawLine(cart.OpSet, 0, 1, 2)}
	ops = ops[modelDraw(r, 0, 1, 1):]
	r.edit(modelCall{call: func(s cart.Shopper, opts ...cart.Option) (*cart.View, error) {
		return r.svc.Batch(r.ctx, s, ops, opts...)
	}}, ops...)
}

func (r *modelRun) applyCoupon() {
	code := r.drawCode()
	r.edit(modelCall{call: func(s cart.Shopper, opts ...cart.Option) (*cart.View, error) {
		return r.svc.ApplyCoupon(r.ctx, s, code, opts...)
	}}, cart.Operation{Op: cart.OpApplyCoupon, Code: code})
}

func (r *modelRun) removeCoupon() {
	browser, code := r.browserWith(func(c *modelCart) []string { return c.coupons }, "TEN")
	code = modelDraw(r, code, code, "AUTO")
	r.edit(modelCall{browser: browser, call: func(s cart.Shopper, opts ...cart.Option) (*cart.View, error) {
		return r.svc.RemoveCoupon(r.ctx, s, code, opts...)
	}}, cart.Operation{Op: cart.OpRemoveCoupon, Code: code})
}

func (r *modelRun) listCoupons() {
	browser := r.browser()
	r.play(modelCall{browser: browser, call: r.current})
	choices, err := r.svc.Coupons(r.ctx, *browser)
	require.NoError(r.t, err)
	c := r.world.byToken(browser.Token)
	others := slices.DeleteFunc(slices.Clone(c.coupons), func(code string) bool { return code == "AUTO" || code == "TEN" })
	eligible := slices.ContainsFunc(choices.Eligible, func(choice cart.CouponChoice) bool { return choice.Code == "TEN" })
	require.Equal(r.t, r.world.couponRefusal(c, "TEN", others) == "", eligible, "TEN is eligible")
}

func (r *modelRun) clearLines() {
	r.play(modelCall{
		retries: true,
		edit:    func(m *modelTurn) { m.edited, m.cart.lines = m.edited || len(m.cart.lines) > 0, nil },
		call:    func(s cart.Shopper, opts ...cart.Option) (*cart.View, error) { return r.svc.Clear(r.ctx, s, opts...) },
	})
}

func (r *modelRun) drawDetails() (cart.DetailsInput, modelCall) {
	notes, giftWrap := modelDraw(r, "", "ring twice"), modelDraw(r, false, true)
	return cart.DetailsInput{Notes: &notes, GiftWrap: &giftWrap},
		modelCall{args: fmt.Sprint(notes, giftWrap), edit: func(m *modelTurn) { m.setDetails(notes, giftWrap) }}
}

func (r *modelRun) updateDetails() {
	in, call := r.drawDetails()
	call.retries, call.call = true, func(s cart.Shopper, opts ...cart.Option) (*cart.View, error) {
		return r.svc.UpdateDetails(r.ctx, s, in, opts...)
	}
	r.play(call)
}

func (r *modelRun) preview() {
	in, call := r.drawDetails()
	call.preview, call.call = true, func(s cart.Shopper, opts ...cart.Option) (*cart.View, error) {
		return r.svc.Preview(r.ctx, s, in, opts...)
	}
	r.play(call)
}

func (r *modelRun) deleteCart() {
	r.play(modelCall{
		edit: func(m *modelTurn) { m.discard(m.cart) },
		call: func(s cart.Shopper, opts ...cart.Option) (*cart.View, error) { return r.svc.Delete(r.ctx, s, opts...) },
	})
}

package cart_test

import (
	"cmp"
	"fmt"

	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/cart"
)

// modelCall is a shopper's call, and the steps that predict it. Each step may be nil.
type modelCall struct {
	browser *cart.Shopper
	args    string
	list    cart.Kind
	// retries marks a change that may be sent twice with one key, or with an expected version.
	retries, ignoresToken, usesLists, preview bool
	choose, edit, checkout                    func(*modelTurn)
	call                                      func(cart.Shopper, ...cart.Option) (*cart.View, error)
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
	manner := modelDraw(r, "plainly", "plainly", "plainly", "plainly", "twice", "twice", "reviving", "if current", "if outdated", "by token")
	if !call.retries && manner != "reviving" || manner == "by token" && (call.choose != nil || call.usesLists) {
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
	if manner == "by token" {
		m.findByToken(shopper)
	} else {
		m.find(shopper, kind, manner == "reviving")
	}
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
	case "by token":
		opts = append(opts, cart.ByToken())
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

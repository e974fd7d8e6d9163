package console_test

import (
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/httpapi"
	"github.com/cartwright/cartwright/httpapi/auth"
)

func TestOperatorExplainsReleasesAndDiscardsACart(t *testing.T) {
	h := newHost(t)
	view := h.mixedCart()
	_, err := h.carts.PrepareCheckout(t.Context(), view.CartID)
	require.NoError(t, err)
	b := h.openAs(operator)

	b.follow("#/carts/" + view.CartID)
	b.see(".timeline", "Checked out at KWD 11.075")
	// The kiln's prices include 5%: 0.450 of 9.450, and 0.024 of the shipping.
	assert.Equal(t, "Total KWD 11.075 Items KWD 11.750 Kiln KWD 10.500 Paper Mill KWD 1.250 "+
		"TEN Coupon −KWD 1.175 Kiln −KWD 1.050 Paper Mill −KWD 0.125 Shipping KWD 0.500 Kiln KWD 0.500 "+
		"Tax included (KWD 0.474) VAT 5% KWD 0.474", b.text(".receipt"))
	assert.Contains(t, b.text(".notices"), "Stock is held until")
	assert.NotContains(t, read[string](b, `document.body.outerHTML`), view.CartToken)

	b.press("Release hold")
	b.press("Cancel")
	b.await(`document.activeElement === control("Release hold")`)
	assert.NotNil(t, h.reload(view).Hold)
	b.press("Release hold")
	b.press("Release")
	b.await(`settled() && !document.querySelector("dialog") && !textOf(".notices")`)
	assert.Nil(t, h.reload(view).Hold)

	b.press("Discard cart")
	b.see("dialog", "cannot be undone")
	assert.Equal(t, cart.StatusActive, h.reload(view).Status)
	b.press("Discard")
	b.see(".page-head", "Discarded")
	assert.Equal(t, cart.StatusDiscarded, h.reload(view).Status)
}

func TestOverviewAndListFollowTheirLinks(t *testing.T) {
	h := newHost(t)
	b := h.openAs(operator)
	b.see("main", "No activity in this range")
	b.press("Carts")
	b.see("main", "No carts yet")

	for range 31 {
		h.padCart()
	}
	require.NoError(t, h.carts.MarkConverted(t.Context(), h.mixedCart().CartID, "order-1"))
	b.press("Overview")
	b.see(".funnel", "Carts created 32 · 100% Checkouts started 1 · 3.1% Orders placed 1 · 3.1%")
	assert.Equal(t, "Coupons 1 applied TEN 1", b.text("[aria-label=Coupons]"))
	b.press("Show table")
	b.await(`document.querySelectorAll(".chart-table tbody tr").length >= 30`)
	b.follow("#/overview?from=2020-03-02&to=2020-03-01")
	b.see("[role=alert]", "must not be after")

	b.press("Carts")
	b.see(".pager", "1–25 of 32")
	b.press("Next")
	b.see(".pager", "26–32 of 32")
	b.await(`focus(control("Active since"))`)
	b.do(chromedp.KeyEvent("12122999")) // The day and the month are alike, so their order does not matter.
	b.await(`location.hash === "#/carts?since=2999-12-12"`)
	b.see("main", "No cart matches")
	b.press("Clear filters")
	b.see(".pager", "1–25 of 32")
	b.choose("Status", "converted")
	b.see(".pager", "1–1 of 1")
	b.submit("Customer id", "bob")
	b.see("main", "No cart matches")
	b.submit("Customer id", "ann")
	b.see("tbody", "Ordered ann Kiln, Paper Mill 2")

	shared := read[string](b, `location.href`)
	assert.Equal(t, h.url+"#/carts?status=converted&customerId=ann", shared)
	b.press("Sign out")
	b.see("h1", "Sign in")
	b.open(shared)
	b.submit("Bearer token", "Bearer "+h.bearer(operator))
	b.see(".pager", "1–1 of 1")
}

func TestVendorSeesOnlyTheirPart(t *testing.T) {
	h := newHost(t)
	mixed, other := h.mixedCart(), h.padCart()
	b := h.openAs(auth.Claims{Subject: "potter", VendorID: "kiln"})

	b.see(".figures", "Carts created 1 1 line added")
	assert.Equal(t, "Overview Carts", b.text(".sections"))
	b.press("Carts")
	b.see(".pager", "1–1 of 1")
	assert.Contains(t, b.text("tbody"), "Active 1 KWD 10.500")

	b.pressFirst("tbody a")
	b.see(".receipt", "Your total KWD 9.950 Items KWD 10.500 TEN Coupon −KWD 1.050 Shipping KWD 0.500 Tax included (KWD 0.474)")
	assert.True(t, strings.HasSuffix(read[string](b, `location.hash`), mixed.CartID))
	assert.NotRegexp(t, `\bann\b|Paper Mill|Sketch Pad|Timeline|Discard`, b.text("main"))

	b.follow("#/carts/" + other.CartID)
	b.see("main", "There is no such cart")
	b.follow("#/shop/variants")
	b.see("main", "There is no such page")
}

func TestABearerOpensWhatItAllowsUntilItExpires(t *testing.T) {
	h := newHost(t)
	view := h.mixedCart()
	b := newBrowser(t)
	b.open(h.url)
	b.submit("Bearer token", "two words")
	b.see("[role=alert]", "has no spaces")
	b.submit("Bearer token", h.bearer(auth.Claims{Subject: "ann"}))
	b.see("[role=alert]", "opens nothing here")

	b.follow("#bearer=" + h.bearer(auth.Claims{Subject: "reader", Permissions: []httpapi.Permission{httpapi.PermissionCartView}}))
	b.see("h1", "Overview")
	assert.Equal(t, h.url, read[string](b, `location.href`))
	b.open(h.url + "#/carts/" + view.CartID)
	b.see(".timeline", "Applied coupon TEN")
	assert.NotRegexp(t, "Discard|Shop", b.text("body"))

	h.down.Store(true)
	b.press("Overview")
	b.see("[role=alert]", "unexpected reply (502)")
	h.down.Store(false)
	b.press("Try again")
	b.see(".figures", "Carts created 1")

	h.ahead.Store(int64(2 * time.Hour))
	b.press("Carts")
	b.see("main", "Sign in again")
	assert.Zero(t, read[int](b, `sessionStorage.length + localStorage.length`))
	b.submit("Bearer token", h.bearer(operator))
	b.see(".pager", "1–1 of 1")
}

func TestMoneyIsExact(t *testing.T) {
	h := newHost(t)
	b := h.openAs(operator)
	read[bool](b, `(import("./lib/money.js").then((module) => window.money = module), true)`)
	b.await(`window.money`)

	type currency struct {
		Code   string `json:"currency"`
		Digits int    `json:"currencyDigits"`
	}
	usd, jpy, kwd := currency{"USD", 2}, currency{"JPY", 0}, currency{"KWD", 3}
	assert.Equal(t, "$90,071,992,547,409.91", read[string](b, `money.formatMoney(%s, %s)`, 1<<53-1, usd))
	assert.Equal(t, "¥500", read[string](b, `money.formatMoney(500, %s)`, jpy))
	for _, test := range []struct {
		text     string
		currency currency
		want     string
	}{
		{"19.99", usd, "1999"}, {"1.1", usd, "110"}, {"1.25", kwd, "1250"}, {" 500 ", jpy, "500"},
		{"500.50", jpy, "null"}, {"1,50", usd, "null"}, {"-1", usd, "null"}, {"", usd, "null"}, {"90071992547409.92", usd, "null"},
	} {
		assert.Equal(t, test.want, read[string](b, `String(money.parseMoney(%s, %s))`, test.text, test.currency), test.text)
	}
}

package ecommercen

import (
	"encoding/hex"
	"net/http"
	"strings"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/httpapi/internal/edge"
)

const cookieSeconds = 30 * 24 * 60 * 60

// legacy gives a handler the shopper whose token is in the cookie, or else in x-cart-token. A browser sends the
// cookie unasked, so a write that another origin's page started is refused.
func legacy(handle func(*edge.Call, cart.Shopper) (edge.Reply, error)) handler {
	protection := http.NewCrossOriginProtection()
	return func(c *edge.Call) (edge.Reply, error) {
		if protection.Check(c.Request) != nil {
			return edge.Reply{}, edge.Errorf(cart.ErrForbidden, "A page from another origin may not change this cart.")
		}
		shopper := c.Shopper()
		if cookie, err := c.Request.Cookie(cookieName(c)); err == nil {
			shopper.Token = cookie.Value
		}
		return handle(c, shopper)
	}
}

// inSession answers a call with its cart, and keeps the cart's token in the cookie.
func inSession(call cartCall) func(*edge.Call, cart.Shopper) (edge.Reply, error) {
	return func(c *edge.Call, shopper cart.Shopper) (edge.Reply, error) {
		view, err := call(c, shopper)
		if err != nil {
			return edge.Reply{}, err
		}
		setCookie(c, view.CartToken)
		return edge.Reply{Status: http.StatusOK, Body: wireLegacy(view)}, nil
	}
}

// cookieName differs by tenant, so that a visit to one does not replace the cart in another.
func cookieName(c *edge.Call) string {
	if c.Tenant == cart.DefaultTenant {
		return "cart_token"
	}
	return "cart_token_" + hex.EncodeToString([]byte(c.Tenant))
}

// setCookie believes X-Forwarded-Proto from anyone: a false one only makes the sender's own cookie stricter.
func setCookie(c *edge.Call, token string) {
	cookie := http.Cookie{
		Name: cookieName(c), Value: token, Path: "/", MaxAge: cookieSeconds, HttpOnly: true, SameSite: http.SameSiteLaxMode,
		Secure: c.Request.TLS != nil || strings.HasPrefix(strings.ToLower(c.Request.Header.Get("X-Forwarded-Proto")), "https"),
	}
	c.ReplyHeader().Add("Set-Cookie", cookie.String())
}

package console_test

import (
	_ "embed"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/cart/analytics"
	"github.com/cartwright/cartwright/cart/events"
	"github.com/cartwright/cartwright/httpapi"
	"github.com/cartwright/cartwright/httpapi/auth"
	"github.com/cartwright/cartwright/httpapi/console"
	"github.com/cartwright/cartwright/ports"
	"github.com/cartwright/cartwright/storage/storagetest"
)

//go:embed testdata/shop.json
var shopFile string

const (
	tenant = "gulf"
	secret = "0123456789abcdef0123456789abcdef"
)

var operator = auth.Claims{Subject: "operator", Role: "admin"}

// host is a Go program that mounts the API and the console under prefixes of its own. Its shop is not the default
// tenant's, and has a currency of three digits.
type host struct {
	t      *testing.T
	url    string
	shop   *ports.Shop
	carts  *cart.Service
	signer *auth.Authenticator
	// ahead is how far the clock that bearers expire by has been moved, and down fails every call to the API.
	ahead atomic.Int64
	down  atomic.Bool
}

func newHost(t *testing.T) *host {
	t.Helper()
	store := storagetest.SQLite(t).Store
	h := &host{t: t, shop: ports.NewShop(store)}
	_, err := h.shop.Import(t.Context(), strings.NewReader(shopFile), ports.ImportOptions{Tenant: tenant})
	require.NoError(t, err)
	h.signer, err = auth.New(auth.Config{Secret: secret, Now: func() time.Time { return time.Now().Add(time.Duration(h.ahead.Load())) }})
	require.NoError(t, err)

	config := httpapi.Config{Shop: h.shop, Authenticator: h.signer, Logger: slog.New(slog.DiscardHandler)}
	config.Service, err = cart.New(h.shop.Config())
	require.NoError(t, err)
	config.Analytics, err = analytics.New(analytics.Config{Store: store})
	require.NoError(t, err)
	config.Events, err = events.New(events.Config{Store: store})
	require.NoError(t, err)
	api, err := httpapi.New(config)
	require.NoError(t, err)
	pages, err := console.New(console.Config{APIPath: "/cart/api"})
	require.NoError(t, err)

	server := httptest.NewServer(h.watch(httpapi.Mount("/back/office", pages, httpapi.Mount("/cart/api", api, http.NotFoundHandler()))))
	t.Cleanup(server.Close)
	h.url, h.carts = server.URL+"/back/office/", config.Service.ForTenant(tenant)
	return h
}

// watch fails the test if a JWT, which starts with eyJ, is anywhere that a server's log would show it.
func (h *host) watch(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		assert.NotContains(h.t, r.RequestURI+r.Referer(), "eyJ")
		if h.down.Load() && strings.HasPrefix(r.URL.Path, "/cart/api/") {
			http.Error(w, "a proxy's own page", http.StatusBadGateway)
			return
		}
		next.ServeHTTP(w, r)
	})
}

func (h *host) bearer(claims auth.Claims) string {
	claims.Tenant = tenant
	bearer, err := h.signer.Sign(claims, time.Hour)
	require.NoError(h.t, err)
	return bearer
}

func (h *host) openAs(claims auth.Claims) *browser {
	b := newBrowser(h.t)
	b.open(h.url + "#bearer=" + h.bearer(claims))
	b.see("header", "Sign out")
	return b
}

// mixedCart is the customer ann's. It has two bowls and a pad, less 10%: 10.500 + 1.250 - 1.175, and 0.500 for the kiln's shipping.
func (h *host) mixedCart() *cart.View {
	view, err := h.carts.Batch(h.t.Context(), cart.Shopper{CustomerID: "ann"}, []cart.Operation{
		{Op: cart.OpAdd, VariantID: "bowl", Quantity: 2},
		{Op: cart.OpAdd, VariantID: "pad", Quantity: 1},
		{Op: cart.OpApplyCoupon, Code: "TEN"},
	})
	require.NoError(h.t, err)
	return view
}

func (h *host) padCart() *cart.View {
	view, err := h.carts.AddLine(h.t.Context(), cart.Shopper{}, cart.LineInput{VariantID: "pad"})
	require.NoError(h.t, err)
	return view
}

func (h *host) reload(view *cart.View) *cart.View {
	view, err := h.carts.GetCart(h.t.Context(), view.CartID)
	require.NoError(h.t, err)
	return view
}

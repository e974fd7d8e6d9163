// Package dialecttest serves a small shop over real HTTP for the tests of a dialect. Start with [Serve].
package dialecttest

import (
	"context"
	_ "embed" // for the shop file
	"encoding/json"
	"errors"
	"io"
	"log/slog"
	"net/http"
	"net/http/cookiejar"
	"net/http/httptest"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/httpapi"
	"github.com/cartwright/cartwright/ports"
)

//go:embed shop.json
var shopFile string

// Client calls the server as one browser would, cookies included.
type Client struct {
	*site
	t       *testing.T
	jar     http.CookieJar
	headers []string
}

type site struct {
	shop    *ports.Shop
	service *cart.Service
	url     string
	days    atomic.Int64
	down    atomic.Bool
}

// Serve starts a server with the shop in shop.json, and returns a guest. The config needs only its Dialects. The
// clock stands at 2026-05-07T10:00:00Z.
func Serve(t *testing.T, store ports.Store, config httpapi.Config) Client {
	t.Helper()
	s := &site{shop: ports.NewShop(store)}
	c := Client{site: s, t: t}.Guest()
	c.Import("", shopFile)

	engine := s.shop.Config()
	engine.Now, engine.Discount = s.now, flaky{engine.Discount, &s.down}
	var err error
	s.service, err = cart.New(engine)
	require.NoError(t, err)
	config.Service, config.Now, config.Logger = s.service, s.now, slog.New(slog.DiscardHandler)
	config.Authenticator = httpapi.AuthenticatorFunc(identityInBearer)
	handler, err := httpapi.New(config)
	require.NoError(t, err)
	server := httptest.NewServer(handler)
	t.Cleanup(server.Close)
	s.url = server.URL
	return c
}

func (s *site) now() time.Time {
	return time.Date(2026, 5, 7+int(s.days.Load()), 10, 0, 0, 0, time.UTC)
}

func identityInBearer(r *http.Request) (identity *httpapi.Identity, err error) {
	bearer, given := strings.CutPrefix(r.Header.Get("Authorization"), "Bearer ")
	if given && json.Unmarshal([]byte(bearer), &identity) != nil {
		return nil, cart.ErrUnauthorized
	}
	return identity, nil
}

// OutageCause is the error of the discount port during an [Client.Outage]. No reply may hold it.
const OutageCause = "the discount server is on fire"

type flaky struct {
	cart.Discount
	down *atomic.Bool
}

func (f flaky) Discounts(ctx context.Context, req cart.DiscountRequest) (cart.Discounts, error) {
	if f.down.Load() {
		return cart.Discounts{}, errors.New(OutageCause)
	}
	return f.Discount.Discounts(ctx, req)
}

// Outage runs during while the discount port fails.
func (c Client) Outage(during func()) {
	c.down.Store(true)
	defer c.down.Store(false)
	during()
}

// Import merges a shop file into a tenant's shop.
func (c Client) Import(tenant, file string) {
	c.t.Helper()
	_, err := c.shop.Import(c.t.Context(), strings.NewReader(file), ports.ImportOptions{Tenant: tenant})
	require.NoError(c.t, err)
}

// Abandon moves the clock two days on, and has the sweep abandon at least one cart.
func (c Client) Abandon() {
	c.t.Helper()
	c.days.Add(2)
	marked, err := c.service.AbandonIdle(c.t.Context(), 24*time.Hour, 100)
	require.NoError(c.t, err)
	require.Positive(c.t, marked)
}

// Carts returns the default tenant's carts, of every status.
func (c Client) Carts() []cart.Summary {
	c.t.Helper()
	page, err := c.service.ListCarts(c.t.Context(), cart.Filter{})
	require.NoError(c.t, err)
	return page.Items
}

// Guest returns a client with no headers and no cookies.
func (c Client) Guest() Client {
	jar, err := cookiejar.New(nil)
	require.NoError(c.t, err)
	return Client{site: c.site, t: c.t, jar: jar}
}

// With returns a copy that also sends these header names and values.
func (c Client) With(headers ...string) Client {
	c.headers = slices.Concat(c.headers, headers)
	return c
}

// As returns a copy that is signed in.
func (c Client) As(identity httpapi.Identity) Client {
	bearer, err := json.Marshal(identity)
	require.NoError(c.t, err)
	return c.With("Authorization", "Bearer "+string(bearer))
}

// Customer is [Client.As] for a customer with no other claim.
func (c Client) Customer(id string) Client { return c.As(httpapi.Identity{CustomerID: id}) }

// Admin is [Client.As] for a caller with every permission.
func (c Client) Admin() Client { return c.As(httpapi.Identity{Permissions: httpapi.AllPermissions()}) }

// Do sends a request such as "GET /rest/cart". The parts of the body are joined.
func (c Client) Do(request string, body ...string) Reply {
	c.t.Helper()
	method, target, _ := strings.Cut(request, " ")
	sent := strings.Join(body, "")
	req, err := http.NewRequestWithContext(c.t.Context(), method, c.url+target, strings.NewReader(sent))
	require.NoError(c.t, err)
	for i := 0; i < len(c.headers); i += 2 {
		req.Header.Set(c.headers[i], c.headers[i+1])
	}
	res, err := (&http.Client{Jar: c.jar}).Do(req)
	require.NoError(c.t, err)
	defer func() { _ = res.Body.Close() }()
	text, err := io.ReadAll(res.Body)
	require.NoError(c.t, err)
	return Reply{t: c.t, request: request + " " + sent, Status: res.StatusCode, Header: res.Header, Body: string(text)}
}

// Native reads the client's cart through the native API, and asserts its data as [Reply.Has] does.
func (c Client) Native(want string, args ...any) Reply {
	c.t.Helper()
	return c.Do("GET /store/cart").Is(http.StatusOK).Has(`{"data":`+want+`}`, args...)
}

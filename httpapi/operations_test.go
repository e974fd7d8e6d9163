package httpapi_test

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/netip"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/httpapi"
	"github.com/cartwright/cartwright/storage/storagetest"
)

// gate stops one request inside the catalog.
type gate struct{ armed, arrived, open chan struct{} }

func newGate() *gate {
	return &gate{armed: make(chan struct{}, 1), arrived: make(chan struct{}), open: make(chan struct{})}
}

func (g *gate) pass(ctx context.Context) error {
	select {
	case <-g.armed:
	default:
		return nil
	}
	g.arrived <- struct{}{}
	select {
	case <-g.open:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

// hold returns once the request has reached the gate. release lets it through, and waits for its reply.
func (g *gate) hold(c *caller, request, body string) (release func() *reply) {
	g.armed <- struct{}{}
	replies := make(chan *reply, 1)
	go func() {
		r, err := c.try(request, body)
		assert.NoError(c.t, err)
		replies <- r
	}()
	<-g.arrived
	return func() *reply {
		g.open <- struct{}{}
		return <-replies
	}
}

// observed returns a setting that sends each request's observation to the channel.
func observed() (setting, chan httpapi.Observation) {
	seen := make(chan httpapi.Observation, 100)
	return configured(func(config *httpapi.Config) { config.Observe = func(o httpapi.Observation) { seen <- o } }), seen
}

func TestOverloadIsRefusedAndPasses(t *testing.T) {
	g := newGate()
	onBoth(t, func(t *testing.T, c *caller) {
		release := g.hold(c.guest(), addLine, `{"variantId":"mug"}`)
		for range 5 {
			assert.Equal(t, "1", c.do("GET /store/cart").fails(503, "SERVICE_UNAVAILABLE").header.Get("Retry-After"))
		}
		c.admin().do("GET /admin/carts").is(503)
		c.do("GET /healthz").is(200)
		c.do("GET /readyz").is(200)
		release().is(201)
		c.add("mug", 1)
		assert.Contains(t, c.logs.String(), `"level":"WARN"`)
		assert.NotContains(t, c.logs.String(), `"level":"ERROR"`)
	}, beforeCatalog(g.pass), configured(func(config *httpapi.Config) { config.MaxInFlight = 1 }))
}

func TestDeadline(t *testing.T) {
	hang := beforeCatalog(func(ctx context.Context) error {
		<-ctx.Done()
		return ctx.Err()
	})
	c := serve(t, storagetest.SQLite(t), hang, configured(func(config *httpapi.Config) { config.RequestTimeout = 50 * time.Millisecond }))
	c.do(addLine, `{"variantId":"mug"}`).fails(503, "SERVICE_UNAVAILABLE")
	c.admin().do("GET /admin/shop").is(200)

	conn := must(net.Dial("tcp", c.server.Listener.Addr().String()))
	defer func() { assert.NoError(t, conn.Close()) }()
	fmt.Fprintf(conn, "POST %s/store/cart/lines HTTP/1.1\r\nHost: shop\r\nContent-Length: 20\r\n\r\n{", prefix)
	res, err := http.ReadResponse(bufio.NewReader(conn), nil)
	require.NoError(t, err)
	defer res.Body.Close()
	assert.Equal(t, 408, res.StatusCode, "a body that never arrives")
}

func TestClientThatLeavesIsNoFault(t *testing.T) {
	ctx, leave := context.WithCancel(t.Context())
	observe, seen := observed()
	c := serve(t, storagetest.SQLite(t), observe, beforeCatalog(func(ctx context.Context) error {
		leave()
		<-ctx.Done()
		return ctx.Err()
	}))
	req := must(http.NewRequestWithContext(ctx, http.MethodPost, c.server.URL+prefix+"/store/cart/lines", strings.NewReader(`{"variantId":"mug"}`)))
	_, err := c.server.Client().Do(req) //nolint:bodyclose // There is no reply.
	require.ErrorIs(t, err, context.Canceled)
	assert.Equal(t, 499, (<-seen).Status)
}

func TestCausesAreLoggedAndNeverSent(t *testing.T) {
	var outage atomic.Pointer[string]
	failing := beforeCatalog(func(context.Context) error {
		if cause := outage.Load(); cause != nil {
			return errors.New(*cause)
		}
		return nil
	})
	onBoth(t, func(t *testing.T, c *caller) {
		c.add("mug", 1)
		outage.Store(new("pim-7 is down, looking up " + c.token))
		r := c.with("X-Request-Id", "trace-1").do(addLine, `{"variantId":"mug"}`).fails(503, "SERVICE_UNAVAILABLE").lacks("pim-7")
		assert.Equal(t, "1", r.header.Get("Retry-After"))
		outage.Store(nil)
		c.with("X-Request-Id", c.token).cart().has(`{"version":1}`)
		c.with("Authorization", "Bearer provider-is-down").do("GET /store/cart").is(503)
		c.do("DELETE /store/cart/lines/" + c.token).is(404)
		c.do("GET /" + c.token + "?token=" + c.token).is(404)

		c.server.Close() // waits for the last line
		logs := c.logs.String()
		assert.Regexp(t, `"level":"DEBUG".*"method":"POST","route":"/store/cart/lines","status":201`, logs)
		assert.Regexp(t, `"level":"ERROR".*"status":503.*"request_id":"trace-1".*pim-7 is down`, logs)
		assert.Regexp(t, `"level":"INFO".*"route":"/store/cart/lines/:lineId","status":404.*"code":"NOT_FOUND"`, logs)
		assert.NotContains(t, logs, c.token)
		assert.NotContains(t, logs, "provider-is-down")
	}, failing)
}

func TestPanicIsA500(t *testing.T) {
	c := serve(t, storagetest.SQLite(t), configured(func(config *httpapi.Config) {
		config.MaxInFlight = 1
		config.Authenticator = httpapi.AuthenticatorFunc(func(*http.Request) (*httpapi.Identity, error) { panic("out of keys") })
	}))
	for range 2 {
		c.do("GET /store/cart").fails(500, "INTERNAL_SERVER_ERROR").lacks("keys", "goroutine")
	}
	assert.Contains(t, c.logs.String(), "panic: out of keys")
}

func TestProbesFollowTheDatabase(t *testing.T) {
	storagetest.Each(t, func(t *testing.T, db *storagetest.DB) {
		c := serve(t, db)
		c.with("Authorization", "Bearer bad").do("GET /readyz").is(200).has(`{"status":"ok"}`)
		c.do("HEAD /healthz").is(200)
		require.NoError(t, db.Close())
		c.do("GET /readyz").fails(503, "SERVICE_UNAVAILABLE").lacks("sql")
		c.do("GET /store/cart").fails(503, "SERVICE_UNAVAILABLE").lacks("sql")
		c.do("GET /healthz").is(200)
	})
}

func TestHeadersOfEveryReply(t *testing.T) {
	c := serve(t, storagetest.SQLite(t)).with("Origin", "https://shop.example", "X-Request-Id", "not plain")
	ids := map[string]bool{}
	for _, request := range []string{"GET /store/cart", "GET /admin/carts", "GET /nothing", "GET /healthz"} {
		header := c.do(request).header
		assert.Equal(t, "no-store", header.Get("Cache-Control"))
		assert.Equal(t, "nosniff", header.Get("X-Content-Type-Options"))
		assert.Empty(t, header.Get("Access-Control-Allow-Origin"))
		assert.Regexp(t, `^[0-9a-f]{16}$`, header.Get("X-Request-Id"))
		ids[header.Get("X-Request-Id")] = true
	}
	assert.Len(t, ids, 4)
}

func TestCORS(t *testing.T) {
	c := serve(t, storagetest.SQLite(t), configured(func(config *httpapi.Config) {
		config.CORSOrigins = []string{"https://shop.example", "https://*.preview.example"}
	}))
	for origin, allowed := range map[string]bool{
		"https://shop.example": true, "https://pr1.preview.example": true, "http://shop.example": false, "https://shop.example.other.example": false,
	} {
		page := c.with("Origin", origin)
		preflight := page.with("Access-Control-Request-Method", "PATCH", "Access-Control-Request-Headers", "authorization,x-cart-token").
			do("OPTIONS /store/cart").is(204)
		for _, r := range []*reply{preflight, page.cart(), page.apply("nothing")} {
			assert.Equal(t, allowed, r.header.Get("Access-Control-Allow-Origin") == origin, "%s %s", origin, r.request)
			assert.Equal(t, allowed && r != preflight, strings.Contains(r.header.Get("Access-Control-Expose-Headers"), "X-Cart-Token"))
			assert.Empty(t, r.header.Get("Access-Control-Allow-Credentials"))
		}
	}
}

func TestObservationsHaveBoundedLabels(t *testing.T) {
	observe, seen := observed()
	c := serve(t, storagetest.SQLite(t), observe)
	for request, want := range map[string]httpapi.Observation{
		"GET /store/cart":              {Method: "GET", Route: "/store/cart", Status: 200},
		"DELETE /store/cart/coupons/x": {Method: "DELETE", Route: "/store/cart/coupons/:code", Status: 404},
		"BREW /tea":                    {Method: "OTHER", Status: 404},
	} {
		c.do(request)
		got := <-seen
		assert.Positive(t, got.Duration)
		want.Duration = got.Duration
		assert.Equal(t, want, got)
	}
}

func TestBadConfigNamesItsField(t *testing.T) {
	good := serve(t, storagetest.SQLite(t)).config
	for _, row := range []struct {
		field  string
		change func(*httpapi.Config)
	}{
		{"Service", func(c *httpapi.Config) { c.Service = nil }},
		{"RateLimit", func(c *httpapi.Config) { c.RateLimit = -1 }},
		{"RequestTimeout", func(c *httpapi.Config) { c.RequestTimeout = -time.Second }},
		{"MaxImportBytes", func(c *httpapi.Config) { c.MaxImportBytes = 256<<20 + 1 }},
		{"TrustedProxies", func(c *httpapi.Config) { c.TrustedProxies = []netip.Prefix{{}} }},
		{"CORSOrigins", func(c *httpapi.Config) { c.CORSOrigins = []string{"https://shop.example/"} }},
		{"CORSOrigins", func(c *httpapi.Config) { c.CORSOrigins = []string{"shop.example"} }},
		{"Dialects", func(c *httpapi.Config) { c.Dialects = []httpapi.Dialect{nil} }},
		{"Dialects", func(c *httpapi.Config) { c.Dialects = []httpapi.Dialect{terse{}, terse{}} }},
	} {
		config := good
		row.change(&config)
		_, err := httpapi.New(config)
		require.ErrorIs(t, err, cart.ErrValidation)
		assert.Equal(t, row.field, cart.AsError(err).Fields[0].Path)
	}
}

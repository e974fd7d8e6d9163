package httpapi_test

import (
	"fmt"
	"net/netip"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/cartwright/cartwright/httpapi"
	"github.com/cartwright/cartwright/storage/storagetest"
)

func TestRateLimit(t *testing.T) {
	c := serve(t, storagetest.SQLite(t), configured(func(config *httpapi.Config) { config.RateLimit = 3 }))
	for range 3 {
		c.add("mug", 1)
	}
	refused := c.do(addLine, `{"variantId":"mug"}`).fails(429, "TOO_MANY_REQUESTS").at("details", `{"limit":3}`)
	assert.Equal(t, "20", refused.header.Get("Retry-After"))
	assert.Equal(t, c.token, refused.header.Get("x-cart-token"))
	c.with("X-Forwarded-For", "192.0.2.1").do("GET /store/cart").is(429)
	c.admin().do("GET /admin/carts").is(200)
	c.do("GET /healthz").is(200)

	c.advance(19 * time.Second)
	c.do("GET /store/cart").is(429)
	c.advance(time.Second)
	c.cart().has(`{"version":3}`)
	c.do("GET /store/cart").is(429)
}

func TestWhoCountsAsOneClient(t *testing.T) {
	c := serve(t, storagetest.SQLite(t), configured(func(config *httpapi.Config) {
		config.RateLimit = 1
		config.TrustedProxies = []netip.Prefix{netip.MustParsePrefix("127.0.0.0/8"), netip.MustParsePrefix("10.0.0.0/8")}
	}))
	for _, row := range []struct {
		first, second string
		same          bool
	}{
		{"192.0.2.1", "192.0.2.2", false},
		{"192.0.2.1", "198.51.100.7, 192.0.2.1", true},
		{"192.0.2.1", "192.0.2.1, 10.0.0.5", true},
		{"192.0.2.1, 10.0.0.5", "192.0.2.2, 10.0.0.5", false},
		{"192.0.2.1:4000", "::ffff:192.0.2.1", true},
		{"2001:db8:0:1::1", "[2001:db8:0:1:ffff::2]:443", true},
		{"2001:db8:0:1::1", "2001:db8:0:2::1", false},
		{"", "192.0.2.1, unknown", true},
	} {
		c.advance(time.Minute)
		c.with("X-Forwarded-For", row.first).do("GET /session").is(200)
		assert.Equal(t, row.same, c.with("X-Forwarded-For", row.second).do("GET /session").status == 429, "%v", row)
	}
}

func TestCouponGuesses(t *testing.T) {
	onBoth(t, func(t *testing.T, c *caller) {
		c.add("mug", 1)
		for range 6 {
			c.apply("TEN").is(200)
			c.apply("OLD").fails(409, "EXPIRED")
		}
		guess := func(n int) *reply {
			return c.do("POST /store/cart/batch", operations(n, `{"op":"applyCoupon","code":"GUESS%d"}`))
		}
		guess(6).is(400).at("details", `{"limit":5}`)
		guess(3).fails(409, "DISCOUNT_NOT_VALID")
		guess(3).fails(429, "TOO_MANY_REQUESTS")
		c.apply("X").fails(409, "DISCOUNT_NOT_VALID")
		c.guest().apply("Y").fails(409, "DISCOUNT_NOT_VALID")
		assert.Equal(t, "12", c.apply("A/B").fails(429, "TOO_MANY_REQUESTS").header.Get("Retry-After"))
		c.do("POST /store/cart/batch", `{"operations":[{"op":"removeCoupon","code":"TEN"}]}`).is(200).has(`{"appliedCoupons":[]}`)

		c.advance(12 * time.Second)
		c.apply("A/B").is(200)
	}, configured(func(config *httpapi.Config) { config.CouponGuessLimit = 5 }))
}

func TestCouponGuessLimitFollowsTheRateLimit(t *testing.T) {
	db := storagetest.SQLite(t)
	for rateLimit, last := range map[int]int{0: 409, 1200: 429} {
		c := serve(t, db, configured(func(config *httpapi.Config) { config.RateLimit = rateLimit }))
		for i := range 30 {
			c.apply(fmt.Sprint("GUESS", i)).is(409)
		}
		c.apply("LAST").is(last)
	}
}

func TestParallelGuessesCountBeforeTheyFail(t *testing.T) {
	g := newGate()
	c := serve(t, storagetest.SQLite(t), beforeCatalog(g.pass), configured(func(config *httpapi.Config) { config.CouponGuessLimit = 1 }))
	c.add("mug", 1)
	release := g.hold(c, "POST /store/cart/coupons", `{"code":"TEN"}`)
	c.guest().apply("GUESS").is(429)
	release().is(200)
	c.guest().apply("GUESS").is(409)
}

package httpapi

import (
	"cmp"
	"context"
	"log/slog"
	"net/netip"
	"slices"
	"time"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/cart/analytics"
	"github.com/cartwright/cartwright/cart/events"
	"github.com/cartwright/cartwright/httpapi/internal/edge"
	"github.com/cartwright/cartwright/ports"
)

// Config describes a handler. Only Service is required.
type Config struct {
	Service *cart.Service
	// Authenticator says who is calling. Without one, only guests get in, and any bearer is 401.
	Authenticator Authenticator

	// Shop serves /admin/shop, Analytics the cart-analytics routes and Events /admin/cart-events. Without
	// one, its routes are 404.
	Shop      *ports.Shop
	Analytics *analytics.Reports
	Events    *events.Stream
	// Dialects are other cart APIs to serve over the same carts, from the packages under compat.
	Dialects []Dialect

	// CheckoutRequiresLogin answers a guest's prepare-checkout with 401, so that guests cannot tie up stock.
	CheckoutRequiresLogin bool

	// RateLimit is how many storefront requests a client address may make in a minute. Zero is no limit.
	// Each handler counts for itself.
	RateLimit int
	// CouponGuessLimit is how many unknown coupon codes a client address may try in a minute. Zero is 30 if
	// RateLimit is set, and no limit if it is not.
	CouponGuessLimit int
	// TrustedProxies are the peers whose X-Forwarded-For names the client.
	TrustedProxies []netip.Prefix
	// CORSOrigins are the origins whose pages may call, such as "https://shop.example",
	// "https://*.shop.example" or "*". Without any, no CORS header is sent.
	CORSOrigins []string

	// MaxInFlight is how many requests are served at once. Any more get 503 without waiting. Zero is 1,024.
	MaxInFlight int
	// RequestTimeout bounds a request, the arrival of its body included. Zero is 15 seconds.
	RequestTimeout time.Duration
	// MaxBodyBytes bounds a request's body. Zero is 1 MiB.
	MaxBodyBytes int64
	// ImportTimeout replaces RequestTimeout for the shop's import and export. Zero is 10 minutes.
	ImportTimeout time.Duration
	// MaxImportBytes replaces MaxBodyBytes for an import. Zero is 256 MiB, which is also the most.
	MaxImportBytes int64

	// Ready decides /readyz, as a store's Ping can. Without it the handler is always ready.
	Ready func(context.Context) error
	// Observe is called after each request, on its goroutine.
	Observe func(Observation)
	// Logger gets a line for each request: successes at debug level, refusals at info and faults at error.
	// No line holds a cart token or a bearer. Nil is [slog.Default].
	Logger *slog.Logger
	// Now is the clock of the rate limits. Nil is [time.Now].
	Now func() time.Time
}

// Dialect is another cart API, with its own paths and shapes. It gets the handler's authentication, tenants,
// limits, logs and metrics. Only the packages under compat can implement it.
type Dialect interface {
	// API returns the dialect's routes.
	API() edge.API
}

const (
	defaultCouponGuessLimit = 30
	defaultMaxInFlight      = 1024
	defaultRequestTimeout   = 15 * time.Second
	defaultMaxBodyBytes     = 1 << 20
	defaultImportTimeout    = 10 * time.Minute
)

func (c *Config) validate() error {
	if c.Service == nil {
		return cart.Invalid("Service", "is required")
	}
	for _, setting := range []struct {
		name  string
		value int64
	}{
		{"RateLimit", int64(c.RateLimit)}, {"CouponGuessLimit", int64(c.CouponGuessLimit)},
		{"MaxInFlight", int64(c.MaxInFlight)}, {"RequestTimeout", int64(c.RequestTimeout)},
		{"MaxBodyBytes", c.MaxBodyBytes}, {"ImportTimeout", int64(c.ImportTimeout)}, {"MaxImportBytes", c.MaxImportBytes},
	} {
		if setting.value < 0 {
			return cart.Invalid(setting.name, "must not be negative")
		}
	}
	if c.MaxImportBytes > ports.MaxImportSize {
		return cart.Invalid("MaxImportBytes", "must not be above %d", ports.MaxImportSize)
	}
	for _, proxies := range c.TrustedProxies {
		if !proxies.IsValid() {
			return cart.Invalid("TrustedProxies", "must hold only valid prefixes")
		}
	}
	if slices.Contains(c.Dialects, nil) {
		return cart.Invalid("Dialects", "must not hold nil")
	}
	return checkOrigins(c.CORSOrigins)
}

func (c *Config) edgeConfig() edge.Config {
	config := edge.Config{
		Service:          c.Service,
		Authenticate:     callerOf(c.Authenticator),
		RateLimit:        c.RateLimit,
		CouponGuessLimit: c.CouponGuessLimit,
		TrustedProxies:   c.TrustedProxies,
		MaxInFlight:      cmp.Or(c.MaxInFlight, defaultMaxInFlight),
		Normal:           edge.Bounds{Timeout: cmp.Or(c.RequestTimeout, defaultRequestTimeout), BodyBytes: cmp.Or(c.MaxBodyBytes, defaultMaxBodyBytes)},
		Bulk:             edge.Bounds{Timeout: cmp.Or(c.ImportTimeout, defaultImportTimeout), BodyBytes: cmp.Or(c.MaxImportBytes, ports.MaxImportSize)},
		Logger:           cmp.Or(c.Logger, slog.Default()),
		Now:              c.Now,
	}
	if c.RateLimit > 0 {
		config.CouponGuessLimit = cmp.Or(c.CouponGuessLimit, defaultCouponGuessLimit)
	}
	if c.Now == nil {
		config.Now = time.Now
	}
	if observe := c.Observe; observe != nil {
		config.Observe = func(method, route string, status int, took time.Duration) {
			observe(Observation{Method: method, Route: route, Status: status, Duration: took})
		}
	}
	return config
}

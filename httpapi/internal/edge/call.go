package edge

import (
	"context"
	"net/http"
	"strconv"
	"time"

	"github.com/julienschmidt/httprouter"

	"github.com/cartwright/cartwright/cart"
)

// The request headers that every API reads, in canonical form.
const (
	HeaderCartToken      = "X-Cart-Token"
	HeaderCartVersion    = "X-Cart-Version"
	HeaderIdempotencyKey = "Idempotency-Key"
	HeaderPlatform       = "X-Platform"
	HeaderPriceList      = "X-Price-List"
	HeaderRequestID      = "X-Request-Id"
	HeaderTenant         = "X-Tenant"
)

// Call is one request that has passed the server's checks. Its path parameters and the headers above are
// valid text.
type Call struct {
	// Request has the call's deadline. Read its body only through the call.
	Request *http.Request
	// Caller is nil for a guest.
	Caller *Caller
	// Tenant is the tenant's id, and Service works in it.
	Tenant  string
	Service *cart.Service

	server  *Server
	api     *API
	route   *Route
	writer  http.ResponseWriter
	params  httprouter.Params
	id      string
	started time.Time
}

// Context ends when the client leaves or time runs out.
func (c *Call) Context() context.Context { return c.Request.Context() }

// Param returns a path parameter, decoded.
func (c *Call) Param(name string) string { return c.params.ByName(name) }

// ReplyHeader returns the headers of the reply, which are sent with a failure too.
func (c *Call) ReplyHeader() http.Header { return c.writer.Header() }

// Shopper returns who the call is for, from the caller and the x-cart-token, x-platform and x-price-list
// headers.
func (c *Call) Shopper() cart.Shopper { return ShopperOf(c.Request, c.Caller) }

// ShopperOf is [Call.Shopper] for any request.
func ShopperOf(r *http.Request, caller *Caller) cart.Shopper {
	shopper := cart.Shopper{
		Token:              r.Header.Get(HeaderCartToken),
		Platform:           cart.Platform(r.Header.Get(HeaderPlatform)),
		RequestedPriceList: r.Header.Get(HeaderPriceList),
	}
	if caller != nil {
		shopper.CustomerID, shopper.PriceList, shopper.TaxExempt = caller.CustomerID, caller.PriceList, caller.TaxExempt
	}
	return shopper
}

// Conditions returns the options that the Idempotency-Key and x-cart-version headers put on a change.
func (c *Call) Conditions() ([]cart.Option, error) {
	var opts []cart.Option
	if key := c.header(HeaderIdempotencyKey); key != "" {
		opts = append(opts, cart.IdempotencyKey(key))
	}
	if values := c.Request.Header[HeaderCartVersion]; len(values) > 0 {
		version, err := strconv.ParseInt(values[0], 10, 64)
		if err != nil || version < 0 {
			return nil, cart.Invalid("x-cart-version", "must be a whole number, 0 or more")
		}
		opts = append(opts, cart.IfVersion(version))
	}
	return opts, nil
}

// header takes a canonical name, and so skips the work of [http.Header.Get].
func (c *Call) header(name string) string {
	if values := c.Request.Header[name]; len(values) > 0 {
		return values[0]
	}
	return ""
}

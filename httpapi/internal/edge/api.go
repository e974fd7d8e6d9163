// Package edge is all that the native API and the dialects have in common: routing, limits, authentication,
// tenants, input checks, the status of an error, logs and metrics.
//
// Start with [API]. A dialect is one of those: its routes, each a function from a [Call] to a [Reply], and
// the shape of its errors. [NewServer] serves any number of them side by side.
package edge

import (
	"slices"

	"github.com/cartwright/cartwright/cart"
)

// API is a set of routes that share a shape of error.
type API struct {
	Routes []Route
	// Roots are the paths at and below which an unknown route or method is this API's to refuse, such as
	// "/api/v1/cart". Any other is refused by the server's first API.
	Roots []string
	// Refuse renders a failure, whether a handler returned it or the server refused the request first. In
	// that case the call has no Caller or Service yet.
	Refuse func(*Call, Failure) Reply
}

// Route is one method on one path.
type Route struct {
	// Path is an httprouter pattern. It is matched exactly, letter case included.
	Method, Path string
	Class        Class
	// Guard may refuse the caller before Handle runs. Nil lets everyone in.
	Guard Guard
	// AnyTenant lets a request without x-tenant take its caller's tenant in place of the default one.
	AnyTenant bool
	// Handle's error goes to [API.Refuse]. One that is no [*cart.Error] is logged, and answered with 503.
	Handle func(*Call) (Reply, error)
}

// Class says which of the server's checks a route gets.
type Class int

// The classes.
const (
	// Storefront routes are rate limited by client address.
	Storefront Class = iota
	// BackOffice routes are not.
	BackOffice
	// Bulk routes are back-office routes with the larger limits on time and body size.
	Bulk
	// Public routes have no caller or tenant, answer HEAD too, and are served even under overload.
	Public
)

// Reply is what a handler answers.
type Reply struct {
	Status int
	// Body is sent as JSON, or as it is if it is a []byte. Nil is no body.
	Body any
	// ContentType defaults to JSON.
	ContentType string
}

// Caller is an authenticated caller, as httpapi.Identity describes one.
type Caller struct {
	CustomerID, Name, Tenant, PriceList, VendorID string
	TaxExempt                                     bool
	Permissions                                   []string
}

// Guard returns why a caller may not use a route, or nil. The caller is nil for a guest.
type Guard func(*Caller) error

// Customer is a [Guard] that needs a signed-in customer.
func Customer(caller *Caller) error {
	if caller == nil || caller.CustomerID == "" {
		return signInFirst()
	}
	return nil
}

// Vendor is a [Guard] that needs a caller who acts for a vendor.
func Vendor(caller *Caller) error {
	switch {
	case caller == nil:
		return signInFirst()
	case caller.VendorID == "":
		return Errorf(ErrVendorRequired, "This route needs a session with an active vendor.")
	}
	return nil
}

// Needs returns a [Guard] that needs a permission.
func Needs[P ~string](permission P) Guard {
	return func(caller *Caller) error {
		switch {
		case caller == nil:
			return signInFirst()
		case !slices.Contains(caller.Permissions, string(permission)):
			return Errorf(cart.ErrForbidden, "This route needs the permission %s.", permission)
		}
		return nil
	}
}

func signInFirst() error { return Errorf(cart.ErrUnauthorized, "Sign in first.") }

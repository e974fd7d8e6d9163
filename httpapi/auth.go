package httpapi

import (
	"net/http"
	"slices"
	"strings"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/httpapi/internal/edge"
)

// Authenticator says who is behind a request. It must be safe for concurrent use.
type Authenticator interface {
	// Authenticate returns nil, nil for a request without credentials. Credentials that are bad or expired
	// are an error that is [cart.ErrUnauthorized], never a guest: the reply is 401, with the Message of a
	// [*cart.Error] if it is one. [cart.ErrForbidden] is 403 in the same way. Any other error means that they
	// could not be checked, and is 503.
	Authenticate(r *http.Request) (*Identity, error)
}

// AuthenticatorFunc is a function that serves as an [Authenticator].
type AuthenticatorFunc func(r *http.Request) (*Identity, error)

// Authenticate implements [Authenticator].
func (f AuthenticatorFunc) Authenticate(r *http.Request) (*Identity, error) { return f(r) }

// Identity is what the host vouches for about a caller. The handler never changes one, so it may be cached.
type Identity struct {
	// CustomerID is whose cart and lists the caller gets. Without one, the caller shops as a guest.
	CustomerID string
	// Name is for display only.
	Name string
	// Tenant is the only tenant that the caller may use. Empty is [cart.DefaultTenant].
	Tenant string
	// PriceList and TaxExempt are as in [cart.Shopper].
	PriceList string
	TaxExempt bool
	// Permissions open the /admin routes.
	Permissions []Permission
	// VendorID is the vendor that the caller acts for. It opens the /vendor routes.
	VendorID string
}

// Can reports whether the identity holds a permission. A nil identity holds none.
func (id *Identity) Can(permission Permission) bool {
	return id != nil && slices.Contains(id.Permissions, permission)
}

// Permission is the right to use a group of /admin routes. None implies another.
type Permission string

// The permissions.
const (
	// PermissionCartView reads carts, events and analytics.
	PermissionCartView Permission = "cart:view"
	// PermissionCartManage prepares, converts and discards carts, releases holds and erases customers.
	PermissionCartManage Permission = "cart:manage"
	// PermissionShopManage reads and changes the shop's data.
	PermissionShopManage Permission = "shop:manage"
)

// AllPermissions returns every permission, which is what an administrator holds.
func AllPermissions() []Permission {
	return []Permission{PermissionCartView, PermissionCartManage, PermissionShopManage}
}

func callerOf(authenticator Authenticator) func(*http.Request) (*edge.Caller, error) {
	if authenticator == nil {
		authenticator = AuthenticatorFunc(guestsOnly)
	}
	return func(r *http.Request) (*edge.Caller, error) {
		id, err := authenticator.Authenticate(r)
		return id.caller(), err
	}
}

func (id *Identity) caller() *edge.Caller {
	if id == nil {
		return nil
	}
	caller := &edge.Caller{
		CustomerID: id.CustomerID, Name: id.Name, Tenant: id.Tenant,
		PriceList: id.PriceList, TaxExempt: id.TaxExempt, VendorID: id.VendorID,
	}
	for _, permission := range id.Permissions {
		caller.Permissions = append(caller.Permissions, string(permission))
	}
	return caller
}

func guestsOnly(r *http.Request) (*Identity, error) {
	if scheme, _, _ := strings.Cut(r.Header.Get("Authorization"), " "); strings.EqualFold(scheme, "Bearer") {
		return nil, edge.Errorf(cart.ErrUnauthorized, "This server has no way to verify a bearer, so it takes only guests.")
	}
	return nil, nil
}

package httpapi

import (
	"net/http"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/httpapi/internal/edge"
)

// ShopperOf returns the shopper that the storefront routes would see in a request, for a route of the host's own,
// such as one that places an order. The identity is nil for a guest.
func ShopperOf(r *http.Request, id *Identity) cart.Shopper { return edge.ShopperOf(r, id.caller()) }

// StatusOf returns the status with which the API answers an error: 200 for nil, and 503 for one that has no
// [cart.Code].
func StatusOf(err error) int {
	if err == nil {
		return http.StatusOK
	}
	return edge.FailureOf(err).Status
}

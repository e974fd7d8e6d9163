package httpapi

import (
	"net/http"

	"github.com/cartwright/cartwright/httpapi/internal/edge"
)

func vendorRoutes() []edge.Route {
	return []edge.Route{
		backOffice(http.MethodGet, "/vendor/carts", edge.Vendor, listVendorCarts),
		backOffice(http.MethodGet, "/vendor/carts/:id", edge.Vendor, getVendorCart),
	}
}

func listVendorCarts(c *edge.Call) (edge.Reply, error) {
	filter, err := readFilter(c)
	if err != nil {
		return edge.Reply{}, err
	}
	page, err := c.Service.ListVendorCarts(c.Context(), c.Caller.VendorID, filter)
	return paged(page, wireEach(page.Items, wireVendorSummary)), err
}

func getVendorCart(c *edge.Call) (edge.Reply, error) {
	view, err := c.Service.GetVendorCart(c.Context(), c.Caller.VendorID, c.Param("id"))
	if err != nil {
		return edge.Reply{}, err
	}
	return ok(wireVendorView(view), nil)
}

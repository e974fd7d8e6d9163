package httpapi

import (
	"net/http"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/httpapi/internal/edge"
)

func adminRoutes() []edge.Route {
	view, manage := edge.Needs(PermissionCartView), edge.Needs(PermissionCartManage)
	return []edge.Route{
		backOffice(http.MethodGet, "/admin/carts", view, listCarts),
		backOffice(http.MethodGet, "/admin/carts/:id", view, getCart),
		backOffice(http.MethodDelete, "/admin/carts/:id", manage, discardCart),
		backOffice(http.MethodPost, "/admin/carts/:id/release-reservations", manage, releaseHold),
		backOffice(http.MethodPost, "/admin/carts/:id/prepare-checkout", manage, prepareCheckout),
		backOffice(http.MethodPost, "/admin/carts/:id/convert", manage, convertCart),
		backOffice(http.MethodDelete, "/admin/cart-customers/:customerId", manage, eraseCustomer),
	}
}

func readFilter(c *edge.Call) (cart.Filter, error) {
	query := c.Query()
	filter := cart.Filter{
		Status:      cart.Status(query.Text("status")),
		CustomerID:  query.Text("customerId"),
		VendorID:    query.Text("vendorId"),
		ActiveSince: query.Time("activeSince"),
		Limit:       query.Int("limit", 1),
		Offset:      query.Int("offset", 0),
	}
	return filter, query.Err()
}

func listCarts(c *edge.Call) (edge.Reply, error) {
	filter, err := readFilter(c)
	if err != nil {
		return edge.Reply{}, err
	}
	page, err := c.Service.ListCarts(c.Context(), filter)
	return paged(page, wireEach(page.Items, wireSummary)), err
}

func getCart(c *edge.Call) (edge.Reply, error) {
	view, err := c.Service.GetCart(c.Context(), c.Param("id"))
	if err != nil {
		return edge.Reply{}, err
	}
	return ok(wireCart(view), nil)
}

func discardCart(c *edge.Call) (edge.Reply, error) {
	return noContent(c.Service.Discard(c.Context(), c.Param("id")))
}

func releaseHold(c *edge.Call) (edge.Reply, error) {
	var data struct {
		ReleasedBatches int `json:"releasedBatches"`
	}
	released, err := c.Service.ReleaseHold(c.Context(), c.Param("id"))
	if released {
		data.ReleasedBatches = 1
	}
	return ok(data, err)
}

func prepareCheckout(c *edge.Call) (edge.Reply, error) {
	var body checkoutBody
	opts, err := readChange(c, &body)
	if err != nil {
		return edge.Reply{}, err
	}
	prepared, err := c.Service.PrepareCheckout(c.Context(), c.Param("id"), body.expect(opts)...)
	if err != nil {
		return edge.Reply{}, err
	}
	return ok(wireCheckout(prepared), nil)
}

func convertCart(c *edge.Call) (edge.Reply, error) {
	var body convertBody
	opts, err := readChange(c, &body)
	if err != nil {
		return edge.Reply{}, err
	}
	opts = append(body.expect(opts), cart.AsPrepared(body.ReservationBatchID))
	if err := c.Service.MarkConverted(c.Context(), c.Param("id"), body.OrderID, opts...); err != nil {
		return edge.Reply{}, err
	}
	return getCart(c)
}

func eraseCustomer(c *edge.Call) (edge.Reply, error) {
	return noContent(c.Service.EraseCustomer(c.Context(), c.Param("customerId")))
}

package httpapi

import (
	"net/http"

	"github.com/cartwright/cartwright/cart/events"
	"github.com/cartwright/cartwright/httpapi/internal/edge"
)

func eventRoutes(stream *events.Stream) []edge.Route {
	if stream == nil {
		return nil
	}
	return []edge.Route{backOffice(http.MethodGet, "/admin/cart-events", edge.Needs(PermissionCartView), listEvents(stream))}
}

type cursorMetadata struct {
	Next    string `json:"next"`
	Limit   int    `json:"limit"`
	HasMore bool   `json:"hasMore"`
}

func listEvents(stream *events.Stream) handler {
	return func(c *edge.Call) (edge.Reply, error) {
		values := c.Query()
		query := events.Query{Tenant: c.Tenant, CartID: values.Text("cartId"), After: values.Text("after"), Limit: values.Int("limit", 1)}
		if err := checkTenantQuery(c, values); err != nil {
			return edge.Reply{}, err
		}
		page, err := stream.Page(c.Context(), query)
		return success(http.StatusOK, page.Events, cursorMetadata{page.Next, page.Limit, page.HasMore}), err
	}
}

package httpapi

import (
	"encoding/json"
	"io"
	"net/http"
	"slices"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/httpapi/internal/edge"
	"github.com/cartwright/cartwright/ports"
)

func shopRoutes(shop *ports.Shop) []edge.Route {
	if shop == nil {
		return nil
	}
	api, manage := shopAPI{shop}, edge.Needs(PermissionShopManage)
	return slices.Concat(
		[]edge.Route{
			{Method: http.MethodGet, Path: "/admin/shop", Class: edge.Bulk, Guard: manage, Handle: api.export},
			{Method: http.MethodPost, Path: "/admin/shop/import", Class: edge.Bulk, Guard: manage, Handle: api.importFile},
			backOffice(http.MethodPost, "/admin/shop/variants/:id/stock", manage, api.adjustStock),
		},
		collection[ports.Vendor]{shop}.routes("/admin/shop/vendors", manage),
		collection[ports.Variant]{shop}.routes("/admin/shop/variants", manage),
		collection[ports.Discount]{shop}.routes("/admin/shop/discounts", manage),
		collection[ports.GiftRule]{shop}.routes("/admin/shop/gift-rules", manage),
		collection[ports.Offer]{shop}.routes("/admin/shop/offers", manage),
		collection[ports.PriceList]{shop}.routes("/admin/shop/price-lists", manage),
	)
}

type shopAPI struct{ shop *ports.Shop }

func (a shopAPI) export(c *edge.Call) (edge.Reply, error) {
	return ok(a.shop.Export(c.Context(), c.Tenant))
}

func (a shopAPI) importFile(c *edge.Call) (edge.Reply, error) {
	query := c.Query()
	query.Only("dryRun", "currency", "decimal", "encoding") // A misspelt dryRun must not import.
	options := ports.ImportOptions{
		Tenant:   c.Tenant,
		DryRun:   query.Bool("dryRun"),
		Currency: query.Text("currency"),
		Decimal:  query.Text("decimal"),
		Encoding: query.Text("encoding"),
	}
	if err := query.Err(); err != nil {
		return edge.Reply{}, err
	}
	var report ports.ImportReport
	err := c.Upload(func(file io.Reader) (err error) {
		report, err = a.shop.Import(c.Context(), file, options)
		return err
	})
	return ok(report, err)
}

func (a shopAPI) adjustStock(c *edge.Call) (edge.Reply, error) {
	var body struct {
		Delta *int64 `json:"delta"`
	}
	if err := c.Decode(&body); err != nil {
		return edge.Reply{}, err
	}
	if body.Delta == nil {
		return edge.Reply{}, cart.Invalid("delta", "is required")
	}
	return ok(a.shop.AdjustStock(c.Context(), c.Tenant, c.Param("id"), *body.Delta))
}

type collection[T ports.Entity] struct{ shop *ports.Shop }

func (a collection[T]) routes(path string, guard edge.Guard) []edge.Route {
	return []edge.Route{
		backOffice(http.MethodGet, path, guard, a.list),
		backOffice(http.MethodGet, path+"/:id", guard, a.get),
		backOffice(http.MethodPut, path+"/:id", guard, a.put),
		backOffice(http.MethodDelete, path+"/:id", guard, a.remove),
	}
}

func (a collection[T]) list(c *edge.Call) (edge.Reply, error) {
	query := c.Query()
	options := ports.ListOptions{Search: query.Text("search"), Limit: query.Int("limit", 1), Offset: query.Int("offset", 0)}
	if err := query.Err(); err != nil {
		return edge.Reply{}, err
	}
	page, err := ports.List[T](c.Context(), a.shop, c.Tenant, options)
	return paged(page, page.Items), err
}

func (a collection[T]) get(c *edge.Call) (edge.Reply, error) {
	return ok(ports.Get[T](c.Context(), a.shop, c.Tenant, c.Param("id")))
}

// put answers 200 for a new entity too, so that a repeat looks the same.
func (a collection[T]) put(c *edge.Call) (edge.Reply, error) {
	var body json.RawMessage
	if err := c.Decode(&body); err != nil {
		return edge.Reply{}, err
	}
	entity, _, err := ports.Put[T](c.Context(), a.shop, c.Tenant, c.Param("id"), body)
	return ok(entity, err)
}

func (a collection[T]) remove(c *edge.Call) (edge.Reply, error) {
	return noContent(ports.Delete[T](c.Context(), a.shop, c.Tenant, c.Param("id")))
}

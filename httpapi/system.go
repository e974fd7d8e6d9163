package httpapi

import (
	"cmp"
	"context"
	_ "embed" // for the OpenAPI document
	"net/http"

	"github.com/bojanz/currency"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/httpapi/internal/edge"
)

//go:embed openapi.json
var openAPI []byte

func systemRoutes(ready func(context.Context) error) []edge.Route {
	return []edge.Route{
		{Method: http.MethodGet, Path: "/session", AnyTenant: true, Handle: getSession},
		{Method: http.MethodGet, Path: "/healthz", Class: edge.Public, Handle: probe(nil)},
		{Method: http.MethodGet, Path: "/readyz", Class: edge.Public, Handle: probe(ready)},
		{Method: http.MethodGet, Path: "/openapi.json", Class: edge.Public, Handle: getOpenAPI},
	}
}

type sessionJSON struct {
	Tenant         string   `json:"tenant"`
	Currency       string   `json:"currency"`
	CurrencyDigits uint8    `json:"currencyDigits"`
	CustomerID     *string  `json:"customerId"`
	Name           *string  `json:"name"`
	Permissions    []string `json:"permissions"`
	VendorID       *string  `json:"vendorId"`
}

func getSession(c *edge.Call) (edge.Reply, error) {
	tenant, err := c.Service.Tenant(c.Context())
	if err != nil {
		return edge.Reply{}, err
	}
	caller := cmp.Or(c.Caller, &edge.Caller{})
	digits, _ := currency.GetDigits(tenant.Currency)
	return ok(sessionJSON{
		Tenant: c.Tenant, Currency: tenant.Currency, CurrencyDigits: digits,
		CustomerID: orNull(&caller.CustomerID), Name: orNull(&caller.Name), VendorID: orNull(&caller.VendorID),
		Permissions: append([]string{}, caller.Permissions...),
	}, nil)
}

func probe(check func(context.Context) error) handler {
	return func(c *edge.Call) (edge.Reply, error) {
		if check != nil {
			if err := check(c.Context()); err != nil {
				return edge.Reply{}, &cart.Error{Code: cart.ErrUnavailable, Message: "The service is not ready.", Cause: err}
			}
		}
		return ok(struct {
			Status string `json:"status"`
		}{"ok"}, nil)
	}
}

func getOpenAPI(*edge.Call) (edge.Reply, error) {
	return edge.Reply{Status: http.StatusOK, Body: openAPI}, nil
}

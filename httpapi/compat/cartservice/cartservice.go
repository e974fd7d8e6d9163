// Package cartservice serves the Cart Service API, under /api/v1/Cart, over the same carts as the native API. Put
// [New] in [httpapi.Config.Dialects]. docs/compatibility.md lists the routes and where they differ.
//
// Its clients name items by SKU, so the service's catalog must be a [cart.SKUFinder].
package cartservice

import (
	"net/http"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/httpapi"
	"github.com/cartwright/cartwright/httpapi/internal/edge"
)

// Config sets up the dialect. The zero value is the safe one.
type Config struct {
	// GuestsMayConvert lets a caller with no bearer turn a cart into an order, which takes stock with no payment.
	GuestsMayConvert bool
}

// New returns the dialect.
func New(config Config) httpapi.Dialect { return dialect{config} }

type dialect struct{ config Config }

const root = "/api/v1/Cart"

func (d dialect) API() edge.API {
	var convertGuard edge.Guard = edge.Customer
	if d.config.GuestsMayConvert {
		convertGuard = nil
	}
	return edge.API{
		Roots: []string{root},
		Routes: []edge.Route{
			{Method: http.MethodGet, Path: root, Handle: withModel(get)},
			{Method: http.MethodPost, Path: root, Handle: withModel(openSession)},
			{Method: http.MethodPost, Path: root + "/items", Handle: withModel(upsert)},
			{Method: http.MethodPost, Path: root + "/guid/:guid/preview", Handle: preview},
			{Method: http.MethodPost, Path: root + "/guid/:guid/convert", Guard: convertGuard, Handle: convert},
			{Method: http.MethodDelete, Path: root + "/:id", Class: edge.BackOffice, Guard: edge.Needs(httpapi.PermissionCartManage), Handle: discard},
		},
		Refuse: refuse,
	}
}

func discard(c *edge.Call) (edge.Reply, error) {
	return edge.Reply{Status: http.StatusNoContent}, c.Service.Discard(c.Context(), c.Param("id"))
}

// problem is an RFC 9457 problem. It has no instance, because a path may hold a guid.
type problem struct {
	Type   string `json:"type"`
	Title  string `json:"title"`
	Status int    `json:"status"`
	Detail string `json:"detail"`

	Code   cart.Code           `json:"code"`
	Errors map[string][]string `json:"errors,omitempty"`
}

func refuse(_ *edge.Call, failure edge.Failure) edge.Reply {
	body := problem{
		Type: "about:blank", Title: http.StatusText(failure.Status), Status: failure.Status, Detail: failure.Message,
		Code: failure.Code, Errors: map[string][]string{},
	}
	for _, field := range failure.Fields {
		body.Errors[field.Path] = append(body.Errors[field.Path], field.Message)
	}
	return edge.Reply{Status: failure.Status, ContentType: "application/problem+json; charset=utf-8", Body: body}
}

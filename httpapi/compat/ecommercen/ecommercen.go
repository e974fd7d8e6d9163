// Package ecommercen serves Ecommercen's two cart APIs, /rest/cart and the legacy /api/cart, over the same carts
// as the native API. Put [New] in [httpapi.Config.Dialects]. docs/compatibility.md lists the routes and where
// they differ.
package ecommercen

import (
	"context"
	"encoding/json"
	"net/http"
	"strings"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/httpapi"
	"github.com/cartwright/cartwright/httpapi/compat/internal/translate"
	"github.com/cartwright/cartwright/httpapi/internal/edge"
)

// Config sets up the dialect. Every field is optional.
type Config struct {
	// Recommend gives the recommendation of a legacy reply: any value that encodes as JSON, or nil for none. It
	// is called once the change is saved, so it has no way to fail it. It must be safe for concurrent use.
	Recommend func(context.Context, RecommendRequest) any
}

// RecommendRequest asks what to suggest after a massUpdate, or an update with ?aatcr=true.
type RecommendRequest struct {
	Tenant string
	// Cart is the cart after the change. It must not be changed.
	Cart *cart.View
	// VariantIDs are those that the request gave a quantity above 0. There is at least one.
	VariantIDs []string
}

// New returns the dialect.
func New(config Config) httpapi.Dialect { return dialect{config} }

type dialect struct{ config Config }

const (
	restRoot   = "/rest/cart"
	legacyRoot = "/api/cart"
)

func (d dialect) API() edge.API {
	return edge.API{
		Roots: []string{restRoot, legacyRoot},
		Routes: []edge.Route{
			{Method: http.MethodGet, Path: restRoot, Handle: rest(current)},
			{Method: http.MethodPost, Path: restRoot + "/items", Handle: rest(addItem)},
			{Method: http.MethodPost, Path: restRoot + "/items/:id", Handle: rest(updateItem)},
			{Method: http.MethodDelete, Path: restRoot + "/items/:id", Handle: rest(removeItem)},
			{Method: http.MethodDelete, Path: restRoot, Handle: rest(clearCart)},
			{Method: http.MethodPost, Path: restRoot + "/coupon", Handle: rest(applyCoupon)},
			{Method: http.MethodDelete, Path: restRoot + "/coupon", Handle: rest(removeCoupon)},
			{Method: http.MethodPost, Path: restRoot + "/claim", Guard: edge.Customer, Handle: rest(claim)},

			{Method: http.MethodGet, Path: legacyRoot, Handle: legacy(inSession(current))},
			{Method: http.MethodPost, Path: legacyRoot + "/cartData", Handle: legacy(cartData)},
			{Method: http.MethodPost, Path: legacyRoot + "/update", Handle: legacy(d.update)},
			{Method: http.MethodPost, Path: legacyRoot + "/massUpdate", Handle: legacy(d.massUpdate)},
			{Method: http.MethodDelete, Path: legacyRoot + "/destroy", Handle: legacy(inSession(clearCart))},
		},
		Refuse: refuse,
	}
}

type handler = func(*edge.Call) (edge.Reply, error)

// cartCall is a call on the service for a shopper, whose token each of the two APIs finds in its own way.
type cartCall func(*edge.Call, cart.Shopper) (*cart.View, error)

func current(c *edge.Call, shopper cart.Shopper) (*cart.View, error) {
	return c.Service.Current(c.Context(), shopper, cart.Revive())
}

func clearCart(c *edge.Call, shopper cart.Shopper) (*cart.View, error) {
	opts, err := translate.ReadChange(c)
	if err != nil {
		return nil, err
	}
	return c.Service.Clear(c.Context(), shopper, opts...)
}

// lineOptions takes an empty array for no options, because that is how PHP writes an empty object.
func lineOptions(raw json.RawMessage) json.RawMessage {
	if strings.Join(strings.Fields(string(raw)), "") == "[]" {
		return nil
	}
	return raw
}

type errorJSON struct {
	Code    cart.Code         `json:"code"`
	Message string            `json:"message"`
	Errors  []cart.FieldError `json:"errors,omitempty"`
}

func refuse(_ *edge.Call, failure edge.Failure) edge.Reply {
	names := strings.NewReplacer("variantId", "productCodeId", "lineId", "id", "guestCartToken", "x-cart-token")
	renamed := translate.Rename(failure.Error, names.Replace)
	return edge.Reply{Status: failure.Status, Body: errorJSON{renamed.Code, renamed.Message, renamed.Fields}}
}

// Package nextgate serves NextGate's cart API, under /api/v1/cart, over the same carts as the native API. Put
// [New] in [httpapi.Config.Dialects]. docs/compatibility.md lists the routes and where they differ.
package nextgate

import (
	"encoding/json"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/httpapi"
	"github.com/cartwright/cartwright/httpapi/compat/internal/translate"
	"github.com/cartwright/cartwright/httpapi/internal/edge"
)

// Config sets up the dialect. It has no settings.
type Config struct{}

// New returns the dialect.
func New(Config) httpapi.Dialect { return dialect{} }

type dialect struct{}

const root = "/api/v1/cart"

func (dialect) API() edge.API {
	return edge.API{
		Roots: []string{root},
		Routes: []edge.Route{
			{Method: http.MethodPost, Path: root + "/initialize", Guard: edge.Customer, Handle: initialize},
			{Method: http.MethodPost, Path: root + "/add", Guard: edge.Customer, Handle: add},
			{Method: http.MethodGet, Path: root, Guard: edge.Customer, Handle: get},
			{Method: http.MethodPut, Path: root + "/items/:itemId", Guard: edge.Customer, Handle: update},
			{Method: http.MethodDelete, Path: root + "/items/:itemId", Guard: edge.Customer, Handle: remove},
			{Method: http.MethodDelete, Path: root + "/clear", Guard: edge.Customer, Handle: clearCart},
		},
		Refuse: refuse,
	}
}

type envelope struct {
	Success bool      `json:"success"`
	Message string    `json:"message"`
	Data    *cartJSON `json:"data"`
}

// done answers a change with a message alone, unless it failed.
func done(status int, message string, err error) (edge.Reply, error) {
	return edge.Reply{Status: status, Body: envelope{Success: true, Message: message}}, err
}

func initialize(c *edge.Call) (edge.Reply, error) {
	_, err := c.Service.Current(c.Context(), c.Shopper(), cart.Revive())
	return done(http.StatusCreated, "Shopping cart initialized successfully", err)
}

func get(c *edge.Call) (edge.Reply, error) {
	view, err := c.Service.Current(c.Context(), c.Shopper(), cart.Revive(), cart.DropUnavailable())
	if err != nil {
		return edge.Reply{}, err
	}
	return edge.Reply{Status: http.StatusOK, Body: envelope{true, "Shopping cart retrieved successfully", wireCart(view, c.Caller)}}, nil
}

type itemBody struct {
	ProductID json.RawMessage `json:"productId"`
	Quantity  int64           `json:"quantity"`
}

func readItem(c *edge.Call) (body itemBody, opts []cart.Option, err error) {
	if opts, err = translate.ReadChange(c, &body); err == nil && body.Quantity < 1 {
		err = cart.Invalid("quantity", "must be at least 1")
	}
	return body, opts, err
}

func add(c *edge.Call) (edge.Reply, error) {
	body, opts, err := readItem(c)
	if err != nil {
		return edge.Reply{}, err
	}
	variantID, err := translate.RequiredID("productId", body.ProductID)
	if err != nil {
		return edge.Reply{}, err
	}
	view, err := c.Service.AddLine(c.Context(), c.Shopper(), cart.LineInput{VariantID: variantID, Quantity: body.Quantity}, opts...)
	if err != nil {
		return edge.Reply{}, stockRefusal(err, body.Quantity)
	}
	grew := slices.ContainsFunc(view.Lines(), func(line cart.Line) bool {
		return line.Type == cart.LineProduct && line.VariantID == variantID && translate.OptionsOrNull(&line) == nil && line.Quantity > body.Quantity
	})
	if grew {
		return done(http.StatusOK, "Product quantity updated in cart successfully", nil)
	}
	return done(http.StatusOK, "Product added to cart successfully", nil)
}

func update(c *edge.Call) (edge.Reply, error) {
	body, opts, err := readItem(c)
	if err != nil {
		return edge.Reply{}, err
	}
	if _, err := c.Service.SetQuantity(c.Context(), c.Shopper(), c.Param("itemId"), body.Quantity, opts...); err != nil {
		return edge.Reply{}, stockRefusal(err, 0)
	}
	return done(http.StatusOK, "Product quantity updated successfully", nil)
}

func remove(c *edge.Call) (edge.Reply, error) {
	opts, err := translate.ReadChange(c)
	if err == nil {
		_, err = c.Service.RemoveLine(c.Context(), c.Shopper(), c.Param("itemId"), opts...)
	}
	return done(http.StatusOK, "Product removed from cart successfully", err)
}

func clearCart(c *edge.Call) (edge.Reply, error) {
	opts, err := translate.ReadChange(c)
	if err == nil {
		_, err = c.Service.Clear(c.Context(), c.Shopper(), opts...)
	}
	return done(http.StatusOK, "Shopping cart cleared successfully", err)
}

// stockRefusal words a lack of stock as NextGate does. added is 0 where the request set a quantity.
func stockRefusal(err error, added int64) error {
	refusal := *cart.AsError(err)
	switch facts := refusal.Details; {
	case refusal.Code != cart.ErrInsufficientInventory || facts.Available == nil:
		return err
	case added > 0 && facts.Requested > added:
		refusal.Message = fmt.Sprintf("Cannot add more items. Total quantity (%d) would exceed available stock (%d) for '%s'",
			facts.Requested, *facts.Available, facts.Name)
	default:
		refusal.Message = fmt.Sprintf("Insufficient stock for '%s'. Only %d units available", facts.Name, *facts.Available)
	}
	return &refusal
}

func refuse(_ *edge.Call, failure edge.Failure) edge.Reply {
	status := failure.Status
	message := translate.Rename(failure.Error, strings.NewReplacer("variantId", "productId", "lineId", "itemId").Replace).Message
	switch {
	case failure.Code == cart.ErrInsufficientInventory:
		status = http.StatusUnprocessableEntity
	case failure.Code == cart.ErrUnauthorized:
		message = "User not authenticated"
	case failure.Code == cart.ErrNotFound && failure.Details.LineID != "":
		message = "Cart item not found"
	case failure.Code == cart.ErrNotFound && failure.Details.VariantID != "":
		message = "Product not found"
	}
	return edge.Reply{Status: status, Body: envelope{Message: message}}
}

package demo

import (
	"context"
	_ "embed"
	"io"
	"text/template"
	"time"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/httpapi/auth"
)

//go:embed tour.txt
var tourText string

// Tour is a walk through the sample shop, from an empty cart to an order.
type Tour struct {
	// URL is where the API is served.
	URL     string
	Service *cart.Service
	Signer  *auth.Authenticator
	// GuestCheckout says that a guest may prepare a checkout.
	GuestCheckout bool
}

// Print starts a cart and writes the walk as curl commands, each of which is complete in itself.
func (t Tour) Print(ctx context.Context, out io.Writer) error {
	page, err := template.New("tour").Parse(tourText)
	if err != nil {
		return err
	}
	view, err := t.Service.Current(ctx, cart.Shopper{})
	if err != nil {
		return err
	}
	admin, err := t.Signer.Sign(auth.Claims{Subject: "demo-admin", Role: "admin"}, 24*time.Hour)
	if err != nil {
		return err
	}
	return page.Execute(out, struct {
		Tour
		Cart                 *cart.View
		Admin, OrderID, JSON string
	}{t, view, admin, "order-" + view.CartID[len(view.CartID)-6:], "-H 'content-type: application/json' -d"})
}

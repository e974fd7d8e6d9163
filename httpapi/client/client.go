// Package client is [cart.Port] over HTTP, for an order module that runs apart from the cart. Start with [New].
//
// Its errors are those of [cart.Service], with the same codes and details. A server that cannot be reached, or
// an answer that is not the API's, is [cart.ErrUnavailable]. Every call is safe to repeat, and none is
// repeated for you. A remote conversion cannot join the order's transaction: save the order, then call
// MarkConverted until it succeeds or is refused.
package client

import (
	"context"
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/cartwright/cartwright/cart"
)

// Config says where the API is and how to sign in.
type Config struct {
	// URL is where the API is mounted, such as "http://127.0.0.1:8080". It is required.
	URL string
	// Token is a bearer with the permissions cart:view and cart:manage.
	Token string
	// TokenSource replaces Token where tokens expire. It is called for each request.
	TokenSource func(ctx context.Context) (string, error)
	// Tenant must be the bearer's tenant. Empty is [cart.DefaultTenant].
	Tenant string
	// HTTPClient sends the requests. Nil is a client that gives up after 30 seconds and follows no redirect.
	HTTPClient *http.Client
}

// Client implements [cart.Port]. It is safe for concurrent use.
type Client struct{ config Config }

var _ cart.Port = (*Client)(nil)

// New returns a client, or a [cart.ErrValidation] that names the field at fault. It sends nothing.
func New(config Config) (*Client, error) {
	base, err := url.Parse(config.URL)
	if err != nil || base.Host == "" || (base.Scheme != "http" && base.Scheme != "https") || strings.ContainsAny(config.URL, "?#") {
		return nil, cart.Invalid("URL", "must be an http or https URL with no query")
	}
	config.URL = strings.TrimRight(config.URL, "/")
	if config.TokenSource == nil {
		token := strings.TrimSpace(config.Token)
		config.TokenSource = func(context.Context) (string, error) { return token, nil }
	}
	if config.HTTPClient == nil {
		config.HTTPClient = &http.Client{
			Timeout:       30 * time.Second,
			CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
		}
	}
	return &Client{config}, nil
}

// GetCart implements [cart.Port].
func (c *Client) GetCart(ctx context.Context, cartID string) (*cart.View, error) {
	return send[cart.View](ctx, c, call{method: http.MethodGet, cartID: cartID})
}

// PrepareCheckout implements [cart.Port].
func (c *Client) PrepareCheckout(ctx context.Context, cartID string, opts ...cart.Option) (*cart.Checkout, error) {
	options := cart.ReadOptions(opts...)
	return send[cart.Checkout](ctx, c, call{
		method: http.MethodPost, cartID: cartID, action: "/prepare-checkout", ifVersion: options.IfVersion,
		body: &checkoutBody{ExpectedTotal: options.ExpectedTotal},
	})
}

// MarkConverted implements [cart.Port].
func (c *Client) MarkConverted(ctx context.Context, cartID, orderID string, opts ...cart.Option) error {
	options := cart.ReadOptions(opts...)
	// Encoding would quietly repair invalid text, and so convert the cart under another order's id.
	if err := checkID("orderId", orderID); err != nil {
		return err
	}
	_, err := send[cart.View](ctx, c, call{
		method: http.MethodPost, cartID: cartID, action: "/convert", ifVersion: options.IfVersion,
		body: &checkoutBody{OrderID: orderID, ReservationBatchID: options.ReservationBatchID, ExpectedTotal: options.ExpectedTotal},
	})
	return err
}

type checkoutBody struct {
	OrderID            string `json:"orderId,omitempty"`
	ReservationBatchID string `json:"reservationBatchId,omitempty"`
	ExpectedTotal      *int64 `json:"expectedTotal,omitempty"`
}

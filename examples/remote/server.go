package main

import (
	"context"
	"crypto/rand"
	"crypto/subtle"
	"net/http"
	"net/http/httptest"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/examples/internal/scratch"
	"github.com/cartwright/cartwright/httpapi"
)

// cartServer stands for a cartd elsewhere, in which a shopper has filled a cart.
type cartServer struct {
	*httptest.Server
	bearer, cartID string
}

func startCartServer(ctx context.Context, store cart.Store) (*cartServer, error) {
	svc, err := cart.New(cart.Config{Store: store, Catalog: scratch.Catalog()})
	if err != nil {
		return nil, err
	}
	view, err := svc.AddLine(ctx, cart.Shopper{}, cart.LineInput{VariantID: "mug", Quantity: 2})
	if err != nil {
		return nil, err
	}
	server := &cartServer{bearer: rand.Text(), cartID: view.CartID}
	api, err := httpapi.New(httpapi.Config{Service: svc, Authenticator: server})
	if err != nil {
		return nil, err
	}
	server.Server = httptest.NewServer(api)
	return server, nil
}

// Authenticate admits only the order module.
func (s *cartServer) Authenticate(r *http.Request) (*httpapi.Identity, error) {
	if subtle.ConstantTimeCompare([]byte(r.Header.Get("Authorization")), []byte("Bearer "+s.bearer)) == 0 {
		return nil, cart.ErrUnauthorized
	}
	return &httpapi.Identity{Permissions: []httpapi.Permission{httpapi.PermissionCartView, httpapi.PermissionCartManage}}, nil
}

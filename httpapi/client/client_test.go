package client_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/httpapi"
	"github.com/cartwright/cartwright/httpapi/auth"
	"github.com/cartwright/cartwright/httpapi/client"
	"github.com/cartwright/cartwright/ports"
	"github.com/cartwright/cartwright/storage/connect"
	"github.com/cartwright/cartwright/storage/storagetest"
)

func TestCredentials(t *testing.T) {
	const tenant = "eu"
	s := newShop(t, storagetest.SQLite(t), tenant)
	ctx, id := t.Context(), s.cartOf(t, 1).CartID

	viewer := s.client(t, auth.Claims{Tenant: tenant, Permissions: []httpapi.Permission{httpapi.PermissionCartView}})
	assert.ErrorIs(t, viewer.MarkConverted(ctx, id, "o1"), cart.ErrForbidden)
	_, err := s.client(t, auth.Claims{Role: "admin"}).GetCart(ctx, id)
	assert.ErrorIs(t, err, cart.ErrNotFound, "the cart is another tenant's")

	var token string
	var failure error
	remote, err := client.New(client.Config{URL: s.url, Tenant: tenant, TokenSource: func(context.Context) (string, error) { return token, failure }})
	require.NoError(t, err)
	_, err = remote.GetCart(ctx, id)
	assert.ErrorIs(t, err, cart.ErrUnauthorized)
	token, err = s.signer.Sign(auth.Claims{Role: "admin", Tenant: tenant}, time.Hour)
	require.NoError(t, err)
	_, err = remote.GetCart(ctx, id)
	assert.NoError(t, err)
	failure = assert.AnError
	_, err = remote.GetCart(ctx, id)
	assert.ErrorIs(t, err, cart.ErrUnavailable)
	assert.ErrorIs(t, err, assert.AnError)
}

func TestAnAnswerFromSomethingElseIsUnavailable(t *testing.T) {
	for _, answer := range []struct {
		status int
		body   string
	}{
		{http.StatusOK, "<html>"}, {http.StatusOK, `{"data":{}}`}, {http.StatusOK, `{"data":null,"statusCode":200}`},
		{http.StatusNotFound, "not found"}, {http.StatusBadGateway, ""}, {http.StatusFound, ""},
	} {
		requests := 0
		server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
			requests++
			w.Header().Set("Location", "/login")
			w.WriteHeader(answer.status)
			_, _ = io.WriteString(w, answer.body)
		}))
		remote, err := client.New(client.Config{URL: server.URL})
		require.NoError(t, err)
		assert.ErrorIs(t, remote.MarkConverted(t.Context(), "c1", "o1"), cart.ErrUnavailable, answer)

		server.Close()
		assert.Equal(t, 1, requests)
		assert.ErrorIs(t, remote.MarkConverted(t.Context(), "c1", "o1"), cart.ErrUnavailable, "the server is gone")
	}
}

func TestNewRefusesABadURL(t *testing.T) {
	for _, url := range []string{"", "cart:8080", "ftp://cart", "http://cart?x=1", "http://%"} {
		_, err := client.New(client.Config{URL: url})
		assert.ErrorIs(t, err, cart.ErrValidation, url)
	}
}

func Example() {
	ctx := context.Background()
	url, token, cartID, stop := startCartServer(ctx)
	defer stop()

	var port cart.Port = must(client.New(client.Config{URL: url, Token: token})) // in-process: port = service

	checkout := must(port.PrepareCheckout(ctx, cartID))
	fmt.Println(checkout.Totals.Total)
	fmt.Println(port.MarkConverted(ctx, cartID, "order-1", cart.AsPrepared(checkout.ReservationBatchID)))
	fmt.Println(errors.Is(port.MarkConverted(ctx, cartID, "order-2"), cart.ErrAlreadyConverted))
	// Output:
	// 2400
	// <nil>
	// true
}

// startCartServer serves a shop in which a guest has two mugs in a cart.
func startCartServer(ctx context.Context) (url, token, cartID string, stop func()) {
	dir := must(os.MkdirTemp("", "cart"))
	db := must(connect.Open(ctx, "sqlite:"+dir+"/cart.db"))
	must(0, db.Store.Migrate(ctx))
	shop := ports.NewShop(db.Store)
	must(shop.Import(ctx, strings.NewReader(`{"variants": [{"id": "mug", "price": 1200}]}`), ports.ImportOptions{}))
	service := must(cart.New(shop.Config()))
	signer := must(auth.New(auth.Config{Secret: "at least thirty-two bytes of secret"}))
	server := httptest.NewServer(must(httpapi.New(httpapi.Config{Service: service, Authenticator: signer, Logger: slog.New(slog.DiscardHandler)})))
	view := must(service.AddLine(ctx, cart.Shopper{}, cart.LineInput{VariantID: "mug", Quantity: 2}))
	return server.URL, must(signer.Sign(auth.Claims{Role: "admin"}, time.Hour)), view.CartID, func() {
		server.Close()
		_ = errors.Join(db.Close(), os.RemoveAll(dir))
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

package demo_test

import (
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/cmd/cartd/internal/demo"
	"github.com/cartwright/cartwright/httpapi"
	"github.com/cartwright/cartwright/httpapi/auth"
	"github.com/cartwright/cartwright/ports"
	"github.com/cartwright/cartwright/storage/storagetest"
)

type backend struct {
	t       *testing.T
	url     string
	service *cart.Service
	signer  *auth.Authenticator
}

func newBackend(t *testing.T) backend {
	store := storagetest.SQLite(t).Store
	shop := ports.NewShop(store)
	require.NoError(t, demo.Fill(t.Context(), store, shop))
	service, err := cart.New(shop.Config())
	require.NoError(t, err)
	signer, err := auth.New(auth.Config{Secret: demo.NewSecret()})
	require.NoError(t, err)
	handler, err := demo.Backend{Shop: shop, Carts: service, Signer: signer, Logger: slog.Default()}.Handler()
	require.NoError(t, err)
	server := httptest.NewServer(httpapi.Mount(demo.ShopPath, handler, http.NotFoundHandler()))
	t.Cleanup(server.Close)
	return backend{t, server.URL, service, signer}
}

func (b backend) call(method, path, body string, header http.Header) (int, gjson.Result) {
	request, err := http.NewRequestWithContext(b.t.Context(), method, b.url+path, strings.NewReader(body))
	require.NoError(b.t, err)
	request.Header = header
	reply, err := http.DefaultClient.Do(request)
	require.NoError(b.t, err)
	defer reply.Body.Close()
	content, err := io.ReadAll(reply.Body)
	require.NoError(b.t, err)
	return reply.StatusCode, gjson.ParseBytes(content)
}

func (b backend) signIn(name string) http.Header {
	status, reply := b.call(http.MethodPost, "/shop/backend/sign-in", fmt.Sprintf(`{"name": %q, "role": "admin"}`, name), nil)
	require.Equal(b.t, http.StatusOK, status)
	return http.Header{"Authorization": {"Bearer " + reply.Get("data.bearer").Str}}
}

func (b backend) checkOut(shopper cart.Shopper) *cart.Checkout {
	view, err := b.service.AddLine(b.t.Context(), shopper, cart.LineInput{VariantID: "mug"})
	require.NoError(b.t, err)
	checkout, err := b.service.PrepareCheckout(b.t.Context(), view.CartID)
	require.NoError(b.t, err)
	return checkout
}

// order returns the order's id, or the code of the refusal.
func (b backend) order(cartID, batchID string, header http.Header) string {
	_, reply := b.call(http.MethodPost, "/shop/backend/orders", fmt.Sprintf(`{"cartId": %q, "reservationBatchId": %q}`, cartID, batchID), header)
	return reply.Get("errorCode").Str + reply.Get("data.orderId").Str
}

func TestProductsHaveTodaysPriceAndAPicture(t *testing.T) {
	b := newBackend(t)
	_, reply := b.call(http.MethodGet, "/shop/backend/products", "", nil)
	assert.JSONEq(t, `{"id": "mug", "name": "Stoneware Mug, Oatmeal", "vendor": "Second Firing Pottery",
		"image": "/shop/images/mug.svg", "price": 2400, "listPrice": 2800, "stock": 2000}`, reply.Get(`data.#(id="mug")`).Raw)
	for _, image := range reply.Get("data.#.image").Array() {
		status, _ := b.call(http.MethodGet, image.Str, "", nil)
		assert.Equal(t, http.StatusOK, status, image)
	}
}

func TestSignInMakesACustomerAndNoMore(t *testing.T) {
	b := newBackend(t)
	identity, err := b.signer.Authenticate(&http.Request{Header: b.signIn(" Demo  Admin ")})
	require.NoError(t, err)
	assert.Equal(t, "demo-admin", identity.CustomerID)
	assert.Empty(t, identity.Permissions)
	assert.Empty(t, identity.VendorID)

	for _, body := range []string{``, `{}`, `{"name": " "}`, `{"name": 1}`, `{"name": "a\u0000"}`, `{"name": "` + strings.Repeat("a", 61) + `"}`} {
		status, _ := b.call(http.MethodPost, "/shop/backend/sign-in", body, nil)
		assert.Equal(t, http.StatusBadRequest, status, body)
	}
}

func TestOnlyItsOwnerOrdersACheckoutAndOnlyAsPrepared(t *testing.T) {
	b := newBackend(t)
	guests, anns := b.checkOut(cart.Shopper{}), b.checkOut(cart.Shopper{CustomerID: "ann"})
	guest := http.Header{"X-Cart-Token": {guests.CartToken}}

	assert.Equal(t, "FORBIDDEN", b.order(guests.CartID, guests.ReservationBatchID, nil))
	assert.Equal(t, "FORBIDDEN", b.order(anns.CartID, anns.ReservationBatchID, http.Header{"X-Cart-Token": {anns.CartToken}}))
	assert.Equal(t, "FORBIDDEN", b.order(anns.CartID, anns.ReservationBatchID, b.signIn("Bob")))
	assert.Equal(t, "VALIDATION_ERROR", b.order(guests.CartID, "", guest))
	assert.Equal(t, "CHECKOUT_STALE", b.order(guests.CartID, anns.ReservationBatchID, guest))

	assert.Regexp(t, `^SM-\w{8}$`, b.order(anns.CartID, anns.ReservationBatchID, b.signIn("Ann")))
	orderID := b.order(guests.CartID, guests.ReservationBatchID, guest)
	assert.Equal(t, orderID, b.order(guests.CartID, guests.ReservationBatchID, guest), "a repeat")
	ordered, err := b.service.GetCart(t.Context(), guests.CartID)
	require.NoError(t, err)
	assert.Equal(t, orderID, ordered.OrderID)
}

package client_test

import (
	"log/slog"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/httpapi"
	"github.com/cartwright/cartwright/httpapi/auth"
	"github.com/cartwright/cartwright/httpapi/client"
	"github.com/cartwright/cartwright/ports"
	"github.com/cartwright/cartwright/storage/storagetest"
)

const shopFile = `{
	"currency": "EUR",
	"vendors": [{"id": "acme", "name": "Acme", "shipping": {"flatRate": 500}, "taxes": [{"type": "VAT", "rate": 19.5}]}],
	"variants": [{"id": "mug", "vendorId": "acme", "price": 1200, "stock": 5}, {"id": "pen", "price": 100}],
	"discounts": [{"id": "d1", "code": "TEN", "discountType": "PERCENTAGE", "value": 10}],
	"giftRules": [{"id": "g1", "type": "AUTOMATIC", "variantIds": ["pen"]}]
}`

// shop is one tenant's service, behind a real server.
type shop struct {
	service *cart.Service
	signer  *auth.Authenticator
	url     string
}

func newShop(t *testing.T, db *storagetest.DB, tenant string) *shop {
	t.Helper()
	data := ports.NewShop(db.Store)
	_, err := data.Import(t.Context(), strings.NewReader(shopFile), ports.ImportOptions{Tenant: tenant})
	require.NoError(t, err)
	service, err := cart.New(data.Config())
	require.NoError(t, err)
	signer, err := auth.New(auth.Config{Secret: strings.Repeat("s", auth.MinSecretLength)})
	require.NoError(t, err)
	api, err := httpapi.New(httpapi.Config{Service: service, Authenticator: signer, Logger: slog.New(slog.DiscardHandler)})
	require.NoError(t, err)
	server := httptest.NewServer(httpapi.Mount("/api", api, nil))
	t.Cleanup(server.Close)
	return &shop{service.ForTenant(tenant), signer, server.URL + "/api/"}
}

func (s *shop) client(t *testing.T, claims auth.Claims) *client.Client {
	t.Helper()
	token, err := s.signer.Sign(claims, time.Hour)
	require.NoError(t, err)
	remote, err := client.New(client.Config{URL: s.url, Token: token, Tenant: claims.Tenant})
	require.NoError(t, err)
	return remote
}

func (s *shop) cartOf(t *testing.T, mugs int64) *cart.View {
	t.Helper()
	view, err := s.service.Batch(t.Context(), cart.Shopper{}, []cart.Operation{
		{Op: cart.OpAdd, VariantID: "mug", Quantity: mugs, Options: []byte(`{"text":"Ada & <b>","n":12345678901234567890}`)},
		{Op: cart.OpApplyCoupon, Code: "TEN"},
	})
	require.NoError(t, err)
	return view
}

// TestPort runs one suite against the service and against the client.
func TestPort(t *testing.T) {
	suite := map[string]func(*testing.T, *shop, cart.Port){
		"reads": testReads, "converts": testConverts, "conditions": testConditions, "stock": testStock, "bad-input": testBadInput,
	}
	storagetest.Each(t, func(t *testing.T, db *storagetest.DB) {
		for name, test := range suite {
			t.Run("service/"+name, func(t *testing.T) {
				s := newShop(t, db, "service-"+name)
				test(t, s, s.service)
			})
			t.Run("client/"+name, func(t *testing.T) {
				s := newShop(t, db, "client-"+name)
				test(t, s, s.client(t, auth.Claims{Role: "admin", Tenant: "client-" + name}))
			})
		}
	})
}

// Two mugs cost 2400, less 10%, plus 500 for shipping. Tax is included.
const totalOfTwo = 2400 - 240 + 500

func testReads(t *testing.T, s *shop, port cart.Port) {
	id := s.cartOf(t, 2).CartID
	view, err := port.GetCart(t.Context(), id)
	require.NoError(t, err)
	assert.EqualValues(t, totalOfTwo, view.Totals.Total)
	assert.Len(t, view.Lines(), 2, "the mugs and the gift")

	checkout, err := port.PrepareCheckout(t.Context(), id)
	require.NoError(t, err)
	again, err := s.service.PrepareCheckout(t.Context(), id)
	require.NoError(t, err)
	again.LastActivityAt = checkout.LastActivityAt // preparing counts as activity
	assert.Empty(t, cmp.Diff(again, checkout))

	view, err = port.GetCart(t.Context(), id)
	require.NoError(t, err)
	local, err := s.service.GetCart(t.Context(), id)
	require.NoError(t, err)
	assert.Empty(t, cmp.Diff(local, view))
}

func testConverts(t *testing.T, s *shop, port cart.Port) {
	ctx, id := t.Context(), s.cartOf(t, 2).CartID
	checkout, err := port.PrepareCheckout(ctx, id, cart.ExpectTotal(totalOfTwo))
	require.NoError(t, err)
	for range 2 {
		require.NoError(t, port.MarkConverted(ctx, id, "order/1 é", cart.AsPrepared(checkout.ReservationBatchID)))
	}
	require.ErrorIs(t, port.MarkConverted(ctx, id, "order 2"), cart.ErrAlreadyConverted)

	view, err := port.GetCart(ctx, id)
	require.NoError(t, err)
	assert.Equal(t, cart.StatusConverted, view.Status)
	assert.Equal(t, "order/1 é", view.OrderID)
	assert.Equal(t, new(int64(3)), s.cartOf(t, 1).Lines()[0].Stock)
}

func testConditions(t *testing.T, s *shop, port cart.Port) {
	ctx, view := t.Context(), s.cartOf(t, 2)
	id := view.CartID
	_, err := port.PrepareCheckout(ctx, id, cart.ExpectTotal(0))
	require.ErrorIs(t, err, cart.ErrTotalChanged)
	assert.Equal(t, new(int64(totalOfTwo)), cart.AsError(err).Details.Total)
	_, err = port.PrepareCheckout(ctx, id, cart.IfVersion(view.Version+1))
	require.ErrorIs(t, err, cart.ErrVersionConflict)
	assert.Equal(t, &view.Version, cart.AsError(err).Details.Version)

	_, err = port.PrepareCheckout(ctx, id, cart.IfVersion(view.Version))
	require.NoError(t, err)
	require.ErrorIs(t, port.MarkConverted(ctx, id, "o1", cart.ExpectTotal(1)), cart.ErrTotalChanged)
	require.ErrorIs(t, port.MarkConverted(ctx, id, "o1", cart.AsPrepared("another")), cart.ErrCheckoutStale)

	_, err = s.service.AddLine(ctx, cart.Shopper{Token: view.CartToken}, cart.LineInput{VariantID: "pen"})
	require.NoError(t, err)
	assert.ErrorIs(t, port.MarkConverted(ctx, id, "o1"), cart.ErrCheckoutStale)
}

func testStock(t *testing.T, s *shop, port cart.Port) {
	first, second := s.cartOf(t, 3), s.cartOf(t, 3)
	require.NoError(t, port.MarkConverted(t.Context(), first.CartID, "o1"))

	_, err := port.PrepareCheckout(t.Context(), second.CartID)
	require.ErrorIs(t, err, cart.ErrInsufficientInventory)
	assert.Equal(t, "mug", cart.AsError(err).Details.VariantID)
	assert.Equal(t, new(int64(2)), cart.AsError(err).Details.Available)
}

func testBadInput(t *testing.T, s *shop, port cart.Port) {
	ctx, id := t.Context(), s.cartOf(t, 1).CartID
	for _, unknown := range []string{"019b0000-0000-7000-8000-000000000000", ".", "..", "a/b", id + "?x", id + "/convert", "%"} {
		_, err := port.GetCart(ctx, unknown)
		assert.ErrorIs(t, err, cart.ErrNotFound, "%q", unknown)
		_, err = port.PrepareCheckout(ctx, unknown)
		assert.ErrorIs(t, err, cart.ErrNotFound, "%q", unknown)
		assert.ErrorIs(t, port.MarkConverted(ctx, unknown, "o1"), cart.ErrNotFound, "%q", unknown)
	}
	for _, invalid := range []string{"", "a\x00", "\xff", strings.Repeat("a", 1000)} {
		_, err := port.GetCart(ctx, invalid)
		require.ErrorIs(t, err, cart.ErrValidation)
		assert.Equal(t, "cartId", cart.AsError(err).Fields[0].Path)
	}
	for _, orderID := range []string{"", "o\x00", "o\xff", strings.Repeat("o", 1000)} {
		err := port.MarkConverted(ctx, id, orderID)
		require.ErrorIs(t, err, cart.ErrValidation)
		assert.Equal(t, "orderId", cart.AsError(err).Fields[0].Path)
	}

	empty, err := s.service.Current(ctx, cart.Shopper{})
	require.NoError(t, err)
	_, err = port.PrepareCheckout(ctx, empty.CartID)
	assert.ErrorIs(t, err, cart.ErrCartEmpty)
}

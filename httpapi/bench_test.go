package httpapi_test

import (
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/httpapi"
	"github.com/cartwright/cartwright/storage/storagetest"
)

// BenchmarkAddLine shows what the handler adds to the service's own work, on a cart of five lines.
func BenchmarkAddLine(b *testing.B) {
	config := newFixture(b, storagetest.SQLite(b)).config
	config.Logger = slog.New(slog.DiscardHandler)
	handler := must(httpapi.New(config))
	fill := func() (shopper cart.Shopper) {
		for _, id := range []string{"mug", "tee", "cap", "pin", "nail"} {
			shopper.Token = must(config.Service.AddLine(b.Context(), shopper, cart.LineInput{VariantID: id})).CartToken
		}
		return shopper
	}

	b.Run("service", func(b *testing.B) {
		shopper := fill()
		b.ReportAllocs()
		for b.Loop() {
			must(config.Service.AddLine(b.Context(), shopper, cart.LineInput{VariantID: "nail"}))
		}
	})
	b.Run("handler", func(b *testing.B) {
		request := httptest.NewRequestWithContext(b.Context(), http.MethodPost, "/store/cart/lines", strings.NewReader(""))
		request.Header.Set("x-cart-token", fill().Token)
		b.ReportAllocs()
		for b.Loop() {
			request.Body = io.NopCloser(strings.NewReader(`{"variantId":"nail"}`))
			response := httptest.ResponseRecorder{}
			handler.ServeHTTP(&response, request)
			require.Equal(b, http.StatusCreated, response.Code)
		}
	})
}

package main

import (
	"bytes"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/httpapi"
	"github.com/cartwright/cartwright/ports"
	"github.com/cartwright/cartwright/storage/storagetest"
)

func TestJourneysPassOnlyOnRightAnswers(t *testing.T) {
	storagetest.Each(t, func(t *testing.T, db *storagetest.DB) {
		var out bytes.Buffer
		require.NoError(t, execute(t.Context(), []string{"shop", "--variants=7", "--coupons=1"}, &out))
		shop := ports.NewShop(db.Store)
		_, err := shop.Import(t.Context(), &out, ports.ImportOptions{})
		require.NoError(t, err)
		service, err := cart.New(shop.Config())
		require.NoError(t, err)
		handler, err := httpapi.New(httpapi.Config{Service: service})
		require.NoError(t, err)
		server := httptest.NewServer(handler)
		defer server.Close()
		run := func(journey string) error {
			out.Reset()
			return execute(t.Context(), []string{
				"run", "--url", server.URL, "--journey", journey, "--variants=7", "--coupons=1", "--shoppers=3", "--warmup=0", "--duration=1ms",
			}, &out)
		}

		for _, journey := range []string{"shop", "one-cart"} {
			require.NoError(t, run(journey))
			assert.Contains(t, out.String(), "every answer right")
		}

		_, err = shop.Import(t.Context(), strings.NewReader(`{"discounts": [{"id": "BENCH0", "value": 11}], "variants": [{"id": "bench-0", "maxQuantityPerCart": 2, "price": 1000}]}`), ports.ImportOptions{})
		require.NoError(t, err)
		require.ErrorContains(t, run("shop"), "wrong answer")
		require.ErrorContains(t, run("one-cart"), "ABOVE_MAX_QUANTITY_PER_CART")
		assert.Empty(t, out.String())
	})
}

func TestPercentilesAreByRankInsideTheWindow(t *testing.T) {
	from := time.Unix(100, 0)
	measured := &timings{from: from, until: from.Add(4 * time.Second), byStep: map[string][]time.Duration{}}
	measured.record("add", from.Add(-time.Minute), from.Add(-time.Second))
	for ms := 200; ms > 0; ms-- {
		measured.record("add", from, from.Add(time.Duration(ms)*time.Millisecond))
	}
	var out bytes.Buffer
	require.NoError(t, measured.print(&out))
	assert.Regexp(t, `all +200 +100.00 +180.00 +198.00 +200.00\s+50 requests/s`, out.String())
}

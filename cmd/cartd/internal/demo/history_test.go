package demo_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/cart/analytics"
	"github.com/cartwright/cartwright/cmd/cartd/internal/demo"
	"github.com/cartwright/cartwright/ports"
	"github.com/cartwright/cartwright/storage/storagetest"
)

func TestHistoryFillsTheChartsOnceAndUsesNothingUp(t *testing.T) {
	const days = 5
	storagetest.Each(t, func(t *testing.T, db *storagetest.DB) {
		ctx, now, shop := t.Context(), time.Date(2026, 5, 7, 10, 0, 0, 0, time.UTC), ports.NewShop(db.Store)
		require.NoError(t, demo.Fill(ctx, db.Store, shop))
		filled, err := shop.Export(ctx, "")
		require.NoError(t, err)
		reports, err := analytics.New(analytics.Config{Store: db.Store, Now: func() time.Time { return now }})
		require.NoError(t, err)
		funnel := func() analytics.Funnel {
			funnel, err := reports.Funnel(ctx, analytics.Query{From: now.Add((1 - days) * 24 * time.Hour), To: now.Add(time.Hour)})
			require.NoError(t, err)
			return funnel
		}

		require.NoError(t, demo.PlayHistory(ctx, db.Store, now, days))
		played := funnel()
		for _, bucket := range played.Buckets[1 : days-1] {
			assert.Positive(t, bucket.CartsCreated, bucket.At)
		}
		totals := played.Totals
		assert.Positive(t, min(totals.ItemsRemoved, totals.CouponsApplied, totals.GiftsAttached, totals.CartsConverted, totals.CartsAbandoned))
		assert.Greater(t, totals.CheckoutsPrepared, totals.CartsConverted)

		after, err := shop.Export(ctx, "")
		require.NoError(t, err)
		assert.Equal(t, filled, after, "the stock is as it was")
		usage, err := reports.CouponUsage(ctx, analytics.Query{})
		require.NoError(t, err)
		require.NotEmpty(t, usage.ByCode)
		for _, used := range usage.ByCode {
			assert.NotEqual(t, "SHIPFREE", used.Code, "the limited coupon")
		}

		service, err := cart.New(shop.Config())
		require.NoError(t, err)
		future, err := service.ListCarts(ctx, cart.Filter{ActiveSince: now})
		require.NoError(t, err)
		assert.Zero(t, future.Total)

		require.NoError(t, demo.PlayHistory(ctx, db.Store, now, days))
		assert.Equal(t, played, funnel(), "a second start adds nothing")
	})
}

package analytics_test

import (
	"context"
	_ "embed"
	"runtime/metrics"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/cart/analytics"
	"github.com/cartwright/cartwright/cart/events"
	"github.com/cartwright/cartwright/storage/storagetest"
)

//go:embed testdata/large_shop.sql
var largeShop string

// BenchmarkLargeShop measures the back office on PostgreSQL with 200,000 carts and 2,000,000 events over 90
// days, half an hour after a rollup. "reads" is the time as a multiple of a read by primary key. Seeding takes minutes.
func BenchmarkLargeShop(b *testing.B) {
	ctx, now := b.Context(), after(14*time.Hour+35*time.Minute)
	clock := func() time.Time { return now }
	db := storagetest.Postgres(b)
	seedLargeShop(b, db, now)
	reports := newReports(b, db, clock)
	stream, err := events.New(events.Config{Store: db.Store})
	require.NoError(b, err)
	var meter heapMeter
	svc, err := cart.New(cart.Config{Store: db.Store, Catalog: &meter, Now: clock})
	require.NoError(b, err)
	page, err := svc.ListCarts(ctx, cart.Filter{Limit: 1})
	require.NoError(b, err)
	require.Equal(b, 200_000, page.Total)
	cartID, vendor := page.Items[0].CartID, analytics.Query{VendorID: "vendor-3"}

	var read float64
	for _, call := range []struct {
		name string
		run  func() (any, error)
	}{
		{"GetCart", func() (any, error) { return svc.GetCart(ctx, cartID) }},
		{"Funnel", func() (any, error) { return reports.Funnel(ctx, analytics.Query{}) }},
		{"HourlyFunnel", func() (any, error) { return reports.Funnel(ctx, analytics.Query{Granularity: analytics.Hourly}) }},
		{"VendorFunnel", func() (any, error) { return reports.Funnel(ctx, vendor) }},
		{"TopVariants", func() (any, error) { return reports.TopAbandonedVariants(ctx, analytics.Query{}, 0) }},
		{"Cohort", func() (any, error) { return reports.Cohort(ctx, analytics.Query{}, "customer-190000") }},
		{"ListCarts", func() (any, error) { return svc.ListCarts(ctx, cart.Filter{}) }},
		{"ListActiveCarts", func() (any, error) { return svc.ListCarts(ctx, cart.Filter{Status: cart.StatusActive}) }},
		{"ListVendorCarts", func() (any, error) { return svc.ListVendorCarts(ctx, vendor.VendorID, cart.Filter{}) }},
		{"EventPage", func() (any, error) { return stream.Page(ctx, events.Query{}) }},
		{"Timeline", func() (any, error) { return stream.Page(ctx, events.Query{CartID: cartID}) }},
	} {
		b.Run(call.name, func(b *testing.B) {
			for b.Loop() {
				_, err := call.run()
				require.NoError(b, err)
			}
			each := b.Elapsed().Seconds() / float64(b.N)
			if call.name == "GetCart" {
				read = each
			} else if read > 0 {
				b.ReportMetric(each/read, "reads")
			}
		})
	}
	b.Run("Sweep", func(b *testing.B) { benchmarkSweep(b, db, svc, &meter) })
}

func seedLargeShop(b *testing.B, db *storagetest.DB, now time.Time) {
	for _, month := range []time.Time{now.AddDate(0, -3, 0), now} {
		_, err := db.Store.RetainEvents(b.Context(), events.Retention{Now: month})
		require.NoError(b, err)
	}
	_, err := db.Exec(largeShop, now.UnixMilli(), now.Add(-30*time.Minute).UnixMilli())
	require.NoError(b, err)
	started := time.Now()
	b.Logf("rolled up %d events in %v", rollUp(b, db), time.Since(started))
	for _, statement := range []string{"UPDATE cart_event_marks SET value = 2000000 WHERE name = 'published'", "VACUUM ANALYZE"} {
		_, err = db.Exec(statement)
		require.NoError(b, err)
	}
}

// benchmarkSweep reports the most live heap in the first and the second half of a sweep of 50,000 carts.
func benchmarkSweep(b *testing.B, db *storagetest.DB, svc *cart.Service, meter *heapMeter) {
	for b.Loop() {
		meter.samples = []float64{}
		abandoned, err := svc.AbandonIdle(b.Context(), day, 50_000)
		require.NoError(b, err)
		require.Equal(b, 50_000, abandoned)

		b.StopTimer()
		_, err = db.Exec("UPDATE cart_carts SET status = 'active' WHERE revision > 10")
		require.NoError(b, err)
		b.StartTimer()
	}
	half := len(meter.samples) / 2
	b.ReportMetric(slices.Max(meter.samples[:half]), "MB-first-half")
	b.ReportMetric(slices.Max(meter.samples[half:]), "MB-second-half")
}

// heapMeter is a catalog that sells anything. Once it has samples, it adds the live heap whenever it is asked,
// which a sweep does in the middle of each batch.
type heapMeter struct{ samples []float64 }

func (m *heapMeter) Variants(_ context.Context, req cart.CatalogRequest) ([]cart.Variant, error) {
	if m.samples != nil {
		live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
		metrics.Read(live)
		m.samples = append(m.samples, float64(live[0].Value.Uint64())/1e6)
	}
	variants := make([]cart.Variant, len(req.VariantIDs))
	for i, id := range req.VariantIDs {
		n, _ := strconv.Atoi(strings.TrimPrefix(id, "variant-"))
		variants[i] = cart.Variant{ID: id, Price: 1000, VendorID: "vendor-" + strconv.Itoa(n/1000*10+n%10)}
	}
	return variants, nil
}

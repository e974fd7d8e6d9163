package analytics_test

import (
	"cmp"
	"maps"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/cart/analytics"
	"github.com/cartwright/cartwright/cart/internal/testkit"
	"github.com/cartwright/cartwright/storage/storagetest"
)

const day = 24 * time.Hour

func newReports(t testing.TB, db *storagetest.DB, now func() time.Time) *analytics.Reports {
	reports, err := analytics.New(analytics.Config{Store: db.Store, Now: now})
	require.NoError(t, err)
	return reports
}

func rollUp(t testing.TB, db *storagetest.DB) int {
	counted, err := db.Store.RollUpEvents(t.Context())
	require.NoError(t, err)
	return counted
}

// after returns a time in the week of the test clock.
func after(d time.Duration) time.Time { return testkit.Monday().Add(d) }

// history is the test's own record of events, which it counts one by one.
type history []cart.Event

func (h history) inside(query analytics.Query) (inside history) {
	for _, event := range h {
		concerns := query.VendorID == "" || slices.Contains(event.VendorIDs, query.VendorID)
		if concerns && event.Tenant == cmp.Or(query.Tenant, cart.DefaultTenant) && !event.At.Before(query.From) && !event.At.After(query.To) {
			inside = append(inside, event)
		}
	}
	return inside
}

func (h history) figures(vendorID string) analytics.Figures {
	types, carts := map[cart.EventType]int64{}, map[string]bool{}
	for _, event := range h {
		types[event.Type]++
		carts[event.CartID] = true
		if slices.Contains(event.NewVendorIDs, vendorID) {
			types[cart.EventCreated]++
		}
	}
	return analytics.Figures{
		CartsCreated: types[cart.EventCreated], ItemsAdded: types[cart.EventItemAdded], ItemsRemoved: types[cart.EventItemRemoved],
		CouponsApplied: types[cart.EventCouponApplied], GiftsAttached: types[cart.EventGiftAttached],
		CheckoutsPrepared: types[cart.EventCheckoutPrepared], CartsConverted: types[cart.EventConverted],
		CartsAbandoned: types[cart.EventAbandoned], UniqueActiveCarts: int64(len(carts)),
	}
}

func (h history) funnel(query analytics.Query) analytics.Funnel {
	inside, size := h.inside(query), day
	if query.Granularity == analytics.Hourly {
		size = time.Hour
	}
	byBucket := map[int64]history{}
	for _, event := range inside {
		bucket := event.At.Truncate(size).Unix()
		byBucket[bucket] = append(byBucket[bucket], event)
	}
	funnel := analytics.Funnel{Granularity: query.Granularity, Totals: inside.figures(query.VendorID)}
	if query.VendorID != "" {
		funnel.VendorID = &query.VendorID
	}
	for at := query.From.Truncate(size); !at.After(query.To); at = at.Add(size) {
		funnel.Buckets = append(funnel.Buckets, analytics.Bucket{At: at, Figures: byBucket[at.Unix()].figures(query.VendorID)})
	}
	return funnel
}

// totals counts the events for which key gives one, highest first.
func (h history) totals(key func(cart.Event) string) (keys []string, totals map[string]int64) {
	totals = map[string]int64{}
	for _, event := range h {
		totals[key(event)]++
	}
	delete(totals, "")
	keys = slices.Sorted(maps.Keys(totals))
	slices.SortStableFunc(keys, func(a, b string) int { return cmp.Compare(totals[b], totals[a]) })
	return keys, totals
}

// check compares every report on a window with the history.
func (h history) check(t *testing.T, reports *analytics.Reports, query analytics.Query) {
	t.Helper()
	want := h.funnel(query)
	funnel, err := reports.Funnel(t.Context(), query)
	require.NoError(t, err)
	require.Equal(t, want, funnel, "%+v", query)

	abandonment, err := reports.Abandonment(t.Context(), query)
	require.NoError(t, err)
	require.Equal(t,
		[]int64{want.Totals.CartsCreated, want.Totals.CartsAbandoned, want.Totals.CheckoutsPrepared},
		[]int64{abandonment.CartsCreated, abandonment.CartsAbandoned, abandonment.CheckoutsPrepared}, "%+v", query)

	h.inside(query).checkVariants(t, reports, query)
	h.inside(query).checkCoupons(t, reports, query)
}

func (h history) checkVariants(t *testing.T, reports *analytics.Reports, query analytics.Query) {
	t.Helper()
	vendors := map[string]string{}
	variants, totals := h.totals(func(event cart.Event) string {
		if event.Type != cart.EventItemRemoved {
			return ""
		}
		vendors[event.Line.VariantID] = event.Line.VendorID
		return event.Line.VariantID
	})
	want := []analytics.RemovedVariant{}
	for _, id := range variants[:min(3, len(variants))] {
		want = append(want, analytics.RemovedVariant{VariantID: id, VendorID: vendors[id], RemovedCount: totals[id]})
	}
	top, err := reports.TopAbandonedVariants(t.Context(), query, 3)
	require.NoError(t, err)
	require.Equal(t, want, top.Items, "%+v", query)
}

func (h history) checkCoupons(t *testing.T, reports *analytics.Reports, query analytics.Query) {
	t.Helper()
	codes, totals := h.totals(func(event cart.Event) string {
		if event.Type != cart.EventCouponApplied {
			return ""
		}
		return event.Coupon.Code
	})
	want := []analytics.CouponTotal{}
	for _, code := range codes {
		want = append(want, analytics.CouponTotal{Code: code, Total: totals[code]})
	}
	usage, err := reports.CouponUsage(t.Context(), query)
	require.NoError(t, err)
	require.Equal(t, want, usage.ByCode, "%+v", query)
	require.Equal(t, h.figures(query.VendorID).CouponsApplied, usage.CouponsApplied)
}

package analytics_test

import (
	"encoding/json"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/cart/analytics"
	"github.com/cartwright/cartwright/cart/events"
	"github.com/cartwright/cartwright/cart/internal/testkit"
	"github.com/cartwright/cartwright/storage/storagetest"
)

// asJSON returns a function that encodes the result of a report.
func asJSON(t *testing.T) func(any, error) string {
	return func(report any, err error) string {
		require.NoError(t, err)
		text, err := json.Marshal(report)
		require.NoError(t, err)
		return string(text)
	}
}

func TestAShopWithNoEventsReportsZeros(t *testing.T) {
	storagetest.Each(t, func(t *testing.T, db *storagetest.DB) {
		ctx, encode, reports := t.Context(), asJSON(t), newReports(t, db, nil)
		query := analytics.Query{From: after(time.Hour), To: after(2 * time.Hour)}
		const zeros = `"cartsCreated":0,"itemsAdded":0,"itemsRemoved":0,"couponsApplied":0,"giftsAttached":0,
			"checkoutsPrepared":0,"cartsConverted":0,"cartsAbandoned":0,"uniqueActiveCarts":0`

		assert.JSONEq(t, `{"granularity":"daily","vendorId":null,"approximate":false,
			"buckets":[{"bucketAt":"2026-05-04T00:00:00Z",`+zeros+`}],"totals":{`+zeros+`}}`, encode(reports.Funnel(ctx, query)))
		assert.JSONEq(t, `{"vendorId":null,"items":[]}`, encode(reports.TopAbandonedVariants(ctx, query, 0)))
		assert.JSONEq(t, `{"customerId":"ann","byEvent":[],"approximate":false}`, encode(reports.Cohort(ctx, query, "ann")))

		query.VendorID = "acme"
		assert.JSONEq(t, `{"vendorId":"acme","cartsCreated":0,"cartsAbandoned":0,"checkoutsPrepared":0,"abandonmentRate":0,"checkoutRate":0}`,
			encode(reports.Abandonment(ctx, query)))
		assert.JSONEq(t, `{"vendorId":"acme","couponsApplied":0,"byCode":[]}`, encode(reports.CouponUsage(ctx, query)))
		assert.JSONEq(t, `{"vendorId":"acme","giftsAttached":0,"cartsCreated":0,"giftAttachRate":0}`, encode(reports.GiftAttachRate(ctx, query)))
	})
}

func TestRates(t *testing.T) {
	db := storagetest.SQLite(t)
	for eventType, n := range map[cart.EventType]int{cart.EventCreated: 4, cart.EventAbandoned: 1, cart.EventCheckoutPrepared: 5, cart.EventGiftAttached: 6} {
		for range n {
			testkit.Save(t.Context(), t, db.Store, cart.Event{Type: eventType})
		}
	}
	reports := newReports(t, db, testkit.Monday)

	abandonment, err := reports.Abandonment(t.Context(), analytics.Query{})
	require.NoError(t, err)
	assert.Equal(t, analytics.Abandonment{CartsCreated: 4, CartsAbandoned: 1, CheckoutsPrepared: 5, AbandonmentRate: 0.25, CheckoutRate: 1}, abandonment)
	gifts, err := reports.GiftAttachRate(t.Context(), analytics.Query{})
	require.NoError(t, err)
	assert.Equal(t, analytics.GiftAttachRate{GiftsAttached: 6, CartsCreated: 4, Rate: 1.5}, gifts)
}

func TestDefaultWindowIsTheLastThirtyDaysInUTC(t *testing.T) {
	storagetest.Each(t, func(t *testing.T, db *storagetest.DB) {
		now := after(90 * time.Minute)
		for _, at := range []time.Time{now.Add(-30*day - time.Millisecond), now.Add(-30 * day), now, now.Add(time.Millisecond)} {
			testkit.Save(t.Context(), t, db.Store, cart.Event{At: at})
		}
		rollUp(t, db)
		reports := newReports(t, db, func() time.Time { return now.In(time.FixedZone("west", -5*3600-1800)) })

		funnel, err := reports.Funnel(t.Context(), analytics.Query{})
		require.NoError(t, err)
		assert.Equal(t, analytics.Figures{CartsCreated: 2, UniqueActiveCarts: 1}, funnel.Totals)
		require.Len(t, funnel.Buckets, 31)
		assert.Equal(t, after(-30*day), funnel.Buckets[0].At)

		funnel, err = reports.Funnel(t.Context(), analytics.Query{From: time.Date(1969, 12, 31, 23, 30, 0, 0, time.UTC), To: time.Unix(0, 0)})
		require.NoError(t, err)
		assert.Len(t, funnel.Buckets, 2)
	})
}

func TestCohortCountsOneCustomerOfOneTenantUntilErased(t *testing.T) {
	storagetest.Each(t, func(t *testing.T, db *storagetest.DB) {
		added := cart.Event{CustomerID: "ann", Type: cart.EventItemAdded}
		testkit.Save(t.Context(), t, db.Store, cart.Event{CustomerID: "ann"}, added, cart.Event{CustomerID: "bob", CartID: "bob's"},
			cart.Event{CustomerID: "ann", Tenant: "other"}, cart.Event{CustomerID: "ann", At: after(-40 * day)})
		rollUp(t, db)
		testkit.Save(t.Context(), t, db.Store, added)
		reports := newReports(t, db, func() time.Time { return after(2 * day) })

		cohort, err := reports.Cohort(t.Context(), analytics.Query{}, "ann")
		require.NoError(t, err)
		assert.Equal(t, []analytics.EventTotal{{EventType: cart.EventItemAdded, Total: 2}, {EventType: cart.EventCreated, Total: 1}}, cohort.ByEvent)

		require.NoError(t, db.Store.Forget(t.Context(), cart.ForgetRequest{Tenant: cart.DefaultTenant, CustomerID: "ann"}))
		cohort, err = reports.Cohort(t.Context(), analytics.Query{}, "ann")
		require.NoError(t, err)
		assert.Empty(t, cohort.ByEvent)
	})
}

func TestPastRetentionCountsStayAndActiveCartsAreTheSumOfDays(t *testing.T) {
	storagetest.Each(t, func(t *testing.T, db *storagetest.DB) {
		var all history
		for _, hours := range []time.Duration{-240, -238, -216, 1, 25} { // Two days in April, and two in May.
			all = append(all, cart.Event{Tenant: "default", CartID: "cart", Type: cart.EventItemAdded, At: after(hours*time.Hour + 30*time.Minute)})
		}
		testkit.Save(t.Context(), t, db.Store, all...)
		rollUp(t, db)
		may := time.Date(2026, time.May, 1, 0, 0, 0, 0, time.UTC)
		dropped, err := db.Store.RetainEvents(t.Context(), events.Retention{Now: after(90 * day), Before: may})
		require.NoError(t, err)
		require.Equal(t, 3, dropped)
		reports := newReports(t, db, nil)

		for _, granularity := range []analytics.Granularity{analytics.Hourly, analytics.Daily} {
			query := analytics.Query{From: all[0].At, To: after(3 * day), Granularity: granularity}
			want := all.funnel(query)
			want.Approximate, want.Totals.UniqueActiveCarts = true, 4
			funnel, err := reports.Funnel(t.Context(), query)
			require.NoError(t, err)
			assert.Equal(t, want, funnel)

			query.From = may
			all.check(t, reports, query)
		}
		cohort, err := reports.Cohort(t.Context(), analytics.Query{From: all[0].At, To: may}, "ann")
		require.NoError(t, err)
		assert.True(t, cohort.Approximate)
	})
}

func TestBadQueriesAreRefusedByName(t *testing.T) {
	ctx, reports := t.Context(), newReports(t, storagetest.SQLite(t), testkit.Monday)
	for _, bad := range []struct {
		path  string
		query analytics.Query
	}{
		{"granularity", analytics.Query{Granularity: "weekly"}},
		{"from", analytics.Query{From: after(time.Millisecond)}},
		{"to", analytics.Query{From: time.Date(9999, 12, 31, 0, 0, 0, 0, time.UTC), To: time.Date(10_000, 1, 1, 0, 0, 0, 0, time.UTC)}},
		{"vendorId", analytics.Query{VendorID: "a\x00"}},
		{"tenant", analytics.Query{Tenant: "\xff"}},
	} {
		_, err := reports.Funnel(ctx, bad.query)
		testkit.RequireInvalid(t, err, bad.path)
		_, err = reports.CouponUsage(ctx, bad.query)
		testkit.RequireInvalid(t, err, bad.path)
	}
	for _, long := range []analytics.Query{
		{From: after(-10_000 * time.Hour), Granularity: analytics.Hourly},
		{From: after(-10_000 * day)},
		{From: time.Date(2, 1, 1, 0, 0, 0, 0, time.UTC), To: time.Date(9999, 1, 1, 0, 0, 0, 0, time.UTC)},
	} {
		_, err := reports.Funnel(ctx, long)
		testkit.RequireInvalid(t, err, "from")
		_, err = reports.CouponUsage(ctx, long)
		require.NoError(t, err, "only a funnel has buckets")
	}
	for _, limit := range []int{-1, 101} {
		_, err := reports.TopAbandonedVariants(ctx, analytics.Query{}, limit)
		testkit.RequireInvalid(t, err, "limit")
	}
	for _, customerID := range []string{"", "a\x00", strings.Repeat("a", 256)} {
		_, err := reports.Cohort(ctx, analytics.Query{}, customerID)
		testkit.RequireInvalid(t, err, "customerId")
	}
	_, err := reports.Cohort(ctx, analytics.Query{VendorID: "acme"}, "ann")
	testkit.RequireInvalid(t, err, "vendorId")

	funnel, err := reports.Funnel(ctx, analytics.Query{From: after(-9_999 * time.Hour), Granularity: analytics.Hourly})
	require.NoError(t, err)
	assert.Len(t, funnel.Buckets, 10_000)
}

func TestADatabaseThatIsDownIsUnavailable(t *testing.T) {
	db := storagetest.SQLite(t)
	require.NoError(t, db.Close())
	_, err := newReports(t, db, nil).Funnel(t.Context(), analytics.Query{})
	assert.ErrorIs(t, err, cart.ErrUnavailable)
}

package analytics_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/uptrace/bun"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/cart/analytics"
	"github.com/cartwright/cartwright/cart/internal/testkit"
	"github.com/cartwright/cartwright/storage"
	"github.com/cartwright/cartwright/storage/storagetest"
)

// One vendor's id is inside another's, and one needs escaping in both JSON and SQL.
var oddVendors = []string{"acme", "acme-2", `<b>'ü"?\`}

// randomTime often falls on the edge of an hour or a day, or a millisecond before it.
func randomTime(r *rand.Rand) time.Time {
	step := pick(r, []time.Duration{time.Millisecond, time.Millisecond, time.Hour, day})
	return after(time.Duration(r.Int64N(int64(6*day))).Truncate(step) - time.Duration(r.IntN(2))*time.Millisecond)
}

func pick[T any](r *rand.Rand, values []T) T { return values[r.IntN(len(values))] }

// randomEvents are in no order of time, even within a cart.
func randomEvents(r *rand.Rand, n int) history {
	events := make(history, n)
	for i := range events {
		event := cart.Event{
			Tenant: pick(r, []string{"default", "default", "default", "other"}), CartID: fmt.Sprint("cart-", r.IntN(1+r.IntN(60))),
			Type: pick(r, cart.EventTypes()), At: randomTime(r),
		}
		if event.Type != cart.EventCreated {
			first := r.IntN(len(oddVendors))
			event.VendorIDs = oddVendors[first : first+1]
			event.NewVendorIDs = event.VendorIDs[:r.IntN(2)]
			event.Line = &cart.EventLine{VendorID: oddVendors[first], VariantID: fmt.Sprint("variant-", first, r.IntN(3)), Name: "acme"}
		}
		if event.Type == cart.EventCouponApplied {
			event.VendorIDs, event.NewVendorIDs = oddVendors[:r.IntN(4)], nil
			event.Coupon = &cart.EventCoupon{Code: pick(r, []string{"TEN", "10%", "A'B"})}
		}
		events[i] = event
	}
	return events
}

func randomQuery(r *rand.Rand) analytics.Query {
	query := analytics.Query{
		Tenant: pick(r, []string{"", "", "other"}), VendorID: pick(r, append([]string{"", ""}, oddVendors...)),
		From: randomTime(r), To: randomTime(r), Granularity: pick(r, []analytics.Granularity{analytics.Hourly, analytics.Daily}),
	}
	if query.To.Before(query.From) {
		query.From, query.To = query.To, query.From
	}
	if r.IntN(4) == 0 {
		query.To = query.From.Add(time.Duration(r.IntN(3*60)) * time.Minute)
	}
	return query
}

func TestAnyWindowIsExactWhereverItsEventsAre(t *testing.T) {
	storagetest.Each(t, func(t *testing.T, db *storagetest.DB) {
		r := rand.New(rand.NewPCG(1, 2))
		reports := newReports(t, db, nil)
		var all history
		save := func(n int) {
			events := randomEvents(r, n)
			testkit.Save(t.Context(), t, db.Store, events...)
			all = append(all, events...)
		}
		check := func(queries int) {
			for range queries {
				all.check(t, reports, randomQuery(r))
			}
		}

		save(600)
		check(5)
		require.Equal(t, 600, rollUp(t, db))
		require.Zero(t, rollUp(t, db))
		check(25)

		save(150)
		_, err := db.Store.PublishEvents(t.Context())
		require.NoError(t, err)
		save(150)
		check(25)
		require.Equal(t, 300, rollUp(t, db))
		check(25)
	})
}

func TestAnswerHoldsStillWhileReplicasRollUp(t *testing.T) {
	storagetest.Each(t, func(t *testing.T, db *storagetest.DB) {
		r := rand.New(rand.NewPCG(3, 4))
		reports := newReports(t, db, nil)
		query := analytics.Query{From: after(90 * time.Minute), To: after(5*day + time.Minute), Granularity: analytics.Daily}
		var all history
		for range 5 {
			events := randomEvents(r, 100)
			testkit.Save(t.Context(), t, db.Store, events...)
			all = append(all, events...)

			var counted, finished atomic.Int64
			var replicas sync.WaitGroup
			for range 3 {
				replicas.Go(func() {
					defer finished.Add(1)
					n, err := db.Store.RollUpEvents(t.Context())
					assert.NoError(t, err)
					counted.Add(int64(n))
				})
			}
			for last := false; !last; {
				last = finished.Load() == 3
				funnel, err := reports.Funnel(t.Context(), query)
				require.NoError(t, err)
				require.Equal(t, all.funnel(query), funnel)
			}
			replicas.Wait()
			require.EqualValues(t, 100, counted.Load())
		}
	})
}

func TestReportInsideAHostsTransactionSeesItsEvents(t *testing.T) {
	storagetest.Each(t, func(t *testing.T, db *storagetest.DB) {
		testkit.Save(t.Context(), t, db.Store, cart.Event{CartID: "before"})
		rollUp(t, db)
		require.NoError(t, db.RunInTx(t.Context(), nil, func(ctx context.Context, tx bun.Tx) error {
			ctx = storage.WithTx(ctx, tx)
			testkit.Save(ctx, t, db.Store, cart.Event{CartID: "inside"})
			funnel, err := newReports(t, db, func() time.Time { return after(day) }).Funnel(ctx, analytics.Query{})
			assert.Equal(t, analytics.Figures{CartsCreated: 2, UniqueActiveCarts: 2}, funnel.Totals)
			return err
		}))
	})
}

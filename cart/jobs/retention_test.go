package jobs_test

import (
	"context"
	"errors"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/cart/events"
	"github.com/cartwright/cartwright/cart/internal/testkit"
	"github.com/cartwright/cartwright/cart/jobs"
	"github.com/cartwright/cartwright/storage/storagetest"
)

func firstOf(month time.Month) time.Time { return time.Date(2026, month, 1, 0, 0, 0, 0, time.UTC) }

func (r *rig) save(id string, at time.Time) {
	testkit.Save(r.t.Context(), r.t, r.db.Store, cart.Event{ID: id, At: at})
}

func (r *rig) stream() *events.Stream {
	stream, err := events.New(events.Config{Store: r.db.Store, Now: r.clock.Now, Logger: r.log.Logger()})
	require.NoError(r.t, err)
	return stream
}

// kept returns the ids of the events past a cursor, and the next cursor.
func (r *rig) kept(after string) (ids []string, next string) {
	page, err := r.stream().Page(r.t.Context(), events.Query{After: after})
	require.NoError(r.t, err)
	for _, event := range page.Events {
		ids = append(ids, event.ID)
	}
	return ids, page.Next
}

func (r *rig) requireKept(want ...string) {
	r.t.Helper()
	ids, _ := r.kept("")
	require.Equal(r.t, want, ids)
}

func TestRetentionKeepsThreeWholeMonthsAndAllThatIsNotRolledUp(t *testing.T) {
	storagetest.Each(t, func(t *testing.T, db *storagetest.DB) {
		r := newRig(t, db)
		r.run(jobs.PartitionMaint)
		r.save("april", firstOf(time.April))
		r.save("end of may", firstOf(time.June).Add(-time.Millisecond))
		r.save("june", firstOf(time.June))
		require.Equal(t, 3, r.run(jobs.AnalyticsRecord))
		r.clock.Advance(firstOf(time.October).Sub(r.clock.Now()) - time.Second)

		require.Zero(t, r.run(jobs.PartitionMaint))
		r.requireKept("april", "end of may", "june")

		require.Equal(t, 3, r.run(jobs.HourlyRollup))
		r.save("late", firstOf(time.May))
		r.run(jobs.AnalyticsRecord)
		require.Equal(t, 2, r.run(jobs.PartitionMaint))
		r.requireKept("june", "late")

		require.Equal(t, 1, r.run(jobs.DailyRollup))
		require.Equal(t, 1, r.run(jobs.PartitionMaint))
		r.requireKept("june")
	})
}

func TestRetentionWaitsForALiveSubscriberButNotForAForgottenOne(t *testing.T) {
	storagetest.Each(t, func(t *testing.T, db *storagetest.DB) {
		r := newRig(t, db)
		r.run(jobs.PartitionMaint)
		r.save("taken", r.clock.Now())
		r.save("stuck", r.clock.Now())
		r.run(jobs.HourlyRollup)
		r.clock.Advance(365 * day)

		reached := make(chan string, 100)
		stop := testkit.Start(t, func(ctx context.Context) error {
			return r.stream().Subscribe(ctx, events.Subscriber{Name: "mail", Handle: func(_ context.Context, event cart.Event) error {
				if event.ID == "taken" {
					return nil
				}
				reached <- event.ID
				return errors.New("down")
			}})
		})
		testkit.Receive(t, reached, 1)
		stop()

		r.clock.Advance(30 * day)
		r.run(jobs.PartitionMaint)
		r.requireKept("stuck")
		r.clock.Advance(time.Second)
		r.run(jobs.PartitionMaint)
		r.requireKept()
	})
}

func TestACursorOutlivesTheEventsBehindIt(t *testing.T) {
	storagetest.Each(t, func(t *testing.T, db *storagetest.DB) {
		r := newRig(t, db)
		r.save("old", firstOf(time.January))
		_, cursor := r.kept("")
		r.run(jobs.HourlyRollup)
		r.run(jobs.PartitionMaint)
		r.requireKept()

		r.save("new", r.clock.Now())
		ids, _ := r.kept(cursor)
		assert.Equal(t, []string{"new"}, ids)
	})
}

func TestPartitionsComeAndGoByMonth(t *testing.T) {
	r := newRig(t, storagetest.Postgres(t))
	list := func(query string) (rows []string) {
		require.NoError(t, r.db.NewRaw(query).Scan(t.Context(), &rows))
		return rows
	}
	const partitions = "SELECT inhrelid::regclass::text FROM pg_inherits WHERE inhparent = 'cart_events'::regclass ORDER BY 1"
	const homes = "SELECT tableoid::regclass::text FROM cart_events ORDER BY position"
	r.save("may", r.clock.Now())
	r.save("december", firstOf(time.December))
	r.run(jobs.HourlyRollup)
	require.Equal(t, []string{"cart_events_default", "cart_events_default"}, list(homes))

	var replicas sync.WaitGroup
	for range 3 {
		replicas.Go(func() {
			_, err := r.runner(jobs.Config{}).RunOnce(t.Context(), jobs.PartitionMaint)
			assert.NoError(t, err)
		})
	}
	replicas.Wait()
	assert.Equal(t, []string{"cart_events_2026_05", "cart_events_2026_06", "cart_events_2026_07", "cart_events_default"}, list(partitions))
	assert.Equal(t, []string{"cart_events_2026_05", "cart_events_default"}, list(homes))

	r.clock.Advance(firstOf(time.November).Sub(r.clock.Now()))
	assert.Equal(t, 1, r.run(jobs.PartitionMaint))
	assert.Equal(t, []string{"cart_events_2026_11", "cart_events_2026_12", "cart_events_2027_01", "cart_events_default"}, list(partitions))
	assert.Equal(t, []string{"cart_events_2026_12"}, list(homes))
	r.requireKept("december")
}

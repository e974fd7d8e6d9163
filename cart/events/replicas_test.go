package events_test

import (
	"context"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/uptrace/bun"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/cart/events"
	"github.com/cartwright/cartwright/cart/internal/testkit"
	"github.com/cartwright/cartwright/cart/lease"
	"github.com/cartwright/cartwright/storage/connect"
	"github.com/cartwright/cartwright/storage/storagetest"
)

// replica opens the database again, as another process would.
func replica(t *testing.T, db *storagetest.DB, opts ...connect.Option) *storagetest.DB {
	opened, err := connect.Open(t.Context(), db.URL, opts...)
	require.NoError(t, err)
	t.Cleanup(func() { _ = opened.Close() })
	return &storagetest.DB{DB: opened, URL: db.URL}
}

func leaseTTL(ttl time.Duration) func(*events.Config) {
	return func(c *events.Config) { c.LeaseTTL = ttl }
}

// hang is a handler that reports each event and never takes it.
func hang(reached chan<- string) events.Handler {
	return func(ctx context.Context, event cart.Event) error {
		reached <- event.ID
		<-ctx.Done()
		return ctx.Err()
	}
}

func TestReplicasShareOneDeliveryInOrder(t *testing.T) {
	storagetest.Each(t, func(t *testing.T, db *storagetest.DB) {
		taken := make(chan string, 500)
		for range 3 {
			newRig(t, replica(t, db)).subscribe(events.Subscriber{Name: "shared", Handle: func(_ context.Context, event cart.Event) error {
				taken <- event.ID
				return nil
			}})
		}
		r := newRig(t, db)
		for _, id := range numbered(100) {
			r.save(id)
		}
		r.expect(taken, numbered(100)...)
	})
}

func TestAReplicaThatLosesTheDatabaseStopsAndAnotherTakesOver(t *testing.T) {
	storagetest.Each(t, func(t *testing.T, db *storagetest.DB) {
		cutOff, survivor := newRig(t, replica(t, db), leaseTTL(500*time.Millisecond)), newRig(t, db)
		survivor.save("a", "b")
		reached := make(chan string, 100)
		cutOff.subscribe(events.Subscriber{Name: "shared", Handle: hang(reached)})
		cutOff.expect(reached, "a")
		require.NoError(t, cutOff.db.Close())

		taken, _ := survivor.subscribe(events.Subscriber{Name: "shared"})
		survivor.expect(taken, "a", "b")
		cutOff.eventually(func() bool { return cutOff.log.String() != "" })
		assert.Contains(t, cutOff.log.String(), "the lease could not be renewed")
	})
}

func TestALeaseOutlastsASlowHandler(t *testing.T) {
	storagetest.Each(t, func(t *testing.T, db *storagetest.DB) {
		const ttl = 1500 * time.Millisecond
		r := newRig(t, db, leaseTTL(ttl))
		r.save("a")
		reached := make(chan string, 100)
		r.subscribe(events.Subscriber{Name: "slow", Handle: hang(reached)})
		r.expect(reached, "a")
		r.subscribe(events.Subscriber{Name: "slow", Handle: hang(reached)})
		assert.Never(t, func() bool { return len(reached) > 0 }, ttl+ttl/3, 10*time.Millisecond)
	})
}

func TestAnOwnerThatWasReplacedCannotMoveThePosition(t *testing.T) {
	storagetest.Each(t, func(t *testing.T, db *storagetest.DB) {
		take := func(owner string, ttl time.Duration) lease.Progress {
			progress, taken, err := db.Store.TakeLease(t.Context(), lease.Request{Kind: lease.Subscriber, Name: "n", Owner: owner, For: ttl})
			require.NoError(t, err)
			require.True(t, taken)
			return progress
		}
		release := func(owner string, position int64) bool {
			held, err := db.Store.RenewLease(t.Context(), lease.Request{Kind: lease.Subscriber, Name: "n", Owner: owner, Progress: lease.Progress{Position: position}})
			require.NoError(t, err)
			return held
		}
		take("lapsed", -time.Second)
		take("current", time.Hour)
		assert.True(t, release("current", 7))
		assert.False(t, release("lapsed", 3))
		assert.Equal(t, lease.Progress{Position: 7}, take("next", time.Hour))
	})
}

func TestStuckSubscribersDelayNobodyOnAPoolOfTwo(t *testing.T) {
	storagetest.Each(t, func(t *testing.T, db *storagetest.DB) {
		r := newRig(t, replica(t, db, connect.WithPoolSize(2)))
		r.save("a")
		reached := make(chan string, 100)
		for _, name := range numbered(3) {
			r.subscribe(events.Subscriber{Name: name, Handle: hang(reached)})
		}
		r.expect(reached, "a", "a", "a")

		taken, _ := r.subscribe(events.Subscriber{Name: "healthy"})
		r.save("b")
		r.expect(taken, "a", "b")
	})
}

// statementCounter counts plain reads and all other statements.
type statementCounter struct{ reads, others atomic.Int64 }

func (c *statementCounter) BeforeQuery(ctx context.Context, _ *bun.QueryEvent) context.Context {
	return ctx
}

func (c *statementCounter) AfterQuery(_ context.Context, event *bun.QueryEvent) {
	if len(event.Query) > 6 && event.Query[:6] == "SELECT" {
		c.reads.Add(1)
	} else {
		c.others.Add(1)
	}
}

func TestAnIdleSubscriberOnlyReads(t *testing.T) {
	storagetest.Each(t, func(t *testing.T, db *storagetest.DB) {
		var counter statementCounter
		r := newRig(t, replica(t, db, connect.WithQueryHook(&counter)), leaseTTL(time.Second))
		r.save("a")
		taken, _ := r.subscribe(events.Subscriber{Name: "idle"})
		r.expect(taken, "a")
		polls := func(n int64) {
			target := counter.reads.Load() + n
			r.eventually(func() bool { return counter.reads.Load() >= target })
		}
		polls(3)

		before := counter.others.Load()
		polls(80)
		_, err := r.Page(t.Context(), events.Query{})
		require.NoError(t, err)
		assert.Positive(t, before)
		assert.Equal(t, before, counter.others.Load())
	})
}

func TestErasureReachesEventsThatAreBeingPublished(t *testing.T) {
	storagetest.Each(t, func(t *testing.T, db *storagetest.DB) {
		r := newRig(t, db)
		r.subscribe(events.Subscriber{Name: "publisher", Types: []cart.EventType{cart.EventAbandoned}})
		testkit.Save(t.Context(), t, db.Store,
			cart.Event{CartID: "bob's", CustomerID: "bob", Email: "bob@example.com"}, cart.Event{Tenant: "other", CustomerID: "ann"})
		for _, id := range numbered(30) {
			testkit.Save(t.Context(), t, db.Store, cart.Event{CartID: id, Email: "ann@example.com"}, cart.Event{CartID: "purged", CustomerID: "ann"})
			require.NoError(t, db.Store.Forget(t.Context(), cart.ForgetRequest{Tenant: cart.DefaultTenant, CustomerID: "ann", CartIDs: []string{id}}))
		}

		all := r.page(events.Query{Limit: 100}).Events
		require.Len(t, all, 61)
		assert.Equal(t, "bob bob@example.com", all[0].CustomerID+" "+all[0].Email)
		for _, event := range all[1:] {
			assert.Empty(t, event.CustomerID+event.Email)
		}
		assert.Equal(t, "ann", r.page(events.Query{Tenant: "other"}).Events[0].CustomerID)
	})
}

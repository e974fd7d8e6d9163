package events_test

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/cart/events"
	"github.com/cartwright/cartwright/cart/internal/testkit"
	"github.com/cartwright/cartwright/storage/storagetest"
)

// rig is a stream that polls and retries quickly.
type rig struct {
	*events.Stream
	t     *testing.T
	db    *storagetest.DB
	clock testkit.Clock
	log   testkit.Log
}

func newRig(t *testing.T, db *storagetest.DB, adjust ...func(*events.Config)) *rig {
	r := &rig{t: t, db: db}
	config := events.Config{Store: db.Store, PollInterval: 5 * time.Millisecond, Now: r.clock.Now, Logger: r.log.Logger()}
	for _, apply := range adjust {
		apply(&config)
	}
	var err error
	r.Stream, err = events.New(config)
	require.NoError(t, err)
	return r
}

// save commits one event for each id.
func (r *rig) save(ids ...string) {
	all := make([]cart.Event, len(ids))
	for i, id := range ids {
		all[i].ID = id
	}
	testkit.Save(r.t.Context(), r.t, r.db.Store, all...)
}

// subscribe starts a subscriber, and returns the ids of the events that its handler, if it has one, takes.
func (r *rig) subscribe(subscriber events.Subscriber) (taken <-chan string, stop func()) {
	ids, handle := make(chan string, 2000), subscriber.Handle
	subscriber.Retry.First, subscriber.Retry.Max = time.Millisecond, 5*time.Millisecond
	subscriber.Handle = func(ctx context.Context, event cart.Event) error {
		if handle != nil {
			if err := handle(ctx, event); err != nil {
				return err
			}
		}
		ids <- event.ID
		return nil
	}
	return ids, testkit.Start(r.t, func(ctx context.Context) error { return r.Subscribe(ctx, subscriber) })
}

func (r *rig) expect(taken <-chan string, ids ...string) {
	r.t.Helper()
	require.Equal(r.t, ids, testkit.Receive(r.t, taken, len(ids)))
}

func (r *rig) eventually(condition func() bool) {
	r.t.Helper()
	require.Eventually(r.t, condition, testkit.Patience, time.Millisecond)
}

func numbered(n int) []string {
	ids := make([]string, n)
	for i := range ids {
		ids[i] = fmt.Sprint("event-", i)
	}
	return ids
}

func TestSubscriberResumesAfterARestart(t *testing.T) {
	storagetest.Each(t, func(t *testing.T, db *storagetest.DB) {
		r := newRig(t, db)
		r.save(numbered(650)...)
		taken, stop := r.subscribe(events.Subscriber{Name: "mail"})
		r.expect(taken, numbered(650)...)
		stop()

		r.save("while stopped")
		taken, _ = r.subscribe(events.Subscriber{Name: "mail"})
		r.expect(taken, "while stopped")
		r.save("while running")
		r.expect(taken, "while running")
		assert.Empty(t, r.log.String())
	})
}

func TestSubscribersFilter(t *testing.T) {
	storagetest.Each(t, func(t *testing.T, db *storagetest.DB) {
		r := newRig(t, db)
		testkit.Save(t.Context(), t, db.Store, cart.Event{ID: "a"}, cart.Event{ID: "b", Type: cart.EventAbandoned},
			cart.Event{ID: "c", Tenant: "other"}, cart.Event{ID: "d", Tenant: "other", Type: cart.EventAbandoned})

		all, _ := r.subscribe(events.Subscriber{Name: "all"})
		byType, _ := r.subscribe(events.Subscriber{Name: "type", Types: []cart.EventType{cart.EventAbandoned}})
		byTenant, _ := r.subscribe(events.Subscriber{Name: "tenant", Tenant: "other"})
		r.expect(all, "a", "b", "c", "d")
		r.expect(byType, "b", "d")
		r.expect(byTenant, "c", "d")
	})
}

func TestSkipHistorySkipsOnlyWhatPrecedesTheFirstStart(t *testing.T) {
	storagetest.Each(t, func(t *testing.T, db *storagetest.DB) {
		r := newRig(t, db)
		r.save("history")
		subscriber := events.Subscriber{Name: "new", SkipHistory: true}
		taken, stop := r.subscribe(subscriber)
		r.eventually(func() bool {
			var known bool
			return db.QueryRow("SELECT count(*) > 0 FROM cart_leases").Scan(&known) == nil && known
		})
		r.save("first")
		r.expect(taken, "first")
		stop()

		r.save("while stopped")
		taken, _ = r.subscribe(subscriber)
		r.expect(taken, "while stopped")
	})
}

func TestErrorsAndPanicsAreRetriedInOrder(t *testing.T) {
	storagetest.Each(t, func(t *testing.T, db *storagetest.DB) {
		r := newRig(t, db)
		r.save("a", "b", "c")
		attempts := 0
		taken, _ := r.subscribe(events.Subscriber{Name: "flaky", Handle: func(_ context.Context, event cart.Event) error {
			if event.ID != "b" {
				return nil
			}
			r.clock.Advance(1000 * time.Hour)
			if attempts++; attempts == 1 {
				panic("out of stamps")
			} else if attempts < 8 {
				return errors.New("the mail server is down")
			}
			return nil
		}})
		r.expect(taken, "a", "b", "c")
		assert.Contains(t, r.log.String(), "panic: out of stamps")
		assert.Equal(t, []string{"wait=1ms", "wait=2ms", "wait=4ms", "wait=5ms", "wait=5ms", "wait=5ms", "wait=5ms"},
			regexp.MustCompile(`wait=\w+`).FindAllString(r.log.String(), -1))
	})
}

func TestARefusedEventIsLoggedAndSkipped(t *testing.T) {
	r := newRig(t, storagetest.SQLite(t))
	r.save("poison", "next")
	taken, _ := r.subscribe(events.Subscriber{Name: "picky", Handle: func(_ context.Context, event cart.Event) error {
		if event.ID == "poison" {
			return fmt.Errorf("%w: no such address", events.ErrRefused)
		}
		return nil
	}})
	r.expect(taken, "next")
	assert.Regexp(t, `ERROR msg="gave up on an event" subscriber=picky event=poison .* attempts=3 .*no such address`, r.log.String())
}

func TestGiveUpAfterCountsAcrossRestartsAndAfreshForEachEvent(t *testing.T) {
	storagetest.Each(t, func(t *testing.T, db *storagetest.DB) {
		r := newRig(t, db)
		r.save("a", "b")
		var failures [2]atomic.Int64
		subscriber := events.Subscriber{Name: "down", Retry: events.Retry{GiveUpAfter: time.Hour}, Handle: func(_ context.Context, event cart.Event) error {
			failures[event.ID[0]-'a'].Add(1)
			return errors.New("down")
		}}
		_, stop := r.subscribe(subscriber)
		r.eventually(func() bool { return failures[0].Load() > 5 })
		stop()
		require.Zero(t, failures[1].Load())

		r.clock.Advance(time.Hour)
		r.subscribe(subscriber)
		r.eventually(func() bool { return failures[1].Load() > 5 })
		assert.Equal(t, 1, strings.Count(r.log.String(), "gave up"))
	})
}

func TestARetryDoesNotDeliverWhatWasErased(t *testing.T) {
	storagetest.Each(t, func(t *testing.T, db *storagetest.DB) {
		r := newRig(t, db)
		testkit.Save(t.Context(), t, db.Store, cart.Event{ID: "a", CustomerID: "ann", Email: "ann@example.com"})
		taken, _ := r.subscribe(events.Subscriber{Name: "mail", Handle: func(ctx context.Context, event cart.Event) error {
			if event.Email == "" {
				return nil
			}
			return errors.Join(errors.New("down"), db.Store.Forget(ctx, cart.ForgetRequest{Tenant: event.Tenant, CustomerID: "ann"}))
		}})
		r.expect(taken, "a")
		assert.Equal(t, 1, strings.Count(r.log.String(), "will be retried"))
	})
}

func TestBadSubscribersAreRefusedByName(t *testing.T) {
	r := newRig(t, storagetest.SQLite(t))
	handle := func(context.Context, cart.Event) error { return nil }
	for path, subscriber := range map[string]events.Subscriber{
		"Name":        {Handle: handle},
		"Handle":      {Name: "a"},
		"Types":       {Name: "a", Handle: handle, Types: []cart.EventType{"cart.exploded"}},
		"Tenant":      {Name: "a", Handle: handle, Tenant: "a\x00"},
		"Retry.First": {Name: "a", Handle: handle, Retry: events.Retry{First: -1}},
	} {
		testkit.RequireInvalid(t, r.Subscribe(t.Context(), subscriber), path)
	}
	_, err := events.New(events.Config{})
	testkit.RequireInvalid(t, err, "Store")
}

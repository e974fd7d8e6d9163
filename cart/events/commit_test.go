package events_test

import (
	"context"
	"fmt"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/cart/events"
	"github.com/cartwright/cartwright/cart/internal/testkit"
	"github.com/cartwright/cartwright/storage"
	"github.com/cartwright/cartwright/storage/storagetest"
)

// additions subscribes to what shoppers add.
func (r *rig) additions() <-chan cart.Event {
	added := make(chan cart.Event, 1000)
	r.subscribe(events.Subscriber{
		Name: "additions", Types: []cart.EventType{cart.EventItemAdded},
		Handle: func(_ context.Context, event cart.Event) error {
			added <- event
			return nil
		},
	})
	return added
}

func TestAnEventThatCommitsLateIsNotSkipped(t *testing.T) {
	db := storagetest.Postgres(t)
	ctx, r := t.Context(), newRig(t, db)
	svc, added := testkit.Service(t, cart.Config{Store: db.Store}), r.additions()
	next := func() string { return testkit.Receive(t, added, 1)[0].Line.VariantID }

	slow, err := db.BeginTx(ctx, nil)
	require.NoError(t, err)
	testkit.Add(storage.WithTx(ctx, slow), t, svc, cart.Shopper{}, "acme/written-first")
	testkit.Add(ctx, t, svc, cart.Shopper{}, "acme/committed-first")
	require.Equal(t, "acme/committed-first", next())
	cursor := r.page(events.Query{}).Next
	counted, err := db.Store.RollUpEvents(ctx)
	require.NoError(t, err)
	require.Equal(t, 2, counted)

	require.NoError(t, slow.Commit())
	assert.Equal(t, "acme/written-first", next())
	assert.Len(t, r.page(events.Query{After: cursor}).Events, 2)
	counted, err = db.Store.RollUpEvents(ctx)
	require.NoError(t, err)
	assert.Equal(t, 2, counted)
}

func TestAnEventThatIsRolledBackIsNeverDelivered(t *testing.T) {
	storagetest.Each(t, func(t *testing.T, db *storagetest.DB) {
		ctx, r := t.Context(), newRig(t, db)
		svc, added := testkit.Service(t, cart.Config{Store: db.Store}), r.additions()
		tx, err := db.BeginTx(ctx, nil)
		require.NoError(t, err)
		testkit.Add(storage.WithTx(ctx, tx), t, svc, cart.Shopper{}, "acme/undone")
		page, err := r.Page(storage.WithTx(ctx, tx), events.Query{})
		require.NoError(t, err)
		assert.Empty(t, page.Events)
		require.NoError(t, tx.Rollback())

		testkit.Add(ctx, t, svc, cart.Shopper{}, "acme/kept")
		assert.Equal(t, "acme/kept", testkit.Receive(t, added, 1)[0].Line.VariantID)
	})
}

func TestEachCartsEventsStayInOrderUnderRacingWriters(t *testing.T) {
	storagetest.Each(t, func(t *testing.T, db *storagetest.DB) {
		const replicas, carts, adds = 2, 4, 10
		added := newRig(t, db).additions()
		var writers sync.WaitGroup
		for i := range replicas {
			svc := testkit.Service(t, cart.Config{Store: replica(t, db).Store})
			for c := range carts {
				writers.Go(func() {
					for n := range adds {
						_, err := svc.AddLine(t.Context(), cart.Shopper{CustomerID: fmt.Sprint(c)}, cart.LineInput{VariantID: fmt.Sprint("acme/", i, "-", n)})
						assert.NoError(t, err)
					}
				})
			}
		}
		defer writers.Wait()

		versions := map[string]int64{}
		for _, event := range testkit.Receive(t, added, replicas*carts*adds) {
			versions[event.CartID]++
			require.Equal(t, versions[event.CartID], event.Version)
		}
	})
}

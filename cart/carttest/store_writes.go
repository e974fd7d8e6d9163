package carttest

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/cart"
)

func testRoundTrip(s storeTest) {
	record := newRecord(ownedBy(awkwardText), withLineOf(awkwardText))
	record.VariantIDs = []string{"a,b", awkwardText}
	record.LastActivityAt, record.HeldUntil = start().Add(1234*time.Millisecond), start().Add(holdTTL)
	record.Document = []byte(`{"z": 1.10,  "a": [12345678901234567890123], "text": "it's \"?\" \\ \u00e9 é🛒"}`)
	added := eventOf(record)
	added.Type, added.Email, added.Version = cart.EventItemAdded, "ann@example.com", 1
	added.Line = &cart.EventLine{ID: "line", Type: cart.LineProduct, VariantID: awkwardText, Quantity: 2}
	events := []cart.Event{eventOf(record), added}
	record = s.save(record, events...)
	s.expectStored("a new cart comes back as saved, at revision 1", record)
	s.expectEvents("events come back as saved, in order", record.Tenant, events...)

	record.CustomerID, record.Status, record.VariantIDs, record.VendorIDs = "", cart.StatusDiscarded, nil, nil
	record.HeldUntil, record.DiscardedAt, record.LastActivityAt = time.Time{}, start().Add(time.Hour), start().Add(time.Hour)
	record.Document = []byte(`{}`)
	s.expectStored("a changed cart comes back as saved, at the next revision", s.save(record))
}

func testCompareAndSwap(s storeTest) {
	first := s.create()
	second := s.save(first)
	for why, revision := range map[string]int64{"a new cart whose id is taken": 0, "a stale revision": 1, "a revision that is ahead": 3} {
		loser := first
		loser.Revision, loser.Document = revision, []byte(`{"lost": true}`)
		err := s.Store.Save(s.Context(), cart.SaveRequest{Carts: []cart.Record{loser}, Events: []cart.Event{eventOf(loser)}})
		require.ErrorIs(s, err, cart.ErrRetry, why)
		s.expectStored(why+" changes nothing", second)
	}
	s.expectEvents("a save that loses records no event", first.Tenant)

	deleted := newRecord(func(r *cart.Record) { r.Revision = 1 })
	require.ErrorIs(s, s.trySave(s.Context(), deleted), cart.ErrRetry, "a cart that was deleted since it was loaded")
	s.expectGone("saving does not bring back a deleted cart", deleted)
}

func testUniqueness(s storeTest) {
	ctx, active := s.Context(), s.create(ownedBy("ann"))
	s.create(ownedBy("ann"), asWishlist)
	abandoned := s.create(ownedBy("ann"), withStatus(cart.StatusAbandoned))
	guest := s.create()
	s.create()

	require.ErrorIs(s, s.trySave(ctx, newRecord(func(r *cart.Record) { r.Token = guest.Token })), cart.ErrRetry, "two carts with one token")
	require.ErrorIs(s, s.trySave(ctx, newRecord(ownedBy("ann"))), cart.ErrRetry, "a customer's second active cart")
	guest.CustomerID, abandoned.Status = "ann", cart.StatusActive
	require.ErrorIs(s, s.trySave(ctx, guest), cart.ErrRetry, "adopting a second active cart")
	require.ErrorIs(s, s.trySave(ctx, abandoned), cart.ErrRetry, "reviving a second active cart")

	active.Status = cart.StatusDiscarded
	require.NoError(s, s.trySave(ctx, active, guest), "carts are written in order, so the first can make room for the second")
}

func testSaveIsAllOrNothing(s storeTest) {
	fresh, changed, stale := newRecord(), s.create(), s.create()
	current := s.save(stale)
	req := cart.SaveRequest{Carts: []cart.Record{fresh, changed, stale}, Events: []cart.Event{eventOf(fresh), eventOf(changed)}}
	require.ErrorIs(s, s.Store.Save(s.Context(), req), cart.ErrRetry)
	s.expectGone("one stale cart fails the whole save", fresh)
	s.expectStored("one stale cart fails the whole save", changed, current)
	s.expectEvents("one stale cart fails the whole save", fresh.Tenant)

	req.Carts[2] = current
	require.NoError(s, s.Store.Save(s.Context(), req))
	fresh.Revision, changed.Revision, current.Revision = 1, 2, 3
	s.expectStored("all carts are saved", fresh, changed, current)
	s.expectEvents("all events are saved", fresh.Tenant, req.Events...)
}

func testTransact(s storeTest) {
	require.False(s, s.Store.InTransaction(s.Context()))
	write := func(record cart.Record, event cart.Event, end func() error) error {
		return s.Store.Transact(s.Context(), func(ctx context.Context) error {
			require.True(s, s.Store.InTransaction(ctx))
			require.NoError(s, s.Store.Save(ctx, cart.SaveRequest{Carts: []cart.Record{record}, Events: []cart.Event{event}}))
			loaded, err := s.Store.Load(ctx, cart.LoadRequest{Tenant: record.Tenant, Tokens: []string{record.Token}})
			require.NoError(s, err)
			require.Len(s, loaded.Carts, 1, "a transaction sees its own writes")
			return end()
		})
	}
	failed, panicked, committed := newRecord(), newRecord(), newRecord()
	require.ErrorIs(s, write(failed, eventOf(failed), func() error { return errRollBack }), errRollBack)
	require.PanicsWithValue(s, errRollBack, func() { _ = write(panicked, eventOf(panicked), func() error { panic(errRollBack) }) })
	event := eventOf(committed)
	require.NoError(s, write(committed, event, func() error { return nil }))

	committed.Revision++
	s.expectGone("a transaction that fails or panics is rolled back", failed, panicked)
	s.expectStored("a transaction commits", committed)
	s.expectEvents("only the committed event is kept", committed.Tenant, event)
}

func testNestedTransact(s storeTest) {
	before, inner, after := newRecord(ownedBy("ann")), newRecord(), newRecord()
	require.NoError(s, s.Store.Transact(s.Context(), func(ctx context.Context) error {
		require.NoError(s, s.trySave(ctx, before))
		require.ErrorIs(s, s.Store.Transact(ctx, func(ctx context.Context) error {
			require.NoError(s, s.trySave(ctx, inner))
			return s.trySave(ctx, newRecord(ownedBy("ann")))
		}), cart.ErrRetry)
		return s.trySave(ctx, after)
	}))
	before.Revision, after.Revision = 1, 1
	s.expectStored("an inner failure leaves the outer transaction usable", before, after)
	s.expectGone("an inner failure undoes its own part", inner)

	require.ErrorIs(s, s.Store.Transact(s.Context(), func(ctx context.Context) error {
		require.NoError(s, s.Store.Transact(ctx, func(ctx context.Context) error { return s.trySave(ctx, inner) }))
		return errRollBack
	}), errRollBack)
	s.expectGone("an outer failure undoes the inner part too", inner)
}

func testRaceOnOneCart(s storeTest) {
	record := s.create(func(r *cart.Record) { r.Document = []byte(`{"n":0}`) })
	require.NoError(s, errors.Join(race(racers, func(int) error { return s.increment(record.Token) })...))
	record.Revision, record.Document = 1+racers, fmt.Appendf(nil, `{"n":%d}`, racers)
	s.expectStored("no write is lost", record)
}

// increment adds one to the number in a cart's document, and starts again whenever another writer wins.
func (s storeTest) increment(token string) error {
	for range 10 * racers {
		loaded, err := s.Store.Load(s.Context(), cart.LoadRequest{Tenant: cart.DefaultTenant, Tokens: []string{token}})
		if err != nil || len(loaded.Carts) != 1 || loaded.Carts[0].Token != token {
			return errors.Join(errors.New("loading by token did not give that one cart"), err)
		}
		record, count := loaded.Carts[0], 0
		if _, err := fmt.Sscanf(string(record.Document), `{"n":%d}`, &count); err != nil {
			return err
		}
		record.Document = []byte(`{"n":` + strconv.Itoa(count+1) + `}`)
		if err := s.trySave(s.Context(), record); !errors.Is(err, cart.ErrRetry) {
			return err
		}
	}
	return errors.New("the save kept losing, though few others were writing")
}

func testRaceForFirstCart(s storeTest) {
	won, err := winners(race(racers, func(int) error { return s.trySave(s.Context(), newRecord(ownedBy("ann"))) }), cart.ErrRetry)
	require.NoError(s, err)
	require.Equal(s, 1, won, "active carts that one customer got")
}

// testRaceOnManyCarts matters to a store that lets requests share a statement: each must get its own answer.
func testRaceOnManyCarts(s storeTest) {
	records := make([]cart.Record, racers)
	for i := range records {
		records[i] = s.create(func(r *cart.Record) { r.Document = fmt.Appendf(nil, `{"n":%d}`, i) })
	}
	errs := race(2*racers, func(i int) error {
		record := records[i/2]
		if i%2 == 0 {
			return s.increment(record.Token)
		}
		record.Revision = 99
		return s.trySave(s.Context(), record)
	})
	for i, record := range records {
		require.NoError(s, errs[2*i], "another request's loss must not fail this one")
		require.ErrorIs(s, errs[2*i+1], cart.ErrRetry)
		record.Revision, record.Document = 2, fmt.Appendf(nil, `{"n":%d}`, i+1)
		s.expectStored("each cart has its own write", record)
	}
}

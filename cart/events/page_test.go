package events_test

import (
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/cart/events"
	"github.com/cartwright/cartwright/cart/internal/testkit"
	"github.com/cartwright/cartwright/storage/connect"
	"github.com/cartwright/cartwright/storage/storagetest"
)

func (r *rig) page(query events.Query) events.Page {
	page, err := r.Page(r.t.Context(), query)
	require.NoError(r.t, err)
	return page
}

func idsOf(page events.Page) []string {
	ids := []string{}
	for _, event := range page.Events {
		ids = append(ids, event.ID)
	}
	return ids
}

func TestPagesFollowOneTenantsStream(t *testing.T) {
	storagetest.Each(t, func(t *testing.T, db *storagetest.DB) {
		r := newRig(t, db)
		assert.Equal(t, events.Page{Events: []cart.Event{}, Next: "0", Limit: 50}, r.page(events.Query{}))
		testkit.Save(t.Context(), t, db.Store, cart.Event{ID: "a"}, cart.Event{ID: "foreign", Tenant: "other"},
			cart.Event{ID: "b", CartID: "second"}, cart.Event{ID: "c"}, cart.Event{ID: "d", CartID: "second"})

		first := r.page(events.Query{Limit: 2})
		assert.Equal(t, []string{"a", "b"}, idsOf(first))
		assert.True(t, first.HasMore)
		last := r.page(events.Query{Limit: 2, After: first.Next})
		assert.Equal(t, []string{"c", "d"}, idsOf(last))
		assert.False(t, last.HasMore)
		assert.Equal(t, events.Page{Events: []cart.Event{}, Next: last.Next, Limit: 50}, r.page(events.Query{After: last.Next}))

		r.save("e")
		assert.Equal(t, []string{"e"}, idsOf(r.page(events.Query{After: last.Next})))
		assert.Equal(t, []string{"a", "c", "e"}, idsOf(r.page(events.Query{CartID: "cart"})))
		assert.Equal(t, []string{"foreign"}, idsOf(r.page(events.Query{Tenant: "other"})))
		assert.Empty(t, r.page(events.Query{Tenant: "other", CartID: "second"}).Events)
	})
}

func TestAnEventComesBackAsItWasSaved(t *testing.T) {
	storagetest.Each(t, func(t *testing.T, db *storagetest.DB) {
		first := cart.Event{
			ID: "a", Type: cart.EventItemAdded, Tenant: "it's", CartID: "c", CustomerID: "ann?", Email: "ann@example.com", At: testkit.Monday(),
			EventData: cart.EventData{Version: 3, VendorIDs: []string{"acme"}, Line: &cart.EventLine{ID: "l", Name: `"Mug" \ ?0 <ü>`, Quantity: 2}},
		}
		second := cart.Event{ID: "b", Type: cart.EventCreated, Tenant: "it's", CartID: "d", At: testkit.Monday()}
		testkit.Save(t.Context(), t, db.Store, first, second)
		assert.Equal(t, []cart.Event{first, second}, newRig(t, db).page(events.Query{Tenant: "it's"}).Events)
	})
}

func TestAPageSeesPastALongQueue(t *testing.T) {
	// Each queue is longer than one transaction on that database moves.
	for length, open := range map[int]func(testing.TB, ...connect.Option) *storagetest.DB{600: storagetest.SQLite, 5100: storagetest.Postgres} {
		t.Run(strconv.Itoa(length), func(t *testing.T) {
			r := newRig(t, open(t))
			r.save(numbered(length)...)
			testkit.Save(t.Context(), t, r.db.Store, cart.Event{ID: "newest", CartID: "second"})
			assert.Equal(t, []string{"newest"}, idsOf(r.page(events.Query{CartID: "second"})))

			counted, err := r.db.Store.RollUpEvents(t.Context())
			require.NoError(t, err)
			assert.Equal(t, length+1, counted)
		})
	}
}

func TestBadPagesAreRefusedByName(t *testing.T) {
	r := newRig(t, storagetest.SQLite(t))
	r.save("a")
	for path, queries := range map[string][]events.Query{
		"after":  {{After: "x"}, {After: "-1"}, {After: "1.0"}, {After: "2"}, {After: "99999999999999999999"}},
		"limit":  {{Limit: -1}, {Limit: 501}},
		"cartId": {{CartID: "a\x00"}},
		"tenant": {{Tenant: "\xff"}},
	} {
		for _, query := range queries {
			_, err := r.Page(t.Context(), query)
			testkit.RequireInvalid(t, err, path)
		}
	}
}

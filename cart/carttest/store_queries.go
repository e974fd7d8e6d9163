package carttest

import (
	"time"

	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/cart"
)

// activeAt sets the last activity, counted from the start.
func activeAt(elapsed time.Duration) func(*cart.Record) {
	return func(r *cart.Record) { r.LastActivityAt = start().Add(elapsed) }
}

func heldUntil(elapsed time.Duration) func(*cart.Record) {
	return func(r *cart.Record) { r.HeldUntil = start().Add(elapsed) }
}

func discardedAt(elapsed time.Duration) func(*cart.Record) {
	return func(r *cart.Record) { r.Status, r.DiscardedAt = cart.StatusDiscarded, start().Add(elapsed) }
}

func testLoad(s storeTest) {
	guest, converted := s.create(), s.create(ownedBy("ann"), withStatus(cart.StatusConverted))
	active, wishlist := s.create(ownedBy("ann")), s.create(ownedBy("ann"), asWishlist)
	latest := s.create(ownedBy("ann"), withStatus(cart.StatusAbandoned), activeAt(time.Second))
	s.create(ownedBy("ann"), withStatus(cart.StatusAbandoned))
	s.create(ownedBy("Ann"))
	carts, both := []cart.Kind{cart.KindCart}, []cart.Kind{cart.KindCart, cart.KindWishlist}

	s.expectLoad("an empty request names no cart", cart.LoadRequest{})
	s.expectLoad("guests are not the customer with no id", cart.LoadRequest{Kinds: carts, Abandoned: true})
	s.expectLoad("unknown names are no error", cart.LoadRequest{ID: awkwardText, Tokens: []string{awkwardText}, CustomerID: awkwardText, Kinds: carts})
	s.expectLoad("by id, of any status", cart.LoadRequest{ID: converted.ID}, converted)
	s.expectLoad("by token, of any status", cart.LoadRequest{Tokens: []string{converted.Token}}, converted)
	s.expectLoad("by several tokens", cart.LoadRequest{Tokens: []string{guest.Token, active.Token}}, guest, active)
	s.expectLoad("the customer's active cart", cart.LoadRequest{CustomerID: "ann", Kinds: carts}, active)
	s.expectLoad("several kinds", cart.LoadRequest{CustomerID: "ann", Kinds: both}, active, wishlist)
	s.expectLoad("the latest abandoned cart too", cart.LoadRequest{CustomerID: "ann", Kinds: carts, Abandoned: true}, active, latest)
	s.expectLoad("by token and customer", cart.LoadRequest{Tokens: []string{guest.Token}, CustomerID: "ann", Kinds: carts}, guest, active)
	s.expectLoad("a cart named twice comes once", cart.LoadRequest{Tokens: []string{active.Token}, CustomerID: "ann", Kinds: carts}, active)
	s.expectLoad("a cart named twice comes once", cart.LoadRequest{ID: active.ID, Tokens: []string{active.Token}}, active)
}

func testStoreTenants(s storeTest) {
	ours := s.create(ownedBy("ann"))
	req := cart.LoadRequest{Tenant: otherTenant, ID: ours.ID, Tokens: []string{ours.Token}, CustomerID: "ann", Kinds: []cart.Kind{cart.KindCart}}
	s.expectLoad("no id, token or customer crosses tenants", req)

	intruder := ours
	intruder.Tenant = otherTenant
	require.ErrorIs(s, s.trySave(s.Context(), intruder), cart.ErrRetry, "saving over another tenant's cart")
	s.expectLoad("a customer has an active cart in each tenant", req, s.create(ownedBy("ann"), inOtherTenant))
	s.expectStored("the first tenant's cart is untouched", ours)
}

func testList(s storeTest) {
	held := s.create(activeAt(time.Hour), heldUntil(time.Millisecond), withLineOf("acme"))
	oldest := s.create(activeAt(1*time.Second), ownedBy("ann"), withStatus(cart.StatusConverted), withLineOf("acme"))
	lapsed := s.create(activeAt(3*time.Second), heldUntil(0), ownedBy("ann"))
	moved := s.create(activeAt(2*time.Second), withLineOf("acme"))
	moved.VendorIDs = []string{"acme-2"}
	moved = s.save(moved)
	wishlist := s.create(activeAt(4*time.Second), ownedBy("ann"), asWishlist, withLineOf("acme"))
	s.create(inOtherTenant, ownedBy("ann"), withLineOf("acme"))

	expect := func(why string, req cart.ListRequest, total int, want ...cart.Record) {
		s.Helper()
		req.Tenant, req.Now = cart.DefaultTenant, start()
		if req.Limit == 0 {
			req.Limit = 50
		}
		page, err := s.Store.List(s.Context(), req)
		require.NoError(s, err, why)
		require.NotNil(s, page.Items, why)
		s.expectSame(why, cart.Page[cart.Record]{Items: want, Total: total, Limit: req.Limit, Offset: req.Offset}, page)
	}
	by := func(filter cart.Filter) cart.ListRequest { return cart.ListRequest{Filter: filter} }
	expect("carts, most recently active first", by(cart.Filter{}), 4, held, lapsed, moved, oldest)
	expect("a page", by(cart.Filter{Limit: 2, Offset: 1}), 4, lapsed, moved)
	expect("past the end", by(cart.Filter{Offset: 9}), 4)
	expect("by status", by(cart.Filter{Status: cart.StatusActive}), 3, held, lapsed, moved)
	expect("with a live hold", by(cart.Filter{Status: cart.StatusCheckoutPrepared}), 1, held)
	expect("without a live hold", by(cart.Filter{Status: cart.StatusPending}), 2, lapsed, moved)
	expect("by customer", by(cart.Filter{CustomerID: "ann"}), 2, lapsed, oldest)
	expect("by vendor, as last saved", by(cart.Filter{VendorID: "acme"}), 2, held, oldest)
	expect("by vendor and status", by(cart.Filter{VendorID: "acme", Status: cart.StatusConverted}), 1, oldest)
	expect("a vendor id is no pattern", by(cart.Filter{VendorID: "acme%"}), 0)
	expect("active since, inclusive", by(cart.Filter{ActiveSince: lapsed.LastActivityAt}), 2, held, lapsed)
	expect("with lists", cart.ListRequest{Filter: cart.Filter{CustomerID: "ann"}, AllKinds: true}, 3, wishlist, lapsed, oldest)
}

func testIdle(s storeTest) {
	idle := activeAt(-time.Millisecond)
	due := []cart.Record{s.create(idle), s.create(idle, inOtherTenant), s.create(activeAt(-48*time.Hour), heldUntil(time.Hour))}
	s.create()
	s.create(idle, heldUntil(time.Hour+time.Millisecond))
	s.create(idle, ownedBy("ann"), asWishlist)
	s.create(idle, withStatus(cart.StatusAbandoned))

	req := cart.IdleRequest{Before: start(), Now: start().Add(time.Hour), Limit: 50}
	got, err := s.Store.Idle(s.Context(), req)
	require.NoError(s, err)
	s.expectSame("active carts of every tenant, idle since before the time, with no live hold", due, got, anyOrder())

	req.Limit = 2
	got, err = s.Store.Idle(s.Context(), req)
	require.NoError(s, err)
	require.Len(s, got, 2)
}

func testPurge(s storeTest) {
	old := activeAt(-time.Millisecond)
	discarded := []cart.Record{s.create(discardedAt(-time.Millisecond)), s.create(discardedAt(-time.Hour), inOtherTenant, withLineOf("acme"))}
	empty := []cart.Record{s.create(old), s.create(old, inOtherTenant), s.create(old, withStatus(cart.StatusAbandoned))}
	kept := []cart.Record{
		s.create(), s.create(old, discardedAt(0)), s.create(old, withLineOf("acme")),
		s.create(old, ownedBy("ann")), s.create(old, withStatus(cart.StatusConverted)),
	}
	purge := func(why string, req cart.PurgeRequest, want int) {
		s.Helper()
		count, err := s.Store.Purge(s.Context(), req)
		require.NoError(s, err)
		require.Equal(s, want, count, why)
	}
	purge("a zero time names no cart", cart.PurgeRequest{Limit: 50}, 0)
	purge("discarded carts of every tenant", cart.PurgeRequest{DiscardedBefore: start(), Limit: 50}, 2)
	s.expectGone("a discarded cart is purged", discarded...)
	purge("no more than the limit", cart.PurgeRequest{EmptyBefore: start(), Limit: 2}, 2)
	purge("the rest", cart.PurgeRequest{EmptyBefore: start(), Limit: 2}, 1)
	s.expectGone("an empty guest cart is purged", empty...)
	s.expectStored("every other cart stays", kept...)
}

func testForget(s storeTest) {
	open, bought := newRecord(ownedBy("ann")), newRecord(ownedBy("ann"), withStatus(cart.StatusConverted))
	bobs, theirs := newRecord(ownedBy("bob")), newRecord(ownedBy("ann"), inOtherTenant)
	events := []cart.Event{eventOf(open), eventOf(bought), eventOf(bobs), eventOf(theirs)}
	events[1].CustomerID = "" // from before she signed in
	for i, record := range []*cart.Record{&open, &bought, &bobs, &theirs} {
		events[i].Email = "someone@example.com"
		*record = s.save(*record, events[i])
	}
	require.NoError(s, s.Store.Forget(s.Context(), cart.ForgetRequest{
		Tenant: cart.DefaultTenant, CustomerID: "ann", CartIDs: []string{open.ID, bought.ID}, DeleteIDs: []string{open.ID},
	}))
	s.expectGone("the carts to delete are deleted", open)
	s.expectStored("other carts stay", bought, bobs, theirs)
	events[0].CustomerID, events[0].Email, events[1].Email = "", "", ""
	s.expectEvents("the customer's events lose their id and email, and no other does", cart.DefaultTenant, events[:3]...)
	s.expectEvents("another tenant's customer is someone else", otherTenant, events[3])
}

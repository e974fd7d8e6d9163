package carttest

import (
	"context"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"github.com/google/uuid"
	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/cart"
)

// StoreHarness is a store under test.
type StoreHarness struct {
	Store cart.Store
	// Events returns the events saved for a tenant, oldest first. If it is nil, events are not checked.
	Events func(tenant string) ([]cart.Event, error)
}

// TestStore checks that a store returns what was saved, lets exactly one of several racing writers win, saves
// carts and events all or nothing, keeps tenants apart, and lists and purges the right carts. Each subtest
// calls newHarness for an empty store.
func TestStore(t *testing.T, newHarness func(t *testing.T) StoreHarness) {
	for _, test := range []struct {
		name string
		run  func(storeTest)
	}{
		{"RoundTrip", testRoundTrip},
		{"Load", testLoad},
		{"CompareAndSwap", testCompareAndSwap},
		{"Uniqueness", testUniqueness},
		{"SaveIsAllOrNothing", testSaveIsAllOrNothing},
		{"TenantsAreApart", testStoreTenants},
		{"Transact", testTransact},
		{"NestedTransact", testNestedTransact},
		{"RaceOnOneCart", testRaceOnOneCart},
		{"RaceForFirstCart", testRaceForFirstCart},
		{"RaceOnManyCarts", testRaceOnManyCarts},
		{"List", testList},
		{"Idle", testIdle},
		{"Purge", testPurge},
		{"Forget", testForget},
	} {
		t.Run(test.name, func(t *testing.T) { test.run(storeTest{t, newHarness(t)}) })
	}
}

type storeTest struct {
	*testing.T
	StoreHarness
}

// newRecord returns a guest's new, empty cart, after any edits.
func newRecord(edits ...func(*cart.Record)) cart.Record {
	record := cart.Record{
		Tenant: cart.DefaultTenant, ID: uuid.Must(uuid.NewV7()).String(), Token: "ct_" + uuid.NewString(),
		Kind: cart.KindCart, Status: cart.StatusActive, CreatedAt: start(), LastActivityAt: start(), Document: []byte(`{}`),
	}
	for _, edit := range edits {
		edit(&record)
	}
	return record
}

func ownedBy(customerID string) func(*cart.Record) {
	return func(r *cart.Record) { r.CustomerID = customerID }
}

func withStatus(status cart.Status) func(*cart.Record) {
	return func(r *cart.Record) { r.Status = status }
}

func withLineOf(vendorID string) func(*cart.Record) {
	return func(r *cart.Record) { r.VariantIDs, r.VendorIDs = []string{"mug"}, []string{vendorID} }
}

func asWishlist(r *cart.Record)    { r.Kind = cart.KindWishlist }
func inOtherTenant(r *cart.Record) { r.Tenant = otherTenant }

func eventOf(record cart.Record) cart.Event {
	return cart.Event{
		ID: uuid.NewString(), Type: cart.EventCreated, Tenant: record.Tenant, CartID: record.ID,
		CustomerID: record.CustomerID, At: start(),
	}
}

func (s storeTest) trySave(ctx context.Context, records ...cart.Record) error {
	return s.Store.Save(ctx, cart.SaveRequest{Carts: records})
}

// save returns the record as it is now stored.
func (s storeTest) save(record cart.Record, events ...cart.Event) cart.Record {
	s.Helper()
	require.NoError(s, s.Store.Save(s.Context(), cart.SaveRequest{Carts: []cart.Record{record}, Events: events}))
	record.Revision++
	return record
}

func (s storeTest) create(edits ...func(*cart.Record)) cart.Record {
	s.Helper()
	return s.save(newRecord(edits...))
}

func (s storeTest) expectLoad(why string, req cart.LoadRequest, want ...cart.Record) {
	s.Helper()
	if req.Tenant == "" {
		req.Tenant = cart.DefaultTenant
	}
	loaded, err := s.Store.Load(s.Context(), req)
	require.NoError(s, err, why)
	s.expectSame(why, want, loaded.Carts, anyOrder())
}

func (s storeTest) expectStored(why string, records ...cart.Record) {
	s.Helper()
	for _, record := range records {
		s.expectLoad(why, cart.LoadRequest{Tenant: record.Tenant, ID: record.ID}, record)
	}
}

func (s storeTest) expectGone(why string, records ...cart.Record) {
	s.Helper()
	for _, record := range records {
		s.expectLoad(why, cart.LoadRequest{Tenant: record.Tenant, ID: record.ID, Tokens: []string{record.Token}})
	}
}

func (s storeTest) expectEvents(why, tenant string, want ...cart.Event) {
	s.Helper()
	if s.Events == nil {
		return
	}
	got, err := s.Events(tenant)
	require.NoError(s, err)
	s.expectSame(why, want, got)
}

func (s storeTest) expectSame(why string, want, got any, opts ...cmp.Option) {
	s.Helper()
	if diff := cmp.Diff(want, got, append(opts, cmpopts.EquateEmpty())...); diff != "" {
		s.Fatalf("%s (-want +got):\n%s", why, diff)
	}
}

func anyOrder() cmp.Option {
	return cmpopts.SortSlices(func(a, b cart.Record) bool { return a.ID < b.ID })
}

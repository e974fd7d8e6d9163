package storage_test

import (
	"bytes"
	"context"
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/cart/analytics"
	"github.com/cartwright/cartwright/cart/events"
	"github.com/cartwright/cartwright/ports"
	"github.com/cartwright/cartwright/storage/connect"
	"github.com/cartwright/cartwright/storage/storagetest"
)

// dumpFolder has a folder for each schema version. There, each database has its dump and a [dumpRecord].
const dumpFolder = "testdata/dumps"

var (
	dumpDialects = map[string]func(testing.TB) string{"sqlite": storagetest.SQLiteURL, "postgres": storagetest.PostgresURL}
	dumpTenants  = []string{cart.DefaultTenant, "tokyo"}
	// dumpTime is when every dump was taken, by the clock of its shop.
	dumpTime = time.Date(2026, time.April, 2, 12, 0, 0, 0, time.UTC)
)

// dumpRecord is what the version that wrote a dump knew of it.
type dumpRecord struct {
	Carts map[string]dumpedCart
	// NextEventID is the first that the subscriber has not had.
	NextEventID string
	Answers     map[string]json.RawMessage
}

type dumpedCart struct {
	Tenant, ID, Token, CustomerID string
	Kind                          cart.Kind
}

// dumpShop is everything that reads or writes stored data, on one database and one clock.
type dumpShop struct {
	dumpRecord
	t       *testing.T
	db      *connect.DB
	now     time.Time
	shop    *ports.Shop
	service *cart.Service
	stream  *events.Stream
	reports *analytics.Reports
}

// openDumpShop migrates the database.
func openDumpShop(t *testing.T, url string) *dumpShop {
	db := storagetest.Open(t, url).DB
	s := &dumpShop{t: t, db: db, now: dumpTime, shop: ports.NewShop(db.Store)}
	config := s.shop.Config()
	config.Now = func() time.Time { return s.now }
	var err error
	s.service, err = cart.New(config)
	require.NoError(t, err)
	s.stream, err = events.New(events.Config{Store: db.Store, Now: config.Now})
	require.NoError(t, err)
	s.reports, err = analytics.New(analytics.Config{Store: db.Store, Now: config.Now})
	require.NoError(t, err)
	return s
}

func TestEveryReleasedSchemaStillOpens(t *testing.T) {
	t.Parallel()
	versions, err := os.ReadDir(dumpFolder)
	require.NoError(t, err)
	for _, version := range versions {
		for dialect, emptyDatabase := range dumpDialects {
			t.Run(version.Name()+"/"+dialect, func(t *testing.T) {
				url, stem := emptyDatabase(t), filepath.Join(dumpFolder, version.Name(), dialect)
				restoreDump(t, url, stem+".sql")
				s := openDumpShop(t, url)
				record, err := os.ReadFile(stem + ".json")
				require.NoError(t, err)
				require.NoError(t, json.Unmarshal(record, &s.dumpRecord))
				require.NotEmpty(t, s.Answers)

				answers := s.answers()
				for question, then := range s.Answers {
					assert.Empty(t, lostOrChanged(t, then, answers[question]), "%s (-then +now)", question)
				}
				s.checkKeysAndTokens()
				s.checkHolds()
				assert.Equal(t, s.NextEventID, s.deliver(0), "the subscriber resumes where it stopped")
			})
		}
	}
}

// TestTheNewestSchemaHasADump is not parallel, so that with -dump it writes before any test reads.
func TestTheNewestSchemaHasADump(t *testing.T) {
	for dialect := range dumpDialects {
		if *writeDumps {
			writeDump(t, dialect)
		}
		assert.FileExists(t, filepath.Join(dumpFolder, newestSchema(t, dialect), dialect+".sql"),
			"make it with: go test ./storage -run TestTheNewestSchemaHasADump -dump")
	}
}

func TestDumpComparisonAllowsOnlyAddedFields(t *testing.T) {
	t.Parallel()
	const then = `{"total": 9007199254740993, "hold": null, "lines": [{"id": "a"}]}`
	for now, same := range map[string]bool{
		`{"total": 9007199254740993, "hold": null, "lines": [{"id": "a", "new": 1}], "new": 1}`: true,
		`{"total": 9007199254740992, "hold": null, "lines": [{"id": "a"}]}`:                     false,
		`{"total": 9007199254740993, "lines": [{"id": "a"}]}`:                                   false,
		`{"total": 9007199254740993, "hold": {}, "lines": [{"id": "a"}]}`:                       false,
		`{"total": 9007199254740993, "hold": null, "lines": []}`:                                false,
		`{"total": 9007199254740993, "hold": null, "lines": [{"id": "a"}, {"id": "b"}]}`:        false,
	} {
		assert.Equal(t, same, lostOrChanged(t, []byte(then), []byte(now)) == "", now)
	}
}

func newestSchema(t *testing.T, dialect string) string {
	scripts, err := os.ReadDir(filepath.Join("migrations", dialect))
	require.NoError(t, err)
	version, _, _ := strings.Cut(scripts[len(scripts)-1].Name(), "_")
	return version
}

// restoreDump uses one transaction, so that a pooler keeps to one connection.
func restoreDump(t *testing.T, url, file string) {
	script, err := os.ReadFile(file)
	require.NoError(t, err)
	db, err := connect.Open(t.Context(), url)
	require.NoError(t, err)
	defer func() { _ = db.Close() }()
	tx, err := db.DB.DB.BeginTx(t.Context(), nil) // Unlike bun, database/sql looks for no placeholders.
	require.NoError(t, err)
	_, err = tx.ExecContext(t.Context(), string(script))
	require.NoError(t, err)
	require.NoError(t, tx.Commit())
}

// lostOrChanged returns the difference between two JSON values, apart from the fields that only now has.
func lostOrChanged(t *testing.T, then, now []byte) string {
	decode := func(text []byte) (value any) {
		decoder := json.NewDecoder(bytes.NewReader(text))
		decoder.UseNumber()
		require.NoError(t, decoder.Decode(&value))
		return value
	}
	isAddedField := func(path cmp.Path) bool {
		field, isField := path.Last().(cmp.MapIndex)
		if !isField {
			return false
		}
		old, _ := field.Values()
		return !old.IsValid()
	}
	return cmp.Diff(decode(then), decode(now), cmp.FilterPath(isAddedField, cmp.Ignore()))
}

// answers asks about all that is stored. A later version may add questions, but must keep these.
func (s *dumpShop) answers() map[string]json.RawMessage {
	ctx, answers := s.t.Context(), map[string]json.RawMessage{}
	note := func(question ...string) func(any, error) {
		return func(answer any, err error) {
			require.NoError(s.t, err, question)
			answers[strings.Join(question, ": ")], err = json.Marshal(answer)
			require.NoError(s.t, err)
		}
	}
	for name, c := range s.Carts {
		if service := s.service.ForTenant(c.Tenant); c.Kind == cart.KindCart {
			note("cart", name)(service.GetCart(ctx, c.ID))
		} else {
			note("list", name)(service.Current(ctx, cart.Shopper{CustomerID: c.CustomerID}, cart.InList(c.Kind)))
		}
	}
	for _, tenant := range dumpTenants {
		note(tenant, "export")(s.shop.Export(ctx, tenant))
		note(tenant, "carts")(s.service.ForTenant(tenant).ListCarts(ctx, cart.Filter{}))
		note(tenant, "vendor's carts")(s.service.ForTenant(tenant).ListVendorCarts(ctx, "leaf", cart.Filter{}))
		for whose, vendorID := range map[string]string{"shop": "", "vendor": "kiln"} {
			query := analytics.Query{Tenant: tenant, VendorID: vendorID, From: dumpTime.AddDate(0, 0, -4)}
			note(tenant, whose, "funnel")(s.reports.Funnel(ctx, query))
			note(tenant, whose, "abandonment")(s.reports.Abandonment(ctx, query))
			note(tenant, whose, "abandoned variants")(s.reports.TopAbandonedVariants(ctx, query, 10))
			note(tenant, whose, "coupons")(s.reports.CouponUsage(ctx, query))
			note(tenant, whose, "gifts")(s.reports.GiftAttachRate(ctx, query))
		}
		note(tenant, "cohort")(s.reports.Cohort(ctx, analytics.Query{Tenant: tenant, From: dumpTime.AddDate(0, 0, -4)}, "ada"))
	}
	// Paging publishes the queue, so it comes after the reports, which must count what is still there.
	for _, tenant := range dumpTenants {
		note(tenant, "events")(s.stream.Page(ctx, events.Query{Tenant: tenant, Limit: 500}))
	}
	return answers
}

// deliver lets the subscriber take count events, and returns the id of the next.
func (s *dumpShop) deliver(count int) (nextID string) {
	ctx, stop := context.WithTimeout(s.t.Context(), time.Minute)
	defer stop()
	require.NoError(s.t, s.stream.Subscribe(ctx, events.Subscriber{Name: "mailer", Handle: func(ctx context.Context, event cart.Event) error {
		if count--; count == -1 {
			nextID = event.ID
			stop()
		}
		return ctx.Err()
	}}))
	require.NotEmpty(s.t, nextID)
	return nextID
}

func (s *dumpShop) checkKeysAndTokens() {
	t, ctx, guest := s.t, s.t.Context(), cart.Shopper{Token: s.Carts["guest"].Token}
	repeated, err := s.service.AddLine(ctx, guest, engravedMug, cart.IdempotencyKey("engrave"))
	require.NoError(t, err)
	assert.Empty(t, lostOrChanged(t, s.Answers["cart: guest"], must(json.Marshal(repeated))(t)), "a remembered key changes nothing")
	_, err = s.service.Clear(ctx, guest, cart.IdempotencyKey("engrave"))
	require.ErrorIs(t, err, cart.ErrIdempotencyKeyReused)

	again, err := s.service.AddLine(ctx, guest, engravedMug)
	require.NoError(t, err)
	assert.Len(t, again.Lines(), len(repeated.Lines()), "the same options find their line")

	merged, err := s.service.Merge(ctx, cart.Shopper{CustomerID: "ada"}, cart.MergeInput{GuestCartToken: s.Carts["merged away"].Token})
	require.NoError(t, err)
	assert.True(t, merged.AlreadyMerged)
}

// checkHolds follows the vases: of 10, one was sold, two are held, and the hold on three has lapsed.
func (s *dumpShop) checkHolds() {
	t, ctx := s.t, s.t.Context()
	_, err := s.service.ApplyCoupon(ctx, cart.Shopper{}, "TWICE")
	require.ErrorIs(t, err, cart.ErrUsageLimitReached, "one use is spent and one is held")
	require.ErrorIs(t, s.service.MarkConverted(ctx, s.Carts["stale"].ID, "order-4"), cart.ErrCheckoutStale)

	held := must(s.service.GetCart(ctx, s.Carts["held"].ID))(t).Hold
	require.NotNil(t, held)
	assert.Equal(t, held.ReservationBatchID, must(s.service.PrepareCheckout(ctx, s.Carts["held"].ID))(t).ReservationBatchID)
	require.NoError(t, s.service.MarkConverted(ctx, s.Carts["held"].ID, "order-2",
		cart.AsPrepared(held.ReservationBatchID), cart.ExpectTotal(2*5000-500)))
	require.NoError(t, s.service.MarkConverted(ctx, s.Carts["lapsed"].ID, "order-3", cart.ExpectTotal(3*5000)))

	stock, err := s.db.Store.Stock(ctx, cart.StockRequest{Scope: cart.Scope{Tenant: cart.DefaultTenant, Now: s.now}, VariantIDs: []string{"vase"}})
	require.NoError(t, err)
	assert.Equal(t, map[string]int64{"vase": 10 - 1 - 2 - 3}, stock)
	history := must(s.stream.Page(ctx, events.Query{CartID: s.Carts["held"].ID}))(t).Events
	assert.Equal(t, cart.EventConverted, history[len(history)-1].Type)
}

func must[T any](value T, err error) func(*testing.T) T {
	return func(t *testing.T) T {
		t.Helper()
		require.NoError(t, err)
		return value
	}
}

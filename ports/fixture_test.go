package ports_test

import (
	"context"
	"encoding/json"
	"fmt"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"github.com/uptrace/bun"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/ports"
	"github.com/cartwright/cartwright/storage/connect"
	"github.com/cartwright/cartwright/storage/storagetest"
)

var noon = time.Date(2030, time.June, 1, 12, 0, 0, 0, time.UTC)

// fixture is one server's shop on a real database.
type fixture struct {
	*ports.Shop
	t   *testing.T
	db  *connect.DB
	url string
	sql *statements
}

func eachShop(t *testing.T, test func(t *testing.T, f *fixture)) {
	t.Parallel()
	storagetest.Each(t, func(t *testing.T, db *storagetest.DB) { test(t, openFixture(t, db.URL)) })
}

// sqliteFixture serves the tests of rules and messages, which no database has a part in.
func sqliteFixture(t *testing.T, file string) *fixture {
	t.Parallel()
	f := openFixture(t, storagetest.SQLite(t).URL)
	f.load(file)
	return f
}

func openFixture(t *testing.T, url string, opts ...connect.Option) *fixture {
	sql := &statements{}
	db, err := connect.Open(t.Context(), url, append(opts, connect.WithQueryHook(sql))...)
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, db.Close()) })
	return &fixture{ports.NewShop(db.Store), t, db, url, sql}
}

// replica returns another server on the same database.
func (f *fixture) replica(opts ...connect.Option) *fixture { return openFixture(f.t, f.url, opts...) }

func (f *fixture) try(file string) (ports.ImportReport, error) {
	return f.Import(f.t.Context(), strings.NewReader(file), ports.ImportOptions{})
}

func (f *fixture) load(file string) ports.ImportReport {
	f.t.Helper()
	report, err := f.try(file)
	require.NoError(f.t, err)
	return report
}

func (f *fixture) export() ports.Data {
	f.t.Helper()
	data, err := f.Export(f.t.Context(), "")
	require.NoError(f.t, err)
	return data
}

func (f *fixture) variant(id string) ports.Variant {
	f.t.Helper()
	variant, err := ports.Get[ports.Variant](f.t.Context(), f.Shop, "", id)
	require.NoError(f.t, err)
	return variant
}

// price returns what the catalog port says a variant costs, or -1 if it has none.
func (f *fixture) price(ctx context.Context, scope cart.Scope, id string) int64 {
	found, err := f.Variants(ctx, cart.CatalogRequest{Scope: scope, VariantIDs: []string{id}})
	if err != nil {
		f.t.Errorf("price of %s: %v", id, err)
	}
	if len(found) == 0 {
		return -1
	}
	return found[0].Price
}

func (f *fixture) service() *cart.Service {
	config := f.Config()
	config.Now = func() time.Time { return noon }
	svc, err := cart.New(config)
	require.NoError(f.t, err)
	return svc
}

// statements records SQL, and lets a test act just before a statement runs.
type statements struct {
	mu     sync.Mutex
	seen   []string
	before atomic.Pointer[func(query string)]
}

func (s *statements) BeforeQuery(ctx context.Context, event *bun.QueryEvent) context.Context {
	s.mu.Lock()
	s.seen = append(s.seen, event.Query)
	s.mu.Unlock()
	if before := s.before.Load(); before != nil {
		(*before)(event.Query)
	}
	return ctx
}

func (s *statements) AfterQuery(context.Context, *bun.QueryEvent) {}

// take returns the statements since the last call.
func (s *statements) take() []string {
	s.mu.Lock()
	defer s.mu.Unlock()
	seen := s.seen
	s.seen = nil
	return seen
}

// once runs act before the first statement that contains part.
func (s *statements) once(part string, act func()) {
	var done atomic.Bool
	s.before.Store(new(func(query string) {
		if strings.Contains(query, part) && done.CompareAndSwap(false, true) {
			act()
		}
	}))
}

// faultPaths returns a validation error's problems by path.
func faultPaths(t *testing.T, err error) map[string]string {
	t.Helper()
	require.ErrorIs(t, err, cart.ErrValidation)
	problems := map[string]string{}
	for _, field := range cart.AsError(err).Fields {
		problems[field.Path] = field.Message
	}
	return problems
}

func asJSON(t testing.TB, value any) string {
	text, err := json.Marshal(value)
	require.NoError(t, err)
	return string(text)
}

// basket has a line for each "variant quantity", whose id is its variant's, priced as the catalog says at noon.
func (f *fixture) basket(lines ...string) cart.Basket {
	f.t.Helper()
	b := cart.Basket{CartID: "cart", Platform: cart.PlatformWeb}
	for _, line := range lines {
		var item cart.Item
		_, err := fmt.Sscan(line, &item.LineID, &item.Quantity)
		require.NoError(f.t, err)
		found, err := f.Variants(f.t.Context(), cart.CatalogRequest{VariantIDs: []string{item.LineID}})
		require.NoError(f.t, err)
		item.Variant, item.UnitPrice = &found[0], found[0].Price
		if sale := item.Variant.Sale; sale != nil {
			item.UnitPrice, item.OnSale = sale.Price, true
		}
		item.Amount = item.UnitPrice * item.Quantity
		b.Items, b.Subtotal = append(b.Items, item), b.Subtotal+item.Amount
	}
	return b
}

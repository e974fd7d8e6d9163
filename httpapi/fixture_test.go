package httpapi_test

import (
	"bytes"
	"context"
	_ "embed"
	"encoding/json"
	"errors"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"go.uber.org/goleak"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/cart/analytics"
	"github.com/cartwright/cartwright/cart/events"
	"github.com/cartwright/cartwright/httpapi"
	"github.com/cartwright/cartwright/ports"
	"github.com/cartwright/cartwright/storage/storagetest"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

//go:embed testdata/shop.json
var shopFile string

// prefix is where every test mounts the API.
const prefix = "/shop/api"

var opening = time.Date(2026, 5, 7, 10, 0, 0, 0, time.UTC)

// fixture is the test shop behind a real server, on a clock that only the test moves.
type fixture struct {
	config  httpapi.Config
	server  *httptest.Server
	elapsed atomic.Int64
	logs    syncBuffer
}

// setting changes the service's or the handler's config before they are built.
type setting func(*cart.Config, *httpapi.Config)

// onBoth runs a test on each database, and gives it a guest.
func onBoth(t *testing.T, test func(*testing.T, *caller), settings ...setting) {
	t.Helper()
	storagetest.Each(t, func(t *testing.T, db *storagetest.DB) { test(t, serve(t, db, settings...)) })
}

func serve(t *testing.T, db *storagetest.DB, settings ...setting) *caller {
	t.Helper()
	f := newFixture(t, db, settings...)
	return &caller{t: t, fixture: f}
}

func newFixture(t testing.TB, db *storagetest.DB, settings ...setting) *fixture {
	t.Helper()
	f := &fixture{}
	shop := ports.NewShop(db.Store)
	_, err := shop.Import(t.Context(), strings.NewReader(shopFile), ports.ImportOptions{})
	require.NoError(t, err)

	logger := slog.New(slog.NewJSONHandler(&f.logs, &slog.HandlerOptions{Level: slog.LevelDebug}))
	service := shop.Config()
	service.Now, service.Logger, service.Addresses = f.now, logger, addressBook{}
	f.config = httpapi.Config{Authenticator: httpapi.AuthenticatorFunc(trustBearer), Shop: shop, Ready: db.Store.Ping, Logger: logger, Now: f.now}
	f.config.Analytics, err = analytics.New(analytics.Config{Store: db.Store, Now: f.now})
	require.NoError(t, err)
	f.config.Events, err = events.New(events.Config{Store: db.Store, Now: f.now})
	require.NoError(t, err)
	for _, set := range settings {
		set(&service, &f.config)
	}
	f.config.Service, err = cart.New(service)
	require.NoError(t, err)

	handler, err := httpapi.New(f.config)
	require.NoError(t, err)
	f.server = httptest.NewServer(httpapi.Mount(prefix, handler, http.NotFoundHandler()))
	t.Cleanup(f.server.Close)
	return f
}

func (f *fixture) now() time.Time          { return opening.Add(time.Duration(f.elapsed.Load())) }
func (f *fixture) advance(d time.Duration) { f.elapsed.Add(int64(d)) }

// trustBearer takes a bearer that is an identity in JSON.
func trustBearer(r *http.Request) (*httpapi.Identity, error) {
	bearer, given := strings.CutPrefix(r.Header.Get("Authorization"), "Bearer ")
	if !given {
		return nil, nil
	}
	if bearer == "provider-is-down" {
		return nil, errors.New("sign-in provider refused to check " + bearer)
	}
	var id httpapi.Identity
	if json.Unmarshal([]byte(bearer), &id) != nil {
		return nil, cart.ErrUnauthorized
	}
	return &id, nil
}

// addressBook knows one address, ann's "home".
type addressBook struct{}

func (addressBook) Address(_ context.Context, req cart.AddressRequest) (cart.Address, error) {
	if req.CustomerID != "ann" || req.AddressID != "home" {
		return cart.Address{}, cart.ErrNotFound
	}
	return cart.Address{ID: "home", City: "Leeds", Country: "GB"}, nil
}

// beforeCatalog runs hook before each read of the catalog, which fails if the hook does.
func beforeCatalog(hook func(context.Context) error) setting {
	return func(service *cart.Config, _ *httpapi.Config) {
		catalog := service.Catalog
		service.Catalog = cart.CatalogFunc(func(ctx context.Context, req cart.CatalogRequest) ([]cart.Variant, error) {
			if err := hook(ctx); err != nil {
				return nil, err
			}
			return catalog.Variants(ctx, req)
		})
	}
}

func configured(change func(*httpapi.Config)) setting {
	return func(_ *cart.Config, config *httpapi.Config) { change(config) }
}

type syncBuffer struct {
	mu     sync.Mutex
	buffer bytes.Buffer
}

func (b *syncBuffer) Write(p []byte) (int, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.buffer.Write(p)
}

func (b *syncBuffer) String() string {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.buffer.String()
}

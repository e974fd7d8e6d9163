// Package testkit has what the tests of events, analytics and jobs share.
package testkit

import (
	"bytes"
	"cmp"
	"context"
	"log/slog"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/google/uuid"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/cart"
)

// Patience bounds a wait for something that must happen.
const Patience = 30 * time.Second

// Clock stands still until it is moved. It starts at [Monday].
type Clock struct{ elapsed atomic.Int64 }

// Monday returns the start of 4 May 2026 in UTC.
func Monday() time.Time { return time.Date(2026, time.May, 4, 0, 0, 0, 0, time.UTC) }

// Now returns the clock's time.
func (c *Clock) Now() time.Time { return Monday().Add(time.Duration(c.elapsed.Load())) }

// Advance moves the clock.
func (c *Clock) Advance(d time.Duration) { c.elapsed.Add(int64(d)) }

// Log collects what a logger writes.
type Log struct {
	mu   sync.Mutex
	text bytes.Buffer
}

// Logger returns a logger that writes here.
func (l *Log) Logger() *slog.Logger { return slog.New(slog.NewTextHandler(l, nil)) }

func (l *Log) Write(p []byte) (int, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.text.Write(p)
}

func (l *Log) String() string {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.text.String()
}

// Start calls run in the background. The function that it returns, or the end of the test, ends run's context
// and waits for it to return nil.
func Start(t *testing.T, run func(context.Context) error) (stop func()) {
	ctx, cancel := context.WithCancel(t.Context())
	var running sync.WaitGroup
	running.Go(func() { assert.NoError(t, run(ctx)) })
	stop = func() {
		cancel()
		running.Wait()
	}
	t.Cleanup(stop)
	return stop
}

// Receive returns the next n values of a channel.
func Receive[T any](t *testing.T, values <-chan T, n int) []T {
	t.Helper()
	got := make([]T, n)
	for i := range got {
		select {
		case got[i] = <-values:
		case <-time.After(Patience):
			t.Fatalf("got %d values of %d: %v", i, n, got[:i])
		}
	}
	return got
}

// Save commits events as the service would, with any times. It fills in those of their id, tenant, cart, type
// and time that are empty, and gives each cart a converted stand-in, which no job touches.
func Save(ctx context.Context, t *testing.T, store cart.Store, events ...cart.Event) {
	t.Helper()
	var req cart.SaveRequest
	seen := map[[2]string]bool{}
	for _, event := range events {
		event.ID, event.Type = cmp.Or(event.ID, uuid.NewString()), cmp.Or(event.Type, cart.EventCreated)
		event.Tenant, event.CartID = cmp.Or(event.Tenant, cart.DefaultTenant), cmp.Or(event.CartID, "cart")
		event.At = cmp.Or(event.At, Monday())
		req.Events = append(req.Events, event)
		if key := [2]string{event.Tenant, event.CartID}; !seen[key] {
			seen[key] = true
			req.Carts = append(req.Carts, standIn(ctx, t, store, event))
		}
	}
	require.NoError(t, store.Save(ctx, req))
}

func standIn(ctx context.Context, t *testing.T, store cart.Store, event cart.Event) cart.Record {
	loaded, err := store.Load(ctx, cart.LoadRequest{Tenant: event.Tenant, ID: event.CartID})
	require.NoError(t, err)
	if len(loaded.Carts) > 0 {
		return loaded.Carts[0]
	}
	return cart.Record{
		Tenant: event.Tenant, ID: event.CartID, Token: uuid.NewString(), Kind: cart.KindCart, Status: cart.StatusConverted,
		CreatedAt: event.At, LastActivityAt: event.At, Document: []byte("{}"),
	}
}

// RequireInvalid checks that err is a validation error for one path.
func RequireInvalid(t *testing.T, err error, path string) {
	t.Helper()
	require.ErrorIs(t, err, cart.ErrValidation, path)
	require.Equal(t, path, cart.AsError(err).Fields[0].Path)
}

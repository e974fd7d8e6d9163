// Package events delivers the events that a cart service saves with each change.
//
// Make a [Stream] with [New]. [Stream.Subscribe] feeds a named subscriber every event at least once, after
// commit, in order for any one cart, and resumes after a restart. [Stream.Page] pages through the same events.
package events

import (
	"cmp"
	"log/slog"
	"time"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/cart/internal/check"
	"github.com/cartwright/cartwright/cart/internal/worker"
)

// Config configures a [Stream]. Only Store is required.
type Config struct {
	// Store is the one in which the service saves its carts.
	Store Store
	// PollInterval is how often an idle subscriber looks for events. Zero is 250 ms.
	PollInterval time.Duration
	// LeaseTTL is how long other replicas wait for one that was killed while delivering. Zero is 6 s.
	LeaseTTL time.Duration
	// Now is the clock. Nil is [time.Now].
	Now func() time.Time
	// Logger gets failed deliveries and store errors. Nil is [slog.Default].
	Logger *slog.Logger
}

// Stream is the events of every tenant, in the order in which they became visible. It is safe for concurrent use.
type Stream struct {
	config Config
}

// New returns a stream. It starts nothing and does not touch the store.
func New(config Config) (*Stream, error) {
	if config.Store == nil {
		return nil, cart.Invalid("Store", "is required")
	}
	if err := cmp.Or(
		check.NotNegative("PollInterval", config.PollInterval),
		check.NotNegative("LeaseTTL", config.LeaseTTL),
	); err != nil {
		return nil, err
	}
	config.PollInterval = cmp.Or(config.PollInterval, 250*time.Millisecond)
	config.LeaseTTL = cmp.Or(config.LeaseTTL, worker.DefaultTTL)
	config.Logger = cmp.Or(config.Logger, slog.Default())
	if config.Now == nil {
		config.Now = time.Now
	}
	return &Stream{config: config}, nil
}

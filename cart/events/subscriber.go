package events

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/cart/internal/check"
)

// ErrRefused marks an event that a [Handler] will never accept. Return it, wrapped or not, and the event is
// logged and skipped after its third attempt.
var ErrRefused = errors.New("the event was refused")

// minAttempts is how often an event is tried before it is given up for any reason.
const minAttempts = 3

// Handler takes one event at a time, with no transaction open. It may see an event again, with the same ID,
// and must return when its context ends. After an error or a panic the event is retried, and later ones wait.
type Handler func(ctx context.Context, event cart.Event) error

// Subscriber is a durable reader of the stream. Name and Handle are required.
type Subscriber struct {
	// Name is the key of the saved position. Replicas that use one name share one delivery of each event.
	Name   string
	Handle Handler
	// Types selects events by type. Empty selects all.
	Types []cart.EventType
	// Tenant selects one tenant's events. Empty selects every tenant's.
	Tenant string
	// SkipHistory starts a new name at the end of the stream, instead of at the oldest event that is kept.
	SkipHistory bool
	Retry       Retry
}

// Retry says when a failed event is tried again.
type Retry struct {
	// First is the first wait, which doubles up to Max. Zero is 1 s for First and 30 s for Max.
	First, Max time.Duration
	// GiveUpAfter logs and skips an event that has failed for this long, across restarts. Zero never does.
	GiveUpAfter time.Duration
}

// Validate returns the error that [Stream.Subscribe] would refuse the subscriber with.
func (s Subscriber) Validate() error {
	if s.Name == "" {
		return cart.Invalid("Name", "is required")
	}
	if s.Handle == nil {
		return cart.Invalid("Handle", "is required")
	}
	for _, eventType := range s.Types {
		if !slices.Contains(cart.EventTypes(), eventType) {
			return cart.Invalid("Types", "has %q, which is none of %v", eventType, cart.EventTypes())
		}
	}
	return cmp.Or(
		check.ID("Name", s.Name), check.ID("Tenant", s.Tenant),
		check.NotNegative("Retry.First", s.Retry.First), check.NotNegative("Retry.Max", s.Retry.Max),
		check.NotNegative("Retry.GiveUpAfter", s.Retry.GiveUpAfter),
	)
}

// wait returns the pause after a number of failures in a row.
func (r Retry) wait(failures int) time.Duration {
	wait, most := cmp.Or(r.First, time.Second), cmp.Or(r.Max, max(30*time.Second, r.First))
	for ; failures > 1 && wait < most; failures-- {
		wait += min(wait, most-wait)
	}
	return min(wait, most)
}

func (r Retry) givesUp(err error, attempts int, failingFor time.Duration) bool {
	expired := r.GiveUpAfter > 0 && failingFor >= r.GiveUpAfter
	return attempts >= minAttempts && (expired || errors.Is(err, ErrRefused))
}

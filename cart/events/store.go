package events

import (
	"context"
	"time"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/cart/lease"
)

// Store keeps the log of events. Package storage implements it.
//
// An event gets its position after it has committed. Positions start at 1, rise in the order in which
// events become visible, and are never reused.
type Store interface {
	lease.Store
	// ReadEvents gives positions to events that wait for one, then reads the log. With none waiting it
	// writes nothing.
	ReadEvents(ctx context.Context, req ReadRequest) (Batch, error)
}

// ReadRequest asks for up to Limit events past a position, or with no Limit for the head alone.
// An empty filter selects all.
type ReadRequest struct {
	After int64
	Limit int
	// Tenant, CartID and Types are filters. CartID is used with Tenant only.
	Tenant, CartID string
	Types          []cart.EventType
	// Complete asks that every event committed before the call has its position first.
	Complete bool
}

// Batch is the answer to a [ReadRequest].
type Batch struct {
	Entries []Entry
	// Through is the position up to which Entries has every event that the request selects.
	Through int64
	// Head is the highest position given so far.
	Head int64
}

// Entry is an event and its place in the log.
type Entry struct {
	Position int64
	Event    cart.Event
}

// Retention says which events a store may drop. It must keep those that are not rolled up.
type Retention struct {
	Now time.Time
	// Before is the start of a month in UTC. Earlier events may go.
	Before time.Time
	// SeenSince says which subscribers are live. The events that one of them has not had must stay.
	SeenSince time.Time
}

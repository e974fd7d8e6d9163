// Package lease is how subscribers and jobs take turns across replicas and remember how far they got.
// Package storage implements its [Store]; only the author of another store needs this package.
package lease

import (
	"context"
	"time"
)

// Store keeps leases. It times them by one clock that all replicas share, such as the database's.
type Store interface {
	// TakeLease gives the lease to the request's owner unless another holds it, and returns the saved
	// progress. A lease that was never taken starts with the request's progress.
	TakeLease(ctx context.Context, req Request) (saved Progress, taken bool, err error)
	// RenewLease saves the request's progress and extends the lease, or releases it if For is zero.
	// It changes nothing if another owner has taken the lease since.
	RenewLease(ctx context.Context, req Request) (held bool, err error)
}

// Kind is a kind of worker. Each kind has its own names.
type Kind string

// The kinds of worker.
const (
	Subscriber Kind = "subscriber"
	Job        Kind = "job"
)

// Request names a lease and one turn at it.
type Request struct {
	Kind Kind
	Name string
	// Owner is unique to the turn.
	Owner string
	For   time.Duration
	// Now is recorded as the time when the worker was last seen. It has no part in timing the lease.
	Now      time.Time
	Progress Progress
}

// Progress is what the next holder of a lease resumes from.
type Progress struct {
	// Position is that of the last event that a subscriber is done with.
	Position int64
	// Since is when a subscriber's next event first failed, or when a job's last good run began. It may be zero.
	Since time.Time
}

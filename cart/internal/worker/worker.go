// Package worker has what subscribers and jobs share: holding a lease, sleeping, and surviving a panic.
package worker

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"runtime/debug"
	"sync"
	"time"

	"github.com/cartwright/cartwright/cart/lease"
)

// DefaultTTL is how long a lease outlives a killed process.
const DefaultTTL = 6 * time.Second

// ErrLeaseLost ends a turn whose lease could not be renewed in time.
var ErrLeaseLost = errors.New("the lease could not be renewed")

// Worker is one replica of a subscriber or a job.
type Worker struct {
	Store lease.Store
	Kind  lease.Kind
	Name  string
	TTL   time.Duration
	Now   func() time.Time
}

// Turn is a lease while it is held.
type Turn struct {
	worker Worker
	owner  string

	mu       sync.Mutex
	progress lease.Progress
}

// Progress returns how far the work has got.
func (t *Turn) Progress() lease.Progress {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.progress
}

// Advance notes progress, which the next renewal or the end of the turn saves.
func (t *Turn) Advance(progress lease.Progress) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.progress = progress
}

// Hold runs work under the lease, or not at all if another replica has it. The work's context ends before
// another replica can take over. A new lease starts from initial.
func (w Worker) Hold(ctx context.Context, initial lease.Progress, work func(context.Context, *Turn) error) (err error) {
	turn := &Turn{worker: w, owner: rand.Text(), progress: initial}
	expiry := time.Now().Add(w.TTL)
	saved, taken, err := w.Store.TakeLease(ctx, turn.request(w.TTL))
	if err != nil || !taken {
		return err
	}
	turn.Advance(saved)

	held, end := context.WithCancelCause(ctx)
	var renewing sync.WaitGroup
	renewing.Go(func() { turn.keepAlive(held, expiry, end) })
	defer func() {
		end(nil)
		renewing.Wait()
		_, releaseErr := turn.renew(ctx, 0)
		if cause := context.Cause(held); errors.Is(cause, ErrLeaseLost) {
			err = cause
		}
		err = errors.Join(err, releaseErr)
	}()
	return work(held, turn)
}

func (t *Turn) keepAlive(ctx context.Context, expiry time.Time, end context.CancelCauseFunc) {
	lapse := time.AfterFunc(time.Until(expiry), func() { end(ErrLeaseLost) })
	defer lapse.Stop()
	for Sleep(ctx, t.worker.TTL/4) {
		expiry = time.Now().Add(t.worker.TTL)
		held, err := t.renew(ctx, t.worker.TTL)
		switch {
		case err != nil: // The next renewal may still be in time.
		case held:
			lapse.Reset(time.Until(expiry))
		default:
			end(ErrLeaseLost)
		}
	}
}

// renew outlives ctx, so that a shutdown saves its progress and hands over at once.
func (t *Turn) renew(ctx context.Context, ttl time.Duration) (bool, error) {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), max(t.worker.TTL, DefaultTTL))
	defer cancel()
	return t.worker.Store.RenewLease(ctx, t.request(ttl))
}

func (t *Turn) request(ttl time.Duration) lease.Request {
	w := t.worker
	return lease.Request{Kind: w.Kind, Name: w.Name, Owner: t.owner, For: ttl, Now: w.Now(), Progress: t.Progress()}
}

// Sleep waits, and reports whether ctx is still live.
func Sleep(ctx context.Context, d time.Duration) bool {
	select {
	case <-ctx.Done():
	case <-time.After(d):
	}
	return ctx.Err() == nil
}

// Safely calls fn and turns its panic into an error.
func Safely(fn func() error) (err error) {
	defer func() {
		if value := recover(); value != nil {
			err = fmt.Errorf("panic: %v\n%s", value, debug.Stack())
		}
	}()
	return fn()
}

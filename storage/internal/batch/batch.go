// Package batch lets calls that wait at the same moment share one trip to the database. It has no timer and
// no goroutine: a lone call runs at once, and those that arrive meanwhile go together when it returns.
package batch

import (
	"context"
	"errors"
	"runtime"
	"slices"
	"sync"
	"time"
)

const (
	// size is the most calls in a batch. A full batch starts without waiting for the one in flight.
	size = 32
	// patience bounds a shared trip on behalf of a call that has no deadline.
	patience = time.Minute
)

var errPanicked = errors.New("the shared call panicked")

// Queue groups calls of one function.
type Queue[Req, Res any] struct {
	run func(context.Context, []Req) ([]Res, error)

	mu       sync.Mutex
	waiting  []*call[Req, Res]
	inFlight int
	// gathering says that a leader has been chosen, and has not yet taken the waiting calls.
	gathering bool
}

type call[Req, Res any] struct {
	req      Req
	deadline time.Time
	// wake is closed once the call has its answer, or leads a batch.
	wake  chan struct{}
	leads bool
	res   Res
	err   error
}

// NewQueue returns a queue over run, which gives one result for each request, or one error for all.
func NewQueue[Req, Res any](run func(context.Context, []Req) ([]Res, error)) *Queue[Req, Res] {
	return &Queue[Req, Res]{run: run}
}

// Do runs req, alone or with others. If ctx ends while req waits, req is never run. Once req is on its way, Do
// waits for its outcome, and no caller's cancellation or deadline cuts another's short.
func (q *Queue[Req, Res]) Do(ctx context.Context, req Req) (Res, error) {
	c := &call[Req, Res]{req: req, wake: make(chan struct{})}
	if err := ctx.Err(); err != nil {
		return c.res, err
	}
	c.deadline, _ = ctx.Deadline()

	q.mu.Lock()
	q.waiting = append(q.waiting, c)
	q.dispatch()
	q.mu.Unlock()

	select {
	case <-c.wake:
	case <-ctx.Done():
		if q.withdraw(c) {
			return c.res, ctx.Err()
		}
		<-c.wake
	}
	if c.leads {
		q.lead(ctx, q.gather(c))
	}
	return c.res, c.err
}

// dispatch makes the first waiting call a leader, if it is its turn. The caller holds mu.
func (q *Queue[Req, Res]) dispatch() {
	if q.gathering || len(q.waiting) == 0 || q.inFlight > 0 && len(q.waiting) < size {
		return
	}
	leader := q.waiting[0]
	leader.leads, q.waiting, q.gathering = true, q.waiting[1:], true
	q.inFlight++
	close(leader.wake)
}

// gather returns the leader's batch. Yielding first lets calls that are ready to run join it, and costs
// nothing when there are none.
func (q *Queue[Req, Res]) gather(leader *call[Req, Res]) []*call[Req, Res] {
	runtime.Gosched()
	q.mu.Lock()
	defer q.mu.Unlock()
	taken := min(len(q.waiting), size-1)
	calls := append(append(make([]*call[Req, Res], 0, taken+1), leader), q.waiting[:taken]...)
	q.waiting, q.gathering = slices.Delete(q.waiting, 0, taken), false
	q.dispatch()
	return calls
}

func (q *Queue[Req, Res]) withdraw(c *call[Req, Res]) bool {
	q.mu.Lock()
	defer q.mu.Unlock()
	at := slices.Index(q.waiting, c)
	if at >= 0 {
		q.waiting = slices.Delete(q.waiting, at, at+1)
	}
	return at >= 0
}

func (q *Queue[Req, Res]) lead(ctx context.Context, calls []*call[Req, Res]) {
	var results []Res
	err := errPanicked
	defer func() { q.finish(calls, results, err) }()

	reqs := make([]Req, len(calls))
	for i, c := range calls {
		reqs[i] = c.req
	}
	ctx, cancel := context.WithDeadline(context.WithoutCancel(ctx), latestDeadline(calls))
	defer cancel()
	results, err = q.run(ctx, reqs)
}

func (q *Queue[Req, Res]) finish(calls []*call[Req, Res], results []Res, err error) {
	for i, c := range calls {
		if c.err = err; err == nil {
			c.res = results[i]
		}
		if i > 0 {
			close(c.wake)
		}
	}
	q.mu.Lock()
	defer q.mu.Unlock()
	q.inFlight--
	q.dispatch()
}

func latestDeadline[Req, Res any](calls []*call[Req, Res]) time.Time {
	var latest time.Time
	for _, c := range calls {
		deadline := c.deadline
		if deadline.IsZero() {
			deadline = time.Now().Add(patience)
		}
		if deadline.After(latest) {
			latest = deadline
		}
	}
	return latest
}

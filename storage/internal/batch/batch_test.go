package batch_test

import (
	"context"
	"errors"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/storage/internal/batch"
)

// doubler is a trip that takes a second, and keeps the batches that it was given.
type doubler struct {
	mu      sync.Mutex
	batches [][]int
}

func (d *doubler) run(ctx context.Context, reqs []int) ([]int, error) {
	d.mu.Lock()
	d.batches = append(d.batches, reqs)
	d.mu.Unlock()
	select {
	case <-time.After(time.Second):
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	results := make([]int, len(reqs))
	for i, req := range reqs {
		if req < 0 {
			panic("negative")
		}
		results[i] = 2 * req
	}
	return results, nil
}

type outcome struct {
	result int
	err    error
}

// start makes a call, and returns once it waits.
func start(ctx context.Context, q *batch.Queue[int, int], req int) <-chan outcome {
	done := make(chan outcome, 1)
	go func() {
		defer func() {
			if recover() != nil {
				done <- outcome{err: errors.ErrUnsupported}
			}
		}()
		result, err := q.Do(ctx, req)
		done <- outcome{result, err}
	}()
	synctest.Wait()
	return done
}

func TestCallsThatWaitGoTogether(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var trip doubler
		q, began := batch.NewQueue(trip.run), time.Now()
		first, second, third := start(t.Context(), q, 1), start(t.Context(), q, 2), start(t.Context(), q, 3)
		assert.Equal(t, outcome{result: 2}, <-first)
		assert.Equal(t, time.Second, time.Since(began), "a lone call waits for nothing")
		assert.Equal(t, []outcome{{result: 4}, {result: 6}}, []outcome{<-second, <-third})
		assert.Equal(t, [][]int{{1}, {2, 3}}, trip.batches)
	})
}

func TestAFullBatchDoesNotWait(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var trip doubler
		q, began := batch.NewQueue(trip.run), time.Now()
		var calls []<-chan outcome
		for i := range 33 {
			calls = append(calls, start(t.Context(), q, i))
		}
		for i, call := range calls {
			assert.Equal(t, outcome{result: 2 * i}, <-call)
		}
		assert.Equal(t, time.Second, time.Since(began))
	})
}

func TestOneCallersCancellationFailsNoOther(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var trip doubler
		q := batch.NewQueue(trip.run)
		early, leaveEarly := context.WithCancel(t.Context())
		late, leaveLate := context.WithTimeout(t.Context(), 1500*time.Millisecond)
		defer leaveLate()
		start(t.Context(), q, 1)
		waiting, leading, following := start(early, q, 2), start(late, q, 3), start(t.Context(), q, 4)

		leaveEarly()
		require.ErrorIs(t, (<-waiting).err, context.Canceled)
		assert.Equal(t, []outcome{{result: 6}, {result: 8}}, []outcome{<-leading, <-following}, "a call on its way learns its outcome")
		assert.Equal(t, [][]int{{1}, {3, 4}}, trip.batches)
	})
}

func TestALoneCallKeepsItsDeadline(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, cancel := context.WithTimeout(t.Context(), time.Millisecond)
		defer cancel()
		_, err := batch.NewQueue(new(doubler).run).Do(ctx, 1)
		require.ErrorIs(t, err, context.DeadlineExceeded)
	})
}

func TestAPanicStrandsNobody(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		q := batch.NewQueue(new(doubler).run)
		start(t.Context(), q, 1)
		leader, follower := start(t.Context(), q, -1), start(t.Context(), q, 2)
		require.ErrorIs(t, (<-leader).err, errors.ErrUnsupported)
		require.ErrorContains(t, (<-follower).err, "panicked")
		assert.Equal(t, outcome{result: 6}, <-start(t.Context(), q, 3))
	})
}

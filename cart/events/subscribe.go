package events

import (
	"context"
	"log/slog"
	"time"

	"github.com/cartwright/cartwright/cart/internal/worker"
	"github.com/cartwright/cartwright/cart/lease"
)

const batchSize = 200

// Subscribe delivers events to the subscriber until ctx ends, and then returns nil. Its only error is for an
// invalid subscriber: it logs and outlasts failures of the store. Run it on every replica; one delivers at a time.
func (s *Stream) Subscribe(ctx context.Context, subscriber Subscriber) error {
	if err := subscriber.Validate(); err != nil {
		return err
	}
	config := s.config
	sub := &subscription{
		Subscriber: subscriber,
		store:      config.Store,
		logger:     config.Logger.With("subscriber", subscriber.Name),
		worker:     worker.Worker{Store: config.Store, Kind: lease.Subscriber, Name: subscriber.Name, TTL: config.LeaseTTL, Now: config.Now},
	}
	storeRetry := Retry{First: config.PollInterval, Max: max(config.PollInterval, 5*time.Second)}
	for failures := 0; ctx.Err() == nil; {
		if err := sub.poll(ctx); err == nil {
			failures = 0
		} else if ctx.Err() == nil {
			failures++
			sub.logger.ErrorContext(ctx, "cannot read events", "error", err)
		}
		worker.Sleep(ctx, storeRetry.wait(failures))
	}
	return nil
}

// subscription is one replica of a subscriber.
type subscription struct {
	Subscriber
	store  Store
	logger *slog.Logger
	worker worker.Worker

	// enrolled is set once this replica has seen the saved position, and position is the last that it saw.
	enrolled bool
	position int64
	// attempts counts the failures of the event that follows position.
	attempts int
}

// poll takes the lease only when there is something to do, so that an idle subscriber writes nothing.
func (s *subscription) poll(ctx context.Context) error {
	batch, err := s.store.ReadEvents(ctx, ReadRequest{Complete: s.SkipHistory && !s.enrolled})
	if err != nil || s.enrolled && batch.Head == s.position {
		return err
	}
	var initial lease.Progress
	if s.SkipHistory {
		initial.Position = batch.Head
	}
	return s.worker.Hold(ctx, initial, s.drain)
}

// drain delivers until the subscriber has caught up. A retry reads its event afresh, so that it never
// delivers what was erased in the meantime.
func (s *subscription) drain(ctx context.Context, turn *worker.Turn) error {
	if saved := turn.Progress().Position; saved != s.position {
		s.position, s.attempts = saved, 0
	}
	s.enrolled = true
	for ctx.Err() == nil {
		batch, err := s.store.ReadEvents(ctx, ReadRequest{After: s.position, Limit: batchSize, Tenant: s.Tenant, Types: s.Types})
		if err != nil || batch.Head <= s.position {
			return err
		}
		if !s.deliverAll(ctx, turn, batch) {
			worker.Sleep(ctx, s.Retry.wait(s.attempts))
		}
	}
	return nil
}

func (s *subscription) deliverAll(ctx context.Context, turn *worker.Turn, batch Batch) bool {
	for _, entry := range batch.Entries {
		if ctx.Err() != nil || !s.deliver(ctx, turn, entry) {
			return false
		}
		s.advance(turn, entry.Position)
	}
	s.advance(turn, batch.Through)
	return true
}

func (s *subscription) advance(turn *worker.Turn, position int64) {
	s.position, s.attempts = position, 0
	turn.Advance(lease.Progress{Position: position})
}

// deliver reports whether the subscriber is done with the event, because it was taken or given up.
func (s *subscription) deliver(ctx context.Context, turn *worker.Turn, entry Entry) bool {
	event := entry.Event
	err := worker.Safely(func() error { return s.Handle(ctx, event) })
	if err == nil || ctx.Err() != nil {
		return err == nil
	}

	s.attempts++
	now, progress := s.worker.Now(), turn.Progress()
	if progress.Since.IsZero() {
		progress.Since = now
		turn.Advance(progress)
	}
	logger := s.logger.With("event", event.ID, "type", event.Type, "tenant", event.Tenant, "cart", event.CartID, "attempts", s.attempts, "error", err)
	if s.Retry.givesUp(err, s.attempts, now.Sub(progress.Since)) {
		logger.ErrorContext(ctx, "gave up on an event")
		return true
	}
	logger.WarnContext(ctx, "an event failed and will be retried", "wait", s.Retry.wait(s.attempts))
	return false
}

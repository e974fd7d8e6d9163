package storage

import (
	"context"
	"encoding/json"
	"fmt"

	"github.com/uptrace/bun"
	"github.com/uptrace/bun/schema"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/cart/events"
)

var _ events.Store = (*Store)(nil)

// maxTypeScan bounds the positions that one read by type looks through, since no index has the type.
const maxTypeScan = 100_000

// ReadEvents implements [events.Store]. Inside a transaction it reads the log as it is, because a position
// given there could be rolled back.
func (s *Store) ReadEvents(ctx context.Context, req events.ReadRequest) (events.Batch, error) {
	head, err := s.publishForRead(ctx, req.Complete)
	if err != nil || req.Limit == 0 || req.After >= head {
		return events.Batch{Through: req.After, Head: head}, err
	}
	batch := events.Batch{Through: head, Head: head}
	if len(req.Types) > 0 {
		batch.Through = min(head, req.After+maxTypeScan)
	}
	batch.Entries, err = s.queryLog(ctx, bun.SafeQuery("? AND position > ? AND position <= ? ORDER BY position LIMIT ?",
		logFilter(req), req.After, batch.Through, req.Limit))
	if len(batch.Entries) == req.Limit {
		batch.Through = batch.Entries[req.Limit-1].Position
	}
	return batch, err
}

// publishForRead returns the head of the log.
func (s *Store) publishForRead(ctx context.Context, complete bool) (int64, error) {
	marks, err := s.readMarks(ctx)
	if err != nil || !marks.queued || s.InTransaction(ctx) {
		return marks.published, err
	}
	if complete {
		_, err = s.PublishEvents(ctx)
	} else {
		_, err = s.publishChunk(ctx, false)
	}
	if err == nil {
		marks, err = s.readMarks(ctx)
	}
	return marks.published, err
}

func logFilter(req events.ReadRequest) schema.QueryWithArgs {
	filter := bun.SafeQuery("true")
	switch {
	case req.CartID != "":
		filter = bun.SafeQuery("cart_id = ? AND ?", req.CartID, ofTenant(req.Tenant))
	case req.Tenant != "":
		filter = bun.SafeQuery("tenant = ?", req.Tenant)
	}
	if len(req.Types) > 0 {
		filter = bun.SafeQuery("? AND type IN (?)", filter, bun.List(req.Types))
	}
	return filter
}

// ofTenant is a condition that cannot draw the planner to the index by tenant, for queries that have a far
// narrower one. SQLite has no statistics to tell them apart.
func ofTenant(tenant string) schema.QueryWithArgs {
	return bun.SafeQuery("tenant || '' = ?", tenant)
}

func (s *Store) queryLog(ctx context.Context, condition schema.QueryWithArgs) ([]events.Entry, error) {
	var (
		entries      []events.Entry
		row          cart.Event
		position, at int64
		data         []byte
	)
	query := bun.SafeQuery("SELECT position, "+eventColumns+" FROM cart_events WHERE ?", condition)
	dest := []any{&position, &row.ID, &row.Tenant, &row.CartID, &row.CustomerID, &row.Email, &row.Type, &at, &data}
	err := s.eachRow(ctx, query, dest, func() error {
		event := row
		event.At = fromMillis(at)
		if err := json.Unmarshal(data, &event.EventData); err != nil {
			return fmt.Errorf("event %s: %w", event.ID, err)
		}
		entries = append(entries, events.Entry{Position: position, Event: event})
		return nil
	})
	return entries, err
}

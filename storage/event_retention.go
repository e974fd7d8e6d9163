package storage

import (
	"context"
	"errors"

	"github.com/uptrace/bun"

	"github.com/cartwright/cartwright/cart/events"
	"github.com/cartwright/cartwright/cart/lease"
)

// RetainEvents implements jobs.Store. On PostgreSQL it drops whole months where it can. A partition that cannot
// be made or dropped is an error, but does not keep old events from being deleted row by row.
func (s *Store) RetainEvents(ctx context.Context, retention events.Retention) (int, error) {
	var createErr error
	if s.postgres {
		createErr = s.createPartitions(ctx, retention.Now)
	}
	dropped, err := s.dropOldEvents(ctx, retention)
	return dropped, errors.Join(createErr, err)
}

func (s *Store) dropOldEvents(ctx context.Context, retention events.Retention) (int, error) {
	before := retention.Before.UnixMilli()
	through, err := s.droppableThrough(ctx, retention)
	if err != nil {
		return 0, err
	}
	old := bun.SafeQuery("SELECT position FROM cart_events WHERE at < ? AND position + 0 <= ?", before, through)
	var found bool
	if err := s.reader(ctx).QueryRowContext(ctx, "SELECT EXISTS (? ORDER BY at LIMIT 1)", old).Scan(&found); err != nil {
		return 0, err
	}
	// Reports must learn that events are missing before any is.
	if found {
		if err := s.raiseMark(ctx, markKeptFrom, before); err != nil {
			return 0, err
		}
	}

	var dropped int
	var dropErr error
	if s.postgres {
		dropped, dropErr = s.dropPartitions(ctx, retention.Before, through)
	}
	deleted, err := s.deleteInChunks(ctx, "DELETE FROM cart_events WHERE at < ?1 AND position IN (?2 ORDER BY at LIMIT ?0)", before, old)
	if err == nil {
		_, err = s.deleteInChunks(ctx, `DELETE FROM cart_rollup_activity WHERE (cart_id, tenant, vendor_id, hour) IN (
			SELECT cart_id, tenant, vendor_id, hour FROM cart_rollup_activity
			WHERE hour < (SELECT value FROM cart_event_marks WHERE name = ?1) ORDER BY hour LIMIT ?0)`, markKeptFrom)
	}
	return dropped + deleted, errors.Join(dropErr, err)
}

// droppableThrough returns the last position that the rollups and every live subscriber are done with.
func (s *Store) droppableThrough(ctx context.Context, retention events.Retention) (position int64, err error) {
	err = s.reader(ctx).QueryRowContext(ctx, `SELECT min(position) FROM (
		SELECT value AS position FROM cart_event_marks WHERE name = ?
		UNION ALL SELECT position FROM cart_leases WHERE kind = ? AND seen_at >= ?) AS readers`,
		markRolledUp, lease.Subscriber, toMillis(retention.SeenSince)).Scan(&position)
	return position, err
}

// deleteInChunks repeats a statement whose first argument is the most rows to delete.
func (s *Store) deleteInChunks(ctx context.Context, query string, args ...any) (int, error) {
	return s.inChunks(ctx, func(ctx context.Context) (deleted int, err error) {
		err = s.upkeep(ctx, func(ctx context.Context) error {
			deleted, err = s.exec(ctx, query, append([]any{s.chunkSize()}, args...)...)
			return err
		})
		return deleted, err
	})
}

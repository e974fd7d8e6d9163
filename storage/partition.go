package storage

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/uptrace/bun"
)

const (
	partitionLayout = "cart_events_2006_01"
	monthsAhead     = 2
	// maxPartitionMove bounds the events that a new partition takes over from the default one, under lock.
	// A month with more stays there until retention deletes it.
	maxPartitionMove = 100_000
)

// partition is a month of cart_events on PostgreSQL, by its first instant in UTC.
type partition struct{ start time.Time }

func (p partition) table() bun.Ident { return bun.Ident(p.start.Format(partitionLayout)) }

func (p partition) span() timeSpan {
	return timeSpan{p.start.UnixMilli(), p.start.AddDate(0, 1, 0).UnixMilli()}
}

// partitions returns the monthly partitions, and leaves out any that a host has added under other names.
func (s *Store) partitions(ctx context.Context) ([]partition, error) {
	var found []partition
	var name string
	query := bun.SafeQuery("SELECT relname::text FROM pg_inherits JOIN pg_class ON oid = inhrelid WHERE inhparent = 'cart_events'::regclass")
	err := s.eachRow(ctx, query, []any{&name}, func() error {
		if start, err := time.Parse(partitionLayout, name); err == nil {
			found = append(found, partition{start})
		}
		return nil
	})
	return found, err
}

func (s *Store) hasPartition(ctx context.Context, p partition) (bool, error) {
	all, err := s.partitions(ctx)
	return slices.ContainsFunc(all, func(other partition) bool { return other.start.Equal(p.start) }), err
}

// alterLog runs fn with the log to itself if needed says so, before the lock and again under it. It fails rather
// than queue for long behind a backup, because every reader of the log would queue behind it.
func (s *Store) alterLog(ctx context.Context, needed func(context.Context) (bool, error), fn func(context.Context) error) error {
	if yes, err := needed(ctx); err != nil || !yes {
		return err
	}
	return s.upkeep(ctx, func(ctx context.Context) error {
		if _, err := s.writer(ctx).ExecContext(ctx, "SET LOCAL lock_timeout = '2s'; LOCK TABLE cart_events IN ACCESS EXCLUSIVE MODE"); err != nil {
			return err
		}
		if yes, err := needed(ctx); err != nil || !yes {
			return err
		}
		return fn(ctx)
	})
}

func (s *Store) createPartitions(ctx context.Context, now time.Time) error {
	year, month, _ := now.UTC().Date()
	for ahead := range time.Month(monthsAhead + 1) {
		p := partition{time.Date(year, month+ahead, 1, 0, 0, 0, 0, time.UTC)}
		if err := s.createPartition(ctx, p); err != nil {
			return fmt.Errorf("create partition %s: %w", p.table(), err)
		}
	}
	return nil
}

func (s *Store) createPartition(ctx context.Context, p partition) error {
	span := p.span()
	needed := func(ctx context.Context) (small bool, err error) {
		if exists, err := s.hasPartition(ctx, p); err != nil || exists {
			return false, err
		}
		err = s.reader(ctx).QueryRowContext(ctx, "SELECT NOT EXISTS (SELECT FROM cart_events_default WHERE ? OFFSET ?)",
			span.holds("at"), maxPartitionMove).Scan(&small)
		return small, err
	}
	return s.alterLog(ctx, needed, func(ctx context.Context) error {
		_, err := s.writer(ctx).ExecContext(ctx, `CREATE TABLE ?0 (LIKE cart_events);
			WITH moved AS (DELETE FROM cart_events_default WHERE ?1 RETURNING *) INSERT INTO ?0 SELECT * FROM moved;
			ALTER TABLE cart_events ATTACH PARTITION ?0 FOR VALUES FROM (?2) TO (?3)`, p.table(), span.holds("at"), span.start, span.end)
		return err
	})
}

// dropPartitions drops the months before a time that hold no position past through, and counts their events.
func (s *Store) dropPartitions(ctx context.Context, before time.Time, through int64) (total int, err error) {
	all, err := s.partitions(ctx)
	if err != nil {
		return 0, err
	}
	for _, p := range all {
		if p.span().end > before.UnixMilli() {
			continue
		}
		dropped, err := s.dropPartition(ctx, p, through)
		if err != nil {
			return total, fmt.Errorf("drop partition %s: %w", p.table(), err)
		}
		total += dropped
	}
	return total, nil
}

func (s *Store) dropPartition(ctx context.Context, p partition, through int64) (dropped int, err error) {
	count, err := s.countByDay(ctx, p.span())
	if err != nil {
		return 0, err
	}
	needed := func(ctx context.Context) (done bool, err error) {
		if exists, err := s.hasPartition(ctx, p); err != nil || !exists {
			return false, err
		}
		err = s.reader(ctx).QueryRowContext(ctx, "SELECT coalesce(max(position), 0) <= ? FROM cart_events WHERE ?",
			through, p.span().holds("at")).Scan(&done)
		return done, err
	}
	err = s.alterLog(ctx, needed, func(ctx context.Context) error {
		dropped = count
		_, err := s.writer(ctx).ExecContext(ctx, "DROP TABLE ?", p.table())
		return err
	})
	return dropped, err
}

// countByDay counts events in statements that stay short however large a month is.
func (s *Store) countByDay(ctx context.Context, span timeSpan) (total int, err error) {
	for start := span.start; start < span.end && err == nil; start += int64(oneDay) {
		var count int
		err = s.reader(ctx).QueryRowContext(ctx, "SELECT count(*) FROM cart_events WHERE ?",
			timeSpan{start, start + int64(oneDay)}.holds("at")).Scan(&count)
		total += count
	}
	return total, err
}

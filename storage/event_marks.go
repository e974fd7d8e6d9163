package storage

import (
	"context"
	"time"

	"github.com/uptrace/bun/schema"
)

// mark names a row of cart_event_marks.
type mark string

const (
	markPublished mark = "published"
	markRolledUp  mark = "rolled_up"
	markKeptFrom  mark = "kept_from"
)

// logMarks is the state of the log at one moment.
type logMarks struct {
	published, rolledUp, keptFrom int64
	// queued reports whether a committed event waits for its position.
	queued bool
}

// upkeepSettings last for one transaction. They free its locks if its process freezes, and keep the plans
// right for tables that grow faster than their statistics.
const upkeepSettings = `SET LOCAL idle_in_transaction_session_timeout = '30s';
	SET LOCAL enable_seqscan = off; SET LOCAL jit = off; SET LOCAL max_parallel_workers_per_gather = 0`

func (s *Store) readMarks(ctx context.Context) (logMarks, error) {
	var marks logMarks
	err := s.reader(ctx).QueryRowContext(ctx, `SELECT
		(SELECT value FROM cart_event_marks WHERE name = ?),
		(SELECT value FROM cart_event_marks WHERE name = ?),
		(SELECT value FROM cart_event_marks WHERE name = ?),
		(SELECT min(seq) FROM cart_event_queue) IS NOT NULL`, markPublished, markRolledUp, markKeptFrom,
	).Scan(&marks.published, &marks.rolledUp, &marks.keptFrom, &marks.queued)
	return marks, err
}

// lockMark returns a mark and keeps others from moving it until the transaction ends. Unless patient, it fails
// with sql.ErrNoRows where it would wait. Being a write, it takes SQLite's lock too.
func (s *Store) lockMark(ctx context.Context, name mark, patient bool) (value int64, err error) {
	query := "UPDATE cart_event_marks SET value = value WHERE name = ? RETURNING value"
	if s.postgres && !patient {
		query = "SELECT value FROM cart_event_marks WHERE name = ? FOR UPDATE SKIP LOCKED"
	}
	err = s.writer(ctx).QueryRowContext(ctx, query, name).Scan(&value)
	return value, retryable(err)
}

func (s *Store) raiseMark(ctx context.Context, name mark, value int64) error {
	_, err := s.exec(ctx, "UPDATE cart_event_marks SET value = ?0 WHERE name = ?1 AND value < ?0", value, name)
	return err
}

// upkeep runs fn in a transaction in which a statement that follows a lock sees all that its last holder did.
func (s *Store) upkeep(ctx context.Context, fn func(ctx context.Context) error) error {
	if !s.postgres || s.InTransaction(ctx) {
		return s.Transact(ctx, fn)
	}
	return s.begin(ctx, s.db, nil, "SET TRANSACTION ISOLATION LEVEL READ COMMITTED; "+upkeepSettings, fn)
}

// chunkSize is how many rows one step of upkeep handles. On SQLite, shoppers wait for each step.
func (s *Store) chunkSize() int {
	if s.postgres {
		return 5000
	}
	return 500
}

// inChunks repeats step until it handles less than a chunk, and returns the sum.
func (s *Store) inChunks(ctx context.Context, step func(ctx context.Context) (int, error)) (total int, err error) {
	for ctx.Err() == nil {
		started := time.Now()
		handled, err := step(ctx)
		if err != nil {
			return total, err
		}
		if total += handled; handled < s.chunkSize() {
			return total, nil
		}
		if !s.postgres { // Writers in other processes poll for the lock, and need a gap to find it free.
			time.Sleep(min(time.Since(started)/2, 100*time.Millisecond))
		}
	}
	return total, ctx.Err()
}

// eachRow streams a query's rows into dest, and calls visit after each.
func (s *Store) eachRow(ctx context.Context, query schema.QueryWithArgs, dest []any, visit func() error) error {
	rows, err := s.reader(ctx).QueryContext(ctx, "?", query)
	if err != nil {
		return err
	}
	defer rows.Close()
	for rows.Next() {
		if err := rows.Scan(dest...); err != nil {
			return err
		}
		if err := visit(); err != nil {
			return err
		}
	}
	return rows.Err()
}

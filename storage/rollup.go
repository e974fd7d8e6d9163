package storage

import (
	"context"
	"slices"

	"github.com/uptrace/bun"
)

// rollupSizes are the sizes of bucket that are kept.
func rollupSizes() []bucketSize { return []bucketSize{oneHour, oneDay} }

// RollUpEvents implements jobs.Store. The counts and the mark that says how far they reach commit together, so
// each event is counted once, in the bucket of its own time, however late it arrives.
func (s *Store) RollUpEvents(ctx context.Context) (int, error) {
	if _, err := s.PublishEvents(ctx); err != nil {
		return 0, err
	}
	marks, err := s.readMarks(ctx)
	if err != nil || marks.rolledUp == marks.published {
		return 0, err
	}
	return s.inChunks(ctx, func(ctx context.Context) (counted int, err error) {
		err = s.upkeep(ctx, func(ctx context.Context) error {
			counted, err = s.rollUpChunk(ctx, marks.published)
			return err
		})
		return counted, err
	})
}

// rollUpChunk relies on the positions past the mark having no gaps: retention never reaches them.
func (s *Store) rollUpChunk(ctx context.Context, head int64) (int, error) {
	after, err := s.lockMark(ctx, markRolledUp, true)
	if err != nil || after >= head {
		return 0, err
	}
	through := min(head, after+int64(s.chunkSize()))
	chunk := rollupChunk{counts: map[rollupCount]int64{}, active: cartActivity{}}
	query := bun.SafeQuery("SELECT tenant, cart_id, type, at, data FROM cart_events WHERE position > ? AND position <= ?", after, through)
	if err := s.eachCounted(ctx, query, chunk.add); err != nil {
		return 0, err
	}
	if err := s.addCounts(ctx, chunk.counts); err != nil {
		return 0, err
	}
	if err := s.addActivity(ctx, chunk.active); err != nil {
		return 0, err
	}
	return int(through - after), s.raiseMark(ctx, markRolledUp, through)
}

// rollupChunk is what a run of events adds to the rollups.
type rollupChunk struct {
	counts map[rollupCount]int64
	active cartActivity
}

// rollupCount is the key of a row of cart_rollup_counts.
type rollupCount struct {
	tenant, vendorID string
	size             bucketSize
	bucket           int64
	fact
}

func (c rollupChunk) add(event *countedEvent) {
	for _, vendorID := range event.audiences() {
		c.active.add(activeCart{event.cartID, event.tenant, vendorID}, event.at)
		for _, fact := range event.facts(vendorID) {
			for _, size := range rollupSizes() {
				c.counts[rollupCount{event.tenant, vendorID, size, size.floor(event.at), fact}]++
			}
		}
	}
}

func (s *Store) addCounts(ctx context.Context, counts map[rollupCount]int64) error {
	rows := make(tuples, 0, len(counts))
	for c, total := range counts {
		rows = append(rows, []any{c.tenant, c.vendorID, string(c.measure), c.size.hours(), c.bucket, c.key, c.keyVendor, total})
	}
	return s.addTotals(ctx, "cart_rollup_counts", "tenant, vendor_id, measure, hours, bucket, key, key_vendor", rows)
}

// addTotals adds each row's last value to the total of the row with its key.
func (s *Store) addTotals(ctx context.Context, table, key bun.Safe, rows tuples) error {
	return s.execForRows(ctx, rows,
		"INSERT INTO ?1 (?2, total) VALUES ?0 ON CONFLICT (?2) DO UPDATE SET total = ?1.total + excluded.total", table, key)
}

// execForRows runs a statement for each chunk of rows, which is its first argument.
func (s *Store) execForRows(ctx context.Context, rows tuples, query string, args ...any) error {
	for chunk := range slices.Chunk(rows, s.chunkSize()) {
		if _, err := s.exec(ctx, query, append([]any{chunk}, args...)...); err != nil {
			return err
		}
	}
	return nil
}

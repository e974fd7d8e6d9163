package storage

import (
	"context"
	"slices"

	"github.com/uptrace/bun"
	"github.com/uptrace/bun/schema"
)

// rollupRun is a run of buckets of one rollup.
type rollupRun struct {
	size bucketSize
	timeSpan
}

// wholeDays returns the part of the window that the daily rollup answers for. It may be empty.
func (t *tallier) wholeDays() timeSpan {
	if t.ByBucket && t.size == oneHour {
		return timeSpan{}
	}
	return timeSpan{oneDay.ceil(t.whole.start), oneDay.floor(t.whole.end)}
}

// overRollups joins one query for each run of buckets that make up the window's whole hours.
func (t *tallier) overRollups(query func(rows schema.QueryWithArgs) schema.QueryWithArgs) schema.QueryWithArgs {
	runs := []rollupRun{{oneHour, t.whole}}
	if days := t.wholeDays(); !days.empty() {
		runs = []rollupRun{{oneHour, timeSpan{t.whole.start, days.start}}, {oneDay, days}, {oneHour, timeSpan{days.end, t.whole.end}}}
	}
	var queries []schema.QueryWithArgs
	for _, run := range runs {
		queries = append(queries, query(bun.SafeQuery("? AND hours = ? AND ?", t.audience(), run.size.hours(), run.holds("bucket"))))
	}
	return unionAll(queries)
}

func (t *tallier) audience() schema.QueryWithArgs {
	return bun.SafeQuery("tenant = ? AND vendor_id = ?", t.Tenant, t.VendorID)
}

func (t *tallier) addRolledUpCounts(ctx context.Context) error {
	if t.whole.empty() {
		return nil
	}
	query := t.overRollups(func(rows schema.QueryWithArgs) schema.QueryWithArgs {
		if t.ByBucket {
			return bun.SafeQuery("SELECT bucket, key, key_vendor, total FROM cart_rollup_counts WHERE ? AND measure = ?", rows, t.Measure)
		}
		return bun.SafeQuery("SELECT 0, key, key_vendor, sum(total) FROM cart_rollup_counts WHERE ? AND measure = ? GROUP BY key, key_vendor", rows, t.Measure)
	})
	var row tallyKey
	var total int64
	return t.store.eachRow(ctx, query, []any{&row.bucket, &row.key, &row.keyVendor, &total}, func() error {
		t.count(row.bucket, row.key, row.keyVendor, total)
		return nil
	})
}

// addRolledUpCarts counts the visits that are a cart's first in the bucket, the day and the window.
func (t *tallier) addRolledUpCarts(ctx context.Context) error {
	if t.whole.empty() || !t.ByBucket {
		return nil
	}
	query := t.overRollups(func(rows schema.QueryWithArgs) schema.QueryWithArgs {
		return bun.SafeQuery(`SELECT bucket, sum(total),
			sum(CASE WHEN previous < ?1 OR previous < bucket - bucket % ?2 THEN total ELSE 0 END),
			sum(CASE WHEN previous < ?1 THEN total ELSE 0 END)
			FROM cart_rollup_visits WHERE ?0 GROUP BY bucket`, rows, t.whole.start, oneDay)
	})
	var bucket, inBucket, inDay, inWindow int64
	err := t.store.eachRow(ctx, query, []any{&bucket, &inBucket, &inDay, &inWindow}, func() error {
		if t.size == oneDay {
			inBucket = inDay
		}
		t.activeByBucket[t.size.floor(bucket)] += inBucket
		t.activeDays += inDay
		t.active += inWindow
		return nil
	})
	if err != nil {
		return err
	}
	return t.subtractReturnsFromFirstDay(ctx)
}

// subtractReturnsFromFirstDay corrects the daily rollup, which takes the day on which the window starts to lie
// before it, and so counts again the carts that return from that day's hours inside the window.
func (t *tallier) subtractReturnsFromFirstDay(ctx context.Context) error {
	days := t.wholeDays()
	if days.empty() || days.start == t.whole.start {
		return nil
	}
	var returns int64
	err := t.store.reader(ctx).QueryRowContext(ctx, "SELECT coalesce(sum(total), 0) FROM cart_rollup_visits WHERE ? AND hours = 1 AND ? AND ?",
		t.audience(), timeSpan{t.whole.start, days.start}.holds("previous"), days.holds("bucket + 0")).Scan(&returns)
	t.active -= returns
	return err
}

// addRawCarts counts the carts of raw events wherever the rollups have not counted them already.
func (t *tallier) addRawCarts(ctx context.Context) error {
	var known cartActivity
	if !t.whole.empty() && t.marks.rolledUp > 0 {
		var err error
		known, err = t.store.rolledUpActivity(ctx, t.rawCarts, bun.SafeQuery("? AND ?", t.audience(), t.whole.holds("hour + 0")))
		if err != nil {
			return err
		}
	}
	for cart, hours := range t.rawCarts {
		for _, bucket := range newBuckets(t.size, hours, known[cart]) {
			t.activeByBucket[bucket]++
		}
		t.activeDays += int64(len(newBuckets(oneDay, hours, known[cart])))
		if len(known[cart]) == 0 {
			t.active++
		}
	}
	return nil
}

// newBuckets returns the buckets that hold one of hours and none of known.
func newBuckets(size bucketSize, hours, known []int64) []int64 {
	counted := size.buckets(known)
	return slices.DeleteFunc(size.buckets(hours), func(bucket int64) bool { return slices.Contains(counted, bucket) })
}

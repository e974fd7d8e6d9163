package storage

import (
	"context"
	"database/sql"
	"encoding/json"
	"fmt"
	"strings"
	"time"

	"github.com/uptrace/bun"
	"github.com/uptrace/bun/schema"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/cart/analytics"
)

var _ analytics.Store = (*Store)(nil)

// snapshotPrelude locks before the snapshot is taken, so that no partition comes or goes under it.
const snapshotPrelude = "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ; " + upkeepSettings +
	"; LOCK TABLE cart_events IN ACCESS SHARE MODE"

// TallyEvents implements [analytics.Store]. It adds the rollups of the window's whole hours, the raw events of
// its ragged ends, the log past the rollups, and the queue, all from one snapshot.
func (s *Store) TallyEvents(ctx context.Context, req analytics.Request) (tally analytics.Tally, err error) {
	if s.InTransaction(ctx) {
		return s.tallyInHostTx(ctx, req)
	}
	err = s.begin(ctx, s.readers, &sql.TxOptions{ReadOnly: true}, snapshotPrelude, func(ctx context.Context) error {
		tally, _, err = s.tally(ctx, req)
		return err
	})
	return tally, err
}

// tallyInHostTx may have no snapshot, so it accepts an answer only if no event moved while it was counting.
func (s *Store) tallyInHostTx(ctx context.Context, req analytics.Request) (analytics.Tally, error) {
	for range 5 {
		tally, before, err := s.tally(ctx, req)
		if err != nil {
			return tally, err
		}
		after, err := s.readMarks(ctx)
		if after.queued = before.queued; err != nil || after == before {
			return tally, err
		}
	}
	return analytics.Tally{}, &cart.Error{Code: cart.ErrRetry, Message: "Events kept moving. Ask outside the transaction."}
}

func (s *Store) tally(ctx context.Context, req analytics.Request) (analytics.Tally, logMarks, error) {
	marks, err := s.readMarks(ctx)
	if err != nil {
		return analytics.Tally{}, marks, err
	}
	t := newTallier(s, req, marks)
	for _, step := range []func(context.Context) error{t.addRawEvents, t.addRolledUpCounts, t.addRolledUpCarts, t.addRawCarts} {
		if err := step(ctx); err != nil {
			return analytics.Tally{}, marks, fmt.Errorf("count events: %w", err)
		}
	}
	return t.result(), marks, nil
}

// timeSpan includes its start and excludes its end.
type timeSpan struct{ start, end int64 }

func (s timeSpan) empty() bool { return s.start >= s.end }

func (s timeSpan) holds(column bun.Safe) schema.QueryWithArgs {
	return bun.SafeQuery("?0 >= ?1 AND ?0 < ?2", column, s.start, s.end)
}

// tallier works out the answer to one request.
type tallier struct {
	analytics.Request
	store *Store
	marks logMarks
	size  bucketSize
	// window is what was asked for, and whole the hours of it that the rollups answer for.
	window, whole timeSpan

	counts map[tallyKey]int64
	// rawCarts are the carts of the raw events, which the rollups may count too.
	rawCarts cartActivity
	// These count active carts: in each bucket, in the window, and summed over its days.
	activeByBucket     map[int64]int64
	active, activeDays int64
}

type tallyKey struct {
	bucket         int64
	key, keyVendor string
}

func newTallier(store *Store, req analytics.Request, marks logMarks) *tallier {
	t := &tallier{
		Request: req, store: store, marks: marks, size: bucketSize(req.Granularity.Duration().Milliseconds()),
		window: timeSpan{req.From.UnixMilli(), req.To.UnixMilli() + 1},
		counts: map[tallyKey]int64{}, rawCarts: cartActivity{}, activeByBucket: map[int64]int64{},
	}
	if req.CustomerID != "" {
		return t
	}
	t.whole = timeSpan{oneHour.ceil(t.window.start), oneHour.floor(t.window.end)}
	// Where the raw events are gone, an hour cannot be cut.
	if t.dropped(t.window.start) {
		t.whole.start = oneHour.floor(t.window.start)
	}
	if t.dropped(t.window.end) {
		t.whole.end = oneHour.ceil(t.window.end)
	}
	return t
}

func (t *tallier) dropped(at int64) bool { return t.marks.keptFrom != 0 && at < t.marks.keptFrom }

func (t *tallier) count(at int64, key, keyVendor string, total int64) {
	if !t.ByBucket {
		at = 0
	}
	t.counts[tallyKey{t.size.floor(at), key, keyVendor}] += total
}

func (t *tallier) addRawEvents(ctx context.Context) error {
	return t.store.eachCounted(ctx, t.rawEvents(), func(event *countedEvent) {
		for _, fact := range event.facts(t.VendorID) {
			if fact.measure == t.Measure {
				t.count(event.at, fact.key, fact.keyVendor, 1)
			}
			if t.ByBucket {
				t.rawCarts.add(activeCart{event.cartID, t.Tenant, t.VendorID}, event.at)
			}
		}
	})
}

// rawEvents selects the window's events that the rollups of its whole hours do not count.
func (t *tallier) rawEvents() schema.QueryWithArgs {
	data, filter := t.rawFilter()
	from := func(table bun.Safe, condition schema.QueryWithArgs) schema.QueryWithArgs {
		return bun.SafeQuery("SELECT '', cart_id, type, at, ? FROM ? WHERE ? AND ?", data, table, condition, filter)
	}
	queries := []schema.QueryWithArgs{from("cart_event_queue", t.window.holds("at"))}
	if t.whole.empty() {
		return unionAll(append(queries, from("cart_events", t.window.holds("at"))))
	}
	unrolled := timeSpan{max(t.window.start, t.whole.start), min(t.window.end, t.whole.end)}
	return unionAll(append(queries,
		from("cart_events", timeSpan{t.window.start, t.whole.start}.holds("at")),
		from("cart_events", timeSpan{t.whole.end, t.window.end}.holds("at")),
		from("cart_events", bun.SafeQuery("position > ? AND ?", t.marks.rolledUp, unrolled.holds("at + 0"))),
	))
}

// rawFilter spares decoding: it returns what to select as an event's data, and a condition that drops only
// events without a fact for the request.
func (t *tallier) rawFilter() (data bun.Safe, filter schema.QueryWithArgs) {
	data, filter = "data", ofTenant(t.Tenant)
	switch {
	case t.Measure == analytics.RemovalsByVariant:
		filter = bun.SafeQuery("? AND type = ?", filter, cart.EventItemRemoved)
	case t.Measure == analytics.CouponsByCode:
		filter = bun.SafeQuery("? AND type = ?", filter, cart.EventCouponApplied)
	case t.VendorID == wholeTenant:
		data = "''"
	}
	if t.CustomerID != "" {
		filter = bun.SafeQuery("? AND customer_id = ? AND customer_id <> ''", filter, t.CustomerID)
	}
	if t.VendorID != wholeTenant {
		quoted, _ := json.Marshal(t.VendorID) // Strings always encode.
		find := bun.Safe("instr")
		if t.store.postgres {
			find = "strpos"
		}
		filter = bun.SafeQuery("? AND ?(data, ?) > 0", filter, find, string(quoted))
	}
	return data, filter
}

func unionAll(queries []schema.QueryWithArgs) schema.QueryWithArgs {
	args := make([]any, len(queries))
	for i, query := range queries {
		args[i] = query
	}
	return bun.SafeQuery("?"+strings.Repeat(" UNION ALL ?", len(queries)-1), args...)
}

func (t *tallier) result() analytics.Tally {
	tally := analytics.Tally{Active: t.active, Approximate: t.dropped(t.window.start)}
	if tally.Approximate {
		tally.Active = t.activeDays
	}
	for k, total := range t.counts {
		count := analytics.Count{Key: k.key, VendorID: k.keyVendor, Total: total}
		if t.ByBucket {
			count.Bucket = time.UnixMilli(k.bucket).UTC()
		}
		tally.Counts = append(tally.Counts, count)
	}
	for bucket, total := range t.activeByBucket {
		tally.ActiveByBucket = append(tally.ActiveByBucket, analytics.Count{Bucket: time.UnixMilli(bucket).UTC(), Total: total})
	}
	return tally
}

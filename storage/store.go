// Package storage keeps carts, events, analytics, shop data, stock holds and coupon uses in PostgreSQL or
// SQLite, through bun. Start with [New] and [Store.Migrate]; [WithTx] makes calls join a host's transaction.
//
// Every table's name starts with "cart_", so the store can share a host's database. It links no driver:
// bring a *bun.DB, or open one with package connect.
package storage

import (
	"context"
	"time"

	"github.com/uptrace/bun"
	"github.com/uptrace/bun/dialect"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/storage/internal/batch"
)

// Store is a [cart.Store], and the built-in [cart.Inventory] and [cart.CouponUses]. It is safe for concurrent
// use, also by several processes on one database, and it uses no connection-level lock or setting.
type Store struct {
	db, readers *bun.DB
	postgres    bool
	loads       *batch.Queue[cart.LoadRequest, cart.Loaded]
	saves       *batch.Queue[cart.SaveRequest, bool]
}

var (
	_ cart.Store      = (*Store)(nil)
	_ cart.Inventory  = (*Store)(nil)
	_ cart.CouponUses = (*Store)(nil)
)

// Option adjusts a [Store].
type Option func(*Store)

// WithReaders sends reads outside a transaction to a second pool on the same SQLite file, so that they do not
// queue for the one writing connection. It is not for a replica: reads must see every commit.
func WithReaders(db *bun.DB) Option { return func(s *Store) { s.readers = db } }

// New returns a store on db, whose dialect is PostgreSQL or SQLite. A SQLite pool needs a busy timeout, and
// either one connection or immediate transactions.
func New(db *bun.DB, opts ...Option) *Store {
	s := &Store{db: db, readers: db, postgres: db.Dialect().Name() == dialect.PG}
	s.loads = batch.NewQueue(s.loadTogether)
	s.saves = batch.NewQueue(s.saveTogether)
	for _, opt := range opts {
		opt(s)
	}
	return s
}

// Ping reports whether the database answers and has been migrated.
func (s *Store) Ping(ctx context.Context) error {
	var version int
	return s.reader(ctx).QueryRowContext(ctx, "SELECT max(version) FROM cart_migrations").Scan(&version)
}

// toMillis gives the stored form of a time: Unix milliseconds, and 0 for the zero time.
func toMillis(t time.Time) int64 {
	if t.IsZero() {
		return 0
	}
	return t.UnixMilli()
}

func fromMillis(ms int64) time.Time {
	if ms == 0 {
		return time.Time{}
	}
	return time.UnixMilli(ms).UTC()
}

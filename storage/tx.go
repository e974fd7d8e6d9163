package storage

import (
	"context"
	"database/sql"
	"errors"
	"fmt"

	"github.com/uptrace/bun"
)

type txKey struct{}

// joinedTx is the transaction that a context carries.
type joinedTx struct {
	tx bun.Tx
	// db is the database of a transaction or savepoint that a store began, and nil for a host's.
	db *sql.DB
}

// WithTx returns a context with which every call that reaches a [Store] joins tx, and so commits or rolls back
// with it. A call that fails undoes only its own writes.
func WithTx(ctx context.Context, tx bun.Tx) context.Context {
	return context.WithValue(ctx, txKey{}, joinedTx{tx: tx})
}

// Conn returns the context's transaction, or else db. A host's own port on the cart's database must query
// through it: its writes then commit with the cart, and it cannot wait for a connection that its caller holds.
func Conn(ctx context.Context, db *bun.DB) bun.IDB {
	if joined, found := joinedOn(ctx, db); found {
		return joined.tx
	}
	return db
}

// joinedOn returns the context's transaction, unless a store on another database began it.
func joinedOn(ctx context.Context, db *bun.DB) (joinedTx, bool) {
	joined, found := ctx.Value(txKey{}).(joinedTx)
	return joined, found && (joined.db == nil || joined.db == db.DB)
}

// InTransaction implements [cart.Store].
func (s *Store) InTransaction(ctx context.Context) bool {
	_, found := joinedOn(ctx, s.db)
	return found
}

func (s *Store) reader(ctx context.Context) bun.IDB {
	if joined, found := joinedOn(ctx, s.db); found {
		return joined.tx
	}
	return s.readers
}

func (s *Store) writer(ctx context.Context) bun.IDB { return Conn(ctx, s.db) }

// Transact implements [cart.Store]. Inside another transaction it uses a savepoint.
func (s *Store) Transact(ctx context.Context, fn func(ctx context.Context) error) error {
	if joined, found := joinedOn(ctx, s.db); found {
		return retryable(s.savepoint(ctx, joined.tx, fn))
	}
	return retryable(s.db.RunInTx(ctx, nil, func(ctx context.Context, tx bun.Tx) error {
		return fn(context.WithValue(ctx, txKey{}, joinedTx{tx, s.db.DB}))
	}))
}

// begin runs fn in a new transaction on db, after a PostgreSQL prelude.
func (s *Store) begin(ctx context.Context, db *bun.DB, opts *sql.TxOptions, prelude string, fn func(ctx context.Context) error) error {
	return db.RunInTx(ctx, opts, func(ctx context.Context, tx bun.Tx) error {
		if s.postgres {
			if _, err := tx.ExecContext(ctx, prelude); err != nil {
				return err
			}
		}
		return fn(context.WithValue(ctx, txKey{}, joinedTx{tx, s.db.DB}))
	})
}

func (s *Store) savepoint(ctx context.Context, tx bun.Tx, fn func(ctx context.Context) error) (err error) {
	if _, err := tx.ExecContext(ctx, "SAVEPOINT cart_step"); err != nil {
		return err
	}
	// The savepoint must be settled even if ctx has ended, or the host could commit half a change.
	settle := context.WithoutCancel(ctx)
	released := false
	defer func() {
		if !released {
			if _, undo := tx.ExecContext(settle, "ROLLBACK TO SAVEPOINT cart_step; RELEASE SAVEPOINT cart_step"); undo != nil {
				err = errors.Join(fmt.Errorf("roll back to savepoint: %w", undo), err)
			}
		}
	}()
	if err := fn(context.WithValue(ctx, txKey{}, joinedTx{tx, s.db.DB})); err != nil {
		return err
	}
	_, err = tx.ExecContext(settle, "RELEASE SAVEPOINT cart_step")
	released = err == nil
	return err
}

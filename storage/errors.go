package storage

import (
	"errors"
	"fmt"
	"strings"

	"github.com/cartwright/cartwright/cart"
)

// These are the error types of pgdriver, of pgx and lib/pq, and of modernc's SQLite, which are not linked here.
type (
	pgdriverError interface {
		error
		Field(byte) string
	}
	sqlStateError interface {
		error
		SQLState() string
	}
	sqliteError interface {
		error
		Code() int
	}
)

const (
	pgUniqueViolation      = "23505"
	pgSerializationFailure = "40001"
	pgDeadlockDetected     = "40P01"
	sqliteBusySnapshot     = 517
)

// sqlState returns the code with which PostgreSQL refused a statement, or "" for any other error.
func sqlState(err error) string {
	if refusal, ok := errors.AsType[pgdriverError](err); ok {
		return refusal.Field('C')
	}
	if refusal, ok := errors.AsType[sqlStateError](err); ok {
		return refusal.SQLState()
	}
	return ""
}

// rolledBack reports whether PostgreSQL is known to have undone the statement. After a lost connection
// (class 08) or a shutdown or cancellation (class 57), it may have committed.
func rolledBack(err error) bool {
	state := sqlState(err)
	return state != "" && !strings.HasPrefix(state, "08") && !strings.HasPrefix(state, "57")
}

// retryable marks as [cart.ErrRetry] the errors with which a database says that another writer won.
func retryable(err error) error {
	if err == nil || errors.Is(err, cart.ErrRetry) {
		return err
	}
	state := sqlState(err)
	busy, isSQLite := errors.AsType[sqliteError](err)
	if state == pgSerializationFailure || state == pgDeadlockDetected || isSQLite && busy.Code() == sqliteBusySnapshot {
		return fmt.Errorf("%w: %w", cart.ErrRetry, err)
	}
	return err
}

// Package connect opens a database from a URL, set up as a cart needs it, and returns it with its
// [storage.Store]. Start with [Open]. A host that has a *bun.DB already needs only [storage.New].
package connect

import (
	"context"
	"errors"
	"strings"

	"github.com/uptrace/bun"

	"github.com/cartwright/cartwright/storage"
)

// DefaultPoolSize is the pool size unless [WithPoolSize] sets another.
const DefaultPoolSize = 20

// DB is an open database. The embedded handle can write; on SQLite it has a single connection, so inside a
// transaction use only that transaction.
type DB struct {
	*bun.DB
	// Store keeps carts in this database. Call its Migrate before its first use.
	Store *storage.Store

	readers *bun.DB // nil on PostgreSQL
}

// Option adjusts [Open].
type Option func(*options)

type options struct {
	poolSize int
	hooks    []bun.QueryHook
}

// WithPoolSize sets the most connections to PostgreSQL, or reading connections to SQLite. They are opened
// when needed and kept while idle. Zero is [DefaultPoolSize].
func WithPoolSize(size int) Option {
	return func(o *options) { o.poolSize = size }
}

// WithQueryHook shows every statement to hook, whichever pool runs it.
func WithQueryHook(hook bun.QueryHook) Option {
	return func(o *options) { o.hooks = append(o.hooks, hook) }
}

// Open connects to a database and checks that it answers. Its errors never hold a password.
//
// "sqlite:PATH" is a SQLite file, created if missing. PATH is taken literally: it has no escapes and no
// parameters. The file is in WAL mode, and a commit is on disk before it returns.
//
// Anything else is PostgreSQL, as psql takes it: a postgres:// URL or a string of key=value pairs, completed
// from the PG* variables, the password file and the service file. A statement may run for as long as its
// context lasts, and is cancelled on the server when that ends. Nothing is set on a connection that the URL
// does not ask for, so a pooler in transaction mode works.
func Open(ctx context.Context, url string, opts ...Option) (*DB, error) {
	var o options
	for _, opt := range opts {
		opt(&o)
	}
	if o.poolSize < 0 {
		return nil, errors.New("the pool size must not be negative")
	}
	if o.poolSize == 0 {
		o.poolSize = DefaultPoolSize
	}
	if path, ok := strings.CutPrefix(url, "sqlite:"); ok {
		return openSQLite(ctx, path, o)
	}
	return openPostgres(ctx, url, o)
}

// Close closes every connection.
func (db *DB) Close() error {
	var err error
	if db.readers != nil {
		err = db.readers.Close()
	}
	// The writer goes last, so that it folds the write-ahead log into the file.
	return errors.Join(err, db.DB.Close())
}

// pool keeps up to size connections of db open, and adds the hooks.
func (o options) pool(db *bun.DB, size int) *bun.DB {
	db.SetMaxOpenConns(size)
	db.SetMaxIdleConns(size)
	for _, hook := range o.hooks {
		db = db.WithQueryHook(hook)
	}
	return db
}

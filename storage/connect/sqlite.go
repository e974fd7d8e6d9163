package connect

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"math/rand/v2"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/uptrace/bun"
	"github.com/uptrace/bun/dialect/sqlitedialect"
	"modernc.org/sqlite"
	sqlite3 "modernc.org/sqlite/lib"

	"github.com/cartwright/cartwright/storage"
)

// busyTimeout is how long a statement waits for another process, such as an import, to finish writing.
const busyTimeout = 30 * time.Second

func openSQLite(ctx context.Context, path string, o options) (*DB, error) {
	uri, err := sqliteURI(path)
	if err != nil {
		return nil, err
	}
	// An immediate transaction waits for the write lock at its start. A deferred one would fail at once, half-way.
	writer, err := sqlitePool(uri, "_txlock=immediate&_pragma=synchronous(FULL)&_pragma=foreign_keys(1)")
	if err != nil {
		return nil, err
	}
	readers, err := sqlitePool(uri, "_pragma=query_only(1)")
	if err != nil {
		return nil, errors.Join(err, writer.Close())
	}
	db := &DB{DB: o.pool(writer, 1), readers: o.pool(readers, o.poolSize)}
	if err := enableWAL(ctx, db.DB.DB); err != nil {
		return nil, errors.Join(fmt.Errorf("cannot open the SQLite file %q: %w", path, err), db.Close())
	}
	db.Store = storage.New(db.DB, storage.WithReaders(db.readers))
	return db, nil
}

// sqliteURI returns the file: URI of path. It is absolute, so that connections opened later find the same file.
func sqliteURI(path string) (string, error) {
	path = strings.TrimPrefix(path, "//") // sqlite:///var/cart.db
	switch {
	case path == "" || strings.ContainsRune(path, 0):
		return "", errors.New("sqlite: must be followed by a file's path, as in sqlite:cart.db")
	case path == ":memory:":
		return "", errors.New("an in-memory SQLite database cannot be shared between connections: give a file's path")
	}
	absolute, err := filepath.Abs(path)
	if err != nil {
		return "", fmt.Errorf("cannot open the SQLite file %q: %w", path, err)
	}
	if _, err := os.Stat(filepath.Dir(absolute)); err != nil {
		return "", fmt.Errorf("cannot open the folder of the SQLite file: %w", err)
	}
	rooted := "/" + strings.TrimPrefix(filepath.ToSlash(absolute), "/") // C:/cart.db needs a slash too
	return (&url.URL{Scheme: "file", Path: rooted}).String(), nil
}

func sqlitePool(uri, settings string) (*bun.DB, error) {
	connector, err := sqlite.NewConnector(fmt.Sprintf("%s?_pragma=busy_timeout(%d)&%s", uri, busyTimeout.Milliseconds(), settings))
	if err != nil {
		return nil, err
	}
	return bun.NewDB(sql.OpenDB(connector), sqlitedialect.New()), nil
}

// enableWAL switches the file to WAL mode, which lasts. It retries because SQLite ignores the busy timeout
// when two processes make that switch at once.
func enableWAL(ctx context.Context, db *sql.DB) error {
	giveUp := time.Now().Add(busyTimeout)
	for {
		var mode string
		err := db.QueryRowContext(ctx, "PRAGMA journal_mode=WAL").Scan(&mode)
		if err == nil && mode != "wal" {
			return errors.New("its file system does not support WAL mode")
		}
		if !isBusy(err) || time.Now().After(giveUp) {
			return err
		}
		time.Sleep(rand.N(20 * time.Millisecond))
	}
}

func isBusy(err error) bool {
	failure, ok := errors.AsType[*sqlite.Error](err)
	return ok && failure.Code()&0xff == sqlite3.SQLITE_BUSY
}

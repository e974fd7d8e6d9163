// Package storagetest gives a test a real database of its own. [SQLite] needs no set-up, and [Each] runs a
// test on PostgreSQL too when CART_TEST_POSTGRES_URL names a server on which it may create databases.
package storagetest

import (
	"context"
	"crypto/rand"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/cartwright/cartwright/storage/connect"
)

const postgresVariable = "CART_TEST_POSTGRES_URL"

// DB is a migrated database that is closed when its test ends. Its *bun.DB is DB.DB.
type DB struct {
	*connect.DB
	// URL opens the same database again, as a second replica would.
	URL string
}

// Each runs test on a fresh SQLite database and on a fresh PostgreSQL one, as subtests.
func Each(t *testing.T, test func(t *testing.T, db *DB)) {
	t.Helper()
	t.Run("sqlite", func(t *testing.T) { test(t, SQLite(t)) })
	t.Run("postgres", func(t *testing.T) { test(t, Postgres(t)) })
}

// SQLite returns a fresh SQLite database.
func SQLite(t testing.TB, opts ...connect.Option) *DB {
	t.Helper()
	return Open(t, SQLiteURL(t), opts...)
}

// Postgres returns a fresh PostgreSQL database, or skips the test if there is no server.
func Postgres(t testing.TB, opts ...connect.Option) *DB {
	t.Helper()
	return Open(t, PostgresURL(t), opts...)
}

// Open opens and migrates the database at url.
func Open(t testing.TB, url string, opts ...connect.Option) *DB {
	t.Helper()
	db, err := connect.Open(t.Context(), url, opts...)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = db.Close() })
	if err := db.Store.Migrate(t.Context()); err != nil {
		t.Fatal(err)
	}
	return &DB{DB: db, URL: url}
}

// SQLiteURL returns the URL of a SQLite file that does not exist yet, and is removed when the test ends.
func SQLiteURL(t testing.TB) string {
	t.Helper()
	return "sqlite:" + filepath.Join(t.TempDir(), "cart.db")
}

// PostgresURL returns the URL of an empty PostgreSQL database that is dropped when the test ends, or skips the
// test if there is no server.
func PostgresURL(t testing.TB) string {
	t.Helper()
	server := os.Getenv(postgresVariable)
	if server == "" {
		t.Skip("set " + postgresVariable + " to test on PostgreSQL")
	}
	location, err := url.Parse(server)
	if err != nil || location.Scheme == "" {
		t.Fatal(postgresVariable + " must be a postgres:// URL")
	}
	name := "cart_test_" + strings.ToLower(rand.Text())
	administer(t, server, "CREATE DATABASE "+name)
	t.Cleanup(func() { administer(t, server, "DROP DATABASE "+name+" WITH (FORCE)") })
	location.Path = "/" + name
	return location.String()
}

func administer(t testing.TB, server, statement string) {
	t.Helper()
	ctx := context.WithoutCancel(t.Context())
	db, err := connect.Open(ctx, server)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = db.Close() }()
	if _, err := db.ExecContext(ctx, statement); err != nil {
		t.Fatal(err)
	}
}

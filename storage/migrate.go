package storage

import (
	"context"
	"embed"
	"fmt"
	"io/fs"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/uptrace/bun"
	"github.com/uptrace/bun/dialect"
)

//go:embed migrations
var migrationFiles embed.FS

// migrationLock is the key of the PostgreSQL advisory lock that migrations take: "cartwrit" in ASCII.
const migrationLock int64 = 0x6361727477726974

const createMigrationsTable = "CREATE TABLE IF NOT EXISTS cart_migrations (version integer PRIMARY KEY)"

type migration struct {
	version int
	file    string
}

// Migrate brings the schema up to date, in one transaction: processes that start together take turns, and one
// that is killed half-way leaves nothing behind. It refuses a database that a newer version has migrated.
func (s *Store) Migrate(ctx context.Context) error {
	known, err := s.migrations()
	if err != nil {
		return fmt.Errorf("migrate: %w", err)
	}
	if !s.postgres {
		// SQLite waits for the write lock only if a transaction's first statement takes it.
		if _, err := s.writer(ctx).ExecContext(ctx, createMigrationsTable); err != nil {
			return fmt.Errorf("migrate: %w", err)
		}
	}
	err = s.Transact(ctx, func(ctx context.Context) error {
		joined, _ := joinedOn(ctx, s.db)
		if err := s.lockMigrations(ctx, joined.tx); err != nil {
			return err
		}
		return applyMigrations(ctx, joined.tx, known)
	})
	if err != nil {
		return fmt.Errorf("migrate: %w", err)
	}
	return nil
}

func (s *Store) migrations() ([]migration, error) {
	dir := "migrations/postgres"
	if name := s.db.Dialect().Name(); name == dialect.SQLite {
		dir = "migrations/sqlite"
	} else if !s.postgres {
		return nil, fmt.Errorf("the %s dialect is not supported: use PostgreSQL or SQLite", name)
	}
	files, err := fs.Glob(migrationFiles, dir+"/*.sql")
	if err != nil {
		return nil, err
	}
	known := make([]migration, len(files))
	for i, file := range files {
		number, _, _ := strings.Cut(path.Base(file), "_")
		version, err := strconv.Atoi(number)
		if err != nil {
			return nil, err
		}
		known[i] = migration{version, file}
	}
	return known, nil
}

func (s *Store) lockMigrations(ctx context.Context, tx bun.Tx) error {
	if !s.postgres {
		_, err := tx.ExecContext(ctx, "DELETE FROM cart_migrations WHERE false")
		return err
	}
	if _, err := tx.ExecContext(ctx, "SELECT pg_advisory_xact_lock(?)", migrationLock); err != nil {
		return err
	}
	// Asking first lets a role that may not create tables start on a database that is up to date.
	var exists bool
	err := tx.QueryRowContext(ctx, `SELECT EXISTS (SELECT FROM pg_tables
		WHERE tablename = 'cart_migrations' AND schemaname = ANY (current_schemas(false)))`).Scan(&exists)
	if err == nil && !exists {
		_, err = tx.ExecContext(ctx, createMigrationsTable)
	}
	return err
}

func applyMigrations(ctx context.Context, tx bun.Tx, known []migration) error {
	var applied []int
	if err := tx.NewRaw("SELECT version FROM cart_migrations").Scan(ctx, &applied); err != nil {
		return err
	}
	if latest := known[len(known)-1].version; len(applied) > 0 && slices.Max(applied) > latest {
		return fmt.Errorf("the database has schema version %d, from a newer Cartwright; this one knows up to %d",
			slices.Max(applied), latest)
	}
	for _, m := range known {
		if slices.Contains(applied, m.version) {
			continue
		}
		script, err := migrationFiles.ReadFile(m.file)
		if err != nil {
			return err
		}
		// The embedded sql.Tx takes the script as it is, where bun would look for placeholders.
		if _, err := tx.Tx.ExecContext(ctx, string(script)); err != nil {
			return fmt.Errorf("%s: %w", path.Base(m.file), err)
		}
		if _, err := tx.ExecContext(ctx, "INSERT INTO cart_migrations VALUES (?)", m.version); err != nil {
			return err
		}
	}
	return nil
}

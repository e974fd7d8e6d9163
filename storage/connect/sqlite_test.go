package connect_test

import (
	"context"
	"database/sql"
	"fmt"
	"os"
	"path/filepath"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/uptrace/bun"

	"github.com/cartwright/cartwright/storage/connect"
)

func open(t *testing.T, url string, opts ...connect.Option) *connect.DB {
	t.Helper()
	db, err := connect.Open(t.Context(), url, opts...)
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, db.Close()) })
	return db
}

func scalar(t *testing.T, db *connect.DB, query string) (value string) {
	t.Helper()
	require.NoError(t, db.DB.DB.QueryRowContext(t.Context(), query).Scan(&value))
	return value
}

func TestSQLiteIsDurable(t *testing.T) {
	db := open(t, "sqlite:"+filepath.Join(t.TempDir(), "cart.db"))
	assert.Equal(t, "wal", scalar(t, db, "PRAGMA journal_mode"))
	assert.Equal(t, "2", scalar(t, db, "PRAGMA synchronous"), "2 is FULL")
}

func TestSQLitePathIsLiteral(t *testing.T) {
	for _, name := range []string{"a b.db", "a?mode=memory", "a#b", "100%41.db", "κάρο.db", "a&b=c;'.db", "file:x"} {
		t.Chdir(t.TempDir())
		db, err := connect.Open(t.Context(), "sqlite:"+name)
		require.NoError(t, err, name)
		require.NoError(t, db.Store.Migrate(t.Context()))
		require.NoError(t, db.Close())

		files, err := os.ReadDir(".")
		require.NoError(t, err)
		require.Len(t, files, 1, "closing folds the log into %s", name)
		assert.Equal(t, name, files[0].Name())
	}

	path := filepath.Join(t.TempDir(), "cart.db")
	open(t, "sqlite://"+path)
	assert.FileExists(t, path)
}

func TestSQLiteRefusals(t *testing.T) {
	dir := t.TempDir()
	text := filepath.Join(dir, "notes.txt")
	require.NoError(t, os.WriteFile(text, []byte("These are somebody's notes, and no database at all."), 0o600))
	for path, says := range map[string]string{
		"": "a file's path", ":memory:": "in-memory", text: "not a database", dir: "cannot open", dir + "/no/cart.db": "folder",
	} {
		_, err := connect.Open(t.Context(), "sqlite:"+path)
		assert.ErrorContains(t, err, says)
	}
	_, err := connect.Open(t.Context(), "sqlite:"+dir+"/cart.db", connect.WithPoolSize(-1))
	assert.ErrorContains(t, err, "pool size")
}

// Each handle has its own connections, and so contends for the file as another process would.
func TestManyOpenOneNewSQLiteFileAtOnce(t *testing.T) {
	url := "sqlite:" + filepath.Join(t.TempDir(), "cart.db")
	readThenWrite := func(ctx context.Context, tx bun.Tx) error {
		var count int
		if err := tx.QueryRowContext(ctx, "PRAGMA user_version").Scan(&count); err != nil {
			return err
		}
		_, err := tx.ExecContext(ctx, "PRAGMA user_version = ?", count+1)
		return err
	}
	var openers sync.WaitGroup
	for range 8 {
		openers.Go(func() {
			db, err := connect.Open(t.Context(), url)
			if assert.NoError(t, err) {
				assert.NoError(t, db.RunInTx(t.Context(), &sql.TxOptions{}, readThenWrite))
				assert.NoError(t, db.Close())
			}
		})
	}
	openers.Wait()
	assert.Equal(t, "8", scalar(t, open(t, url), "PRAGMA user_version"))
}

type statementCounter struct{ atomic.Int64 }

func (c *statementCounter) AfterQuery(context.Context, *bun.QueryEvent) { c.Add(1) }

func (*statementCounter) BeforeQuery(ctx context.Context, _ *bun.QueryEvent) context.Context {
	return ctx
}

func TestSQLiteReadsBesideAWriterAndHooksSeeBoth(t *testing.T) {
	var statements statementCounter
	db := open(t, "sqlite:"+filepath.Join(t.TempDir(), "cart.db"), connect.WithQueryHook(&statements))
	require.NoError(t, db.Store.Migrate(t.Context()))
	require.Positive(t, statements.Load())

	tx, err := db.BeginTx(t.Context(), nil)
	require.NoError(t, err)
	statements.Store(0)
	require.NoError(t, db.Store.Ping(t.Context()))
	assert.Positive(t, statements.Load())
	require.NoError(t, tx.Rollback())
}

func ExampleOpen() {
	dir, _ := os.MkdirTemp("", "cart")
	defer func() { _ = os.RemoveAll(dir) }()

	ctx := context.Background()
	db, err := connect.Open(ctx, "sqlite:"+filepath.Join(dir, "cart.db")) // or postgres://...
	if err != nil {
		panic(err)
	}
	defer func() { _ = db.Close() }()
	fmt.Println(db.Dialect().Name(), db.Store.Migrate(ctx))
	// Output: sqlite <nil>
}

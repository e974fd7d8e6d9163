// Package scratch gives the examples a database that needs no set-up and leaves nothing behind.
package scratch

import (
	"context"
	"io"
	"log"
	"os"
	"os/signal"
	"path/filepath"

	"github.com/cartwright/cartwright/storage/connect"
)

// Example is the body of an example. Its database is migrated, and its context ends on Ctrl-C.
type Example func(ctx context.Context, db *connect.DB, out io.Writer) error

// Main runs an example on a temporary SQLite file, and exits if it fails.
func Main(example Example) {
	if err := run(example); err != nil {
		log.Fatal(err)
	}
}

func run(example Example) error {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	dir, err := os.MkdirTemp("", "cart-example-")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(dir) }()

	db, err := connect.Open(ctx, "sqlite:"+filepath.Join(dir, "cart.db"))
	if err != nil {
		return err
	}
	defer func() { _ = db.Close() }()
	if err := db.Store.Migrate(ctx); err != nil {
		return err
	}
	return example(ctx, db, os.Stdout)
}

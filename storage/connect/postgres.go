package connect

import (
	"context"
	"database/sql"
	"errors"

	"github.com/uptrace/bun"
	"github.com/uptrace/bun/dialect/pgdialect"

	"github.com/cartwright/cartwright/storage"
	"github.com/cartwright/cartwright/storage/connect/internal/libpq"
)

func openPostgres(ctx context.Context, url string, o options) (*DB, error) {
	connector, err := libpq.NewConnector(url)
	if err != nil {
		return nil, err
	}
	db := &DB{DB: o.pool(bun.NewDB(sql.OpenDB(connector), pgdialect.New()), o.poolSize)}
	if err := db.PingContext(ctx); err != nil {
		return nil, errors.Join(err, db.Close())
	}
	db.Store = storage.New(db.DB)
	return db, nil
}

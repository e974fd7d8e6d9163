package storage

import (
	"context"
	"slices"

	"github.com/cartwright/cartwright/ports"
)

var _ ports.Store = (*Store)(nil)

// shopBatch is how many rows one statement writes or names.
const shopBatch = 2000

// ReadShop implements [ports.Store].
func (s *Store) ReadShop(ctx context.Context, query ports.ShopQuery) ([]ports.ShopRow, error) {
	statement := "SELECT collection, id, document FROM cart_shop_entities WHERE tenant = ?0"
	if query.Collection != "" {
		statement += " AND collection = ?1"
	}
	if query.After > 0 {
		statement += " AND revision > ?2 AND revision > 0"
	}
	rows, err := s.reader(ctx).QueryContext(ctx, statement, query.Tenant, query.Collection, query.After)
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	var found []ports.ShopRow
	var row ports.ShopRow
	for rows.Next() {
		if err := rows.Scan(&row.Collection, &row.ID, &row.Document); err != nil {
			return nil, err
		}
		found = append(found, row)
	}
	return found, rows.Err()
}

// LockShop implements [ports.Store]. The lock belongs to the transaction, so it is safe behind a pooler.
func (s *Store) LockShop(ctx context.Context, tenant string) error {
	// On SQLite any write takes the one lock, even a write of no rows.
	statement := "DELETE FROM cart_shop_entities WHERE tenant = ? AND false"
	if s.postgres {
		// The table's id keeps the lock apart from the host's own, and from a store's in another schema.
		statement = "SELECT pg_advisory_xact_lock('cart_shop_entities'::regclass::oid::int, hashtext(?))"
	}
	_, err := s.writer(ctx).ExecContext(ctx, statement, tenant)
	return err
}

// WriteShop implements [ports.Store]. Stock comes last, so that checkouts wait for its rows as briefly as can be.
func (s *Store) WriteShop(ctx context.Context, write ports.ShopWrite) error {
	done := 0
	for batch := range slices.Chunk(write.Rows, shopBatch) {
		rows := make(tuples, len(batch))
		for i, row := range batch {
			rows[i] = []any{row.Collection, row.ID, row.Document}
		}
		_, err := s.exec(ctx, `INSERT INTO cart_shop_entities (tenant, collection, id, revision, document)
			SELECT ?, column1, column2, ?, column3 FROM ? WHERE true
			ON CONFLICT (tenant, collection, id) DO UPDATE SET revision = excluded.revision, document = excluded.document`,
			write.Tenant, write.Revision, s.bulk(rows))
		if err != nil {
			return err
		}
		done += len(batch)
		write.Progress(done)
	}
	for batch := range slices.Chunk(write.Stock, shopBatch) {
		if err := s.changeStock(ctx, write.Tenant, batch); err != nil {
			return err
		}
		done += len(batch)
		write.Progress(done)
	}
	return nil
}

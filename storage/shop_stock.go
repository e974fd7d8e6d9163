package storage

import (
	"context"
	"database/sql"
	"errors"
	"slices"

	"github.com/uptrace/bun"

	"github.com/cartwright/cartwright/ports"
)

// StockOnHand implements [ports.Store].
func (s *Store) StockOnHand(ctx context.Context, tenant string, variantIDs []string) (map[string]int64, error) {
	stock := make(map[string]int64, len(variantIDs))
	for ids := range slices.Chunk(variantIDs, shopBatch) {
		if err := s.readOnHand(ctx, tenant, ids, stock); err != nil {
			return nil, err
		}
	}
	return stock, nil
}

func (s *Store) readOnHand(ctx context.Context, tenant string, ids []string, stock map[string]int64) error {
	rows, err := s.reader(ctx).QueryContext(ctx,
		"SELECT variant_id, on_hand FROM cart_stock WHERE tenant = ? AND variant_id IN (?)", tenant, bun.List(ids))
	if err != nil {
		return err
	}
	defer rows.Close()
	var id string
	var onHand int64
	for rows.Next() {
		if err := rows.Scan(&id, &onHand); err != nil {
			return err
		}
		stock[id] = onHand
	}
	return rows.Err()
}

// AddStock implements [ports.Store].
func (s *Store) AddStock(ctx context.Context, delta ports.StockDelta) (onHand int64, done bool, err error) {
	err = s.writer(ctx).QueryRowContext(ctx, `UPDATE cart_stock SET on_hand = on_hand + (?0)
		WHERE tenant = ?1 AND variant_id = ?2 AND on_hand + (?0) BETWEEN ?3 AND ?4 RETURNING on_hand`,
		delta.Delta, delta.Tenant, delta.VariantID, delta.Min, delta.Max).Scan(&onHand)
	if errors.Is(err, sql.ErrNoRows) {
		return 0, false, nil
	}
	return onHand, err == nil, retryable(err)
}

// changeStock locks rows in the order of the changes. An insert does that by itself, but the other two
// statements take rows in any order, so with them all of the batch's rows are locked first.
func (s *Store) changeStock(ctx context.Context, tenant string, changes []ports.StockChange) error {
	var counts, flags tuples
	var all, untracked []string
	for _, change := range changes {
		all = append(all, change.VariantID)
		switch {
		case change.Untrack:
			untracked = append(untracked, change.VariantID)
		case change.OnHand != nil:
			counts = append(counts, []any{change.VariantID, *change.OnHand, change.Backorder})
		default:
			flags = append(flags, []any{change.VariantID, change.Backorder})
		}
	}
	steps := []struct {
		needed    bool
		statement string
		rows      any
	}{
		{s.postgres && len(counts) < len(all),
			"SELECT 1 FROM cart_stock WHERE tenant = ?0 AND variant_id IN (?1) ORDER BY variant_id FOR UPDATE", bun.List(all)},
		{len(counts) > 0, `INSERT INTO cart_stock (tenant, variant_id, on_hand, backorder)
			SELECT ?0, column1, column2, column3 FROM ?1 WHERE true
			ON CONFLICT (tenant, variant_id) DO UPDATE SET on_hand = excluded.on_hand, backorder = excluded.backorder`, s.bulk(counts)},
		{len(flags) > 0, `UPDATE cart_stock SET backorder = column2 FROM ?1
			WHERE tenant = ?0 AND variant_id = column1`, s.bulk(flags)},
		{len(untracked) > 0, "DELETE FROM cart_stock WHERE tenant = ?0 AND variant_id IN (?1)", bun.List(untracked)},
	}
	for _, step := range steps {
		if !step.needed {
			continue
		}
		if _, err := s.writer(ctx).ExecContext(ctx, step.statement, tenant, step.rows); err != nil {
			return err
		}
	}
	return nil
}

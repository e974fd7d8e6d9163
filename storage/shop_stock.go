package storage

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"slices"

	"github.com/uptrace/bun"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/ports"
)

// maxStock is the largest count that a JSON client can hold exactly.
const maxStock int64 = 1<<53 - 1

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

// AddStock adds delta to a variant's units on hand in one statement, so that no sale at the same moment is
// lost, and returns the new count. An empty tenant is the default one. It refuses with
// [cart.ErrInsufficientInventory] to take stock below zero, unless the variant is on backorder, and with
// [cart.ErrConflict] if its stock is not tracked.
func (s *Store) AddStock(ctx context.Context, tenant, variantID string, delta int64) (onHand int64, err error) {
	tenant = cmp.Or(tenant, cart.DefaultTenant)
	switch {
	case !cart.ValidText(tenant):
		return 0, cart.Invalid("tenant", "must be valid UTF-8 with no NUL character")
	case !cart.ValidText(variantID):
		return 0, cart.Invalid("variantId", "must be valid UTF-8 with no NUL character")
	case !validStock(delta):
		return 0, cart.Invalid("delta", "must be from -%[1]d to %[1]d, not %[2]d", maxStock, delta)
	}
	err = s.writer(ctx).QueryRowContext(ctx, `UPDATE cart_stock SET on_hand = on_hand + (?0)
		WHERE tenant = ?1 AND variant_id = ?2 AND abs(on_hand + (?0)) <= ?3 AND (?0 >= 0 OR backorder OR on_hand + (?0) >= 0)
		RETURNING on_hand`, delta, tenant, variantID, maxStock).Scan(&onHand)
	if errors.Is(err, sql.ErrNoRows) {
		return 0, s.whyNotAdded(ctx, tenant, variantID, delta)
	}
	return onHand, retryable(err)
}

func validStock(units int64) bool { return units >= -maxStock && units <= maxStock }

func (s *Store) whyNotAdded(ctx context.Context, tenant, variantID string, delta int64) error {
	stock, err := s.StockOnHand(ctx, tenant, []string{variantID})
	onHand, tracked := stock[variantID]
	switch {
	case err != nil:
		return err
	case !tracked:
		return &cart.Error{Code: cart.ErrConflict, Message: fmt.Sprintf("The stock of %q is not tracked. Set its stock first.", variantID)}
	case delta < 0 && validStock(onHand+delta):
		return cart.OutOfStock(variantID, onHand)
	default:
		return cart.Invalid("delta", "would take the stock of %d past the limit of %d", onHand, maxStock)
	}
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

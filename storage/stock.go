package storage

import (
	"context"

	"github.com/uptrace/bun"

	"github.com/cartwright/cartwright/cart"
)

// stockLevel is the stock of a variant that has a limit.
type stockLevel struct {
	onHand int64
	// heldByOthers leaves out the asking carts' holds, and heldByThis is the asking hold's part of those.
	heldByOthers, heldByThis int64
}

func (l stockLevel) sellable() int64 { return max(0, l.onHand-l.heldByOthers) }

// Stock implements [cart.Inventory].
func (s *Store) Stock(ctx context.Context, req cart.StockRequest) (map[string]int64, error) {
	levels, err := s.stockLevels(ctx, req, "")
	if err != nil {
		return nil, err
	}
	stock := make(map[string]int64, len(levels))
	for variantID, level := range levels {
		stock[variantID] = level.sellable()
	}
	return stock, nil
}

func (s *Store) stockLevels(ctx context.Context, req cart.StockRequest, holdID string) (map[string]stockLevel, error) {
	levels := make(map[string]stockLevel, len(req.VariantIDs))
	if len(req.VariantIDs) == 0 {
		return levels, nil
	}
	rows, err := s.reader(ctx).QueryContext(ctx, `
		SELECT s.variant_id, s.on_hand,
			coalesce(sum(h.quantity) FILTER (WHERE h.cart_id NOT IN (?)), 0),
			coalesce(sum(h.quantity) FILTER (WHERE h.hold_id = ?), 0)
		FROM cart_stock s
		LEFT JOIN cart_stock_holds h ON h.variant_id = s.variant_id AND h.tenant = s.tenant AND h.expires_at > ?
		WHERE s.tenant = ? AND s.variant_id IN (?) AND NOT s.backorder
		GROUP BY s.variant_id, s.on_hand`,
		bun.List(append([]string{""}, req.CartIDs...)), holdID, toMillis(req.Now), req.Tenant, bun.List(req.VariantIDs))
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	for rows.Next() {
		var variantID string
		var level stockLevel
		if err := rows.Scan(&variantID, &level.onHand, &level.heldByOthers, &level.heldByThis); err != nil {
			return nil, err
		}
		levels[variantID] = level
	}
	return levels, rows.Err()
}

// claimStock locks the hold's stock rows and refuses unless every item is there for it. The lock is an update,
// so that a REPEATABLE READ transaction that cannot see a newer hold fails instead of overselling.
func (s *Store) claimStock(ctx context.Context, hold cart.Hold) error {
	req := cart.StockRequest{Scope: hold.Scope, CartIDs: []string{hold.CartID}}
	for _, item := range hold.Items {
		req.VariantIDs = append(req.VariantIDs, item.VariantID)
	}
	_, err := s.exec(ctx, `UPDATE cart_stock SET on_hand = on_hand WHERE tenant = ?0 AND variant_id IN (
		SELECT variant_id FROM cart_stock WHERE tenant = ?0 AND variant_id IN (?1) ORDER BY variant_id ?2)`,
		hold.Tenant, bun.List(req.VariantIDs), s.onPostgres("FOR UPDATE"))
	if err != nil {
		return err
	}
	levels, err := s.stockLevels(ctx, req, hold.ID)
	if err != nil {
		return err
	}
	for _, item := range hold.Items {
		level, limited := levels[item.VariantID]
		available := level.sellable()
		if level.heldByThis >= item.Quantity {
			// If stock was cut below what is held, live holds get what is left in the order in which they convert.
			available = level.onHand
		}
		if limited && available < item.Quantity {
			return cart.OutOfStock(item.VariantID, available)
		}
	}
	return nil
}

// HoldStock implements [cart.Inventory].
func (s *Store) HoldStock(ctx context.Context, hold cart.Hold) error {
	if len(hold.Items) == 0 {
		return nil
	}
	return s.Transact(ctx, func(ctx context.Context) error {
		if sold, err := s.settled(ctx, "cart_stock_sales", hold); sold || err != nil {
			return err
		}
		if err := s.claimStock(ctx, hold); err != nil {
			return err
		}
		rows := make(tuples, len(hold.Items))
		for i, item := range hold.Items {
			rows[i] = []any{hold.Tenant, hold.ID, item.VariantID, hold.CartID, item.Quantity, toMillis(hold.ExpiresAt)}
		}
		_, err := s.exec(ctx, `INSERT INTO cart_stock_holds (tenant, hold_id, variant_id, cart_id, quantity, expires_at) VALUES ?
			ON CONFLICT (hold_id, tenant, variant_id) DO UPDATE SET expires_at = excluded.expires_at`, rows)
		return err
	})
}

// settled reports whether the hold has been committed, as the table of such holds says.
func (s *Store) settled(ctx context.Context, table bun.Ident, hold cart.Hold) (found bool, err error) {
	err = s.reader(ctx).QueryRowContext(ctx, "SELECT EXISTS (SELECT 1 FROM ? WHERE hold_id = ? AND tenant = ?)",
		table, hold.ID, hold.Tenant).Scan(&found)
	return found, err
}

// ReleaseStock implements [cart.Inventory].
func (s *Store) ReleaseStock(ctx context.Context, hold cart.Hold) error {
	_, err := s.exec(ctx, "DELETE FROM cart_stock_holds WHERE hold_id = ? AND tenant = ?", hold.ID, hold.Tenant)
	return err
}

// CommitStock implements [cart.Inventory]. Only a variant on backorder ever goes below zero.
func (s *Store) CommitStock(ctx context.Context, hold cart.Hold) error {
	if len(hold.Items) == 0 {
		return nil
	}
	return s.Transact(ctx, func(ctx context.Context) error {
		first, err := s.exec(ctx, "INSERT INTO cart_stock_sales (tenant, hold_id) VALUES (?, ?) ON CONFLICT DO NOTHING", hold.Tenant, hold.ID)
		if first == 0 || err != nil {
			return err
		}
		if err := s.claimStock(ctx, hold); err != nil {
			return err
		}
		sold := make(tuples, len(hold.Items))
		for i, item := range hold.Items {
			sold[i] = []any{item.VariantID, item.Quantity}
		}
		_, err = s.exec(ctx, `UPDATE cart_stock SET on_hand = on_hand - sold.column2 FROM (VALUES ?) AS sold
			WHERE tenant = ? AND variant_id = sold.column1`, sold, hold.Tenant)
		if err != nil {
			return err
		}
		return s.ReleaseStock(ctx, hold)
	})
}

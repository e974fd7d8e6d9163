package main

import (
	"context"

	"github.com/uptrace/bun"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/storage"
)

// A claim is one item of a hold. Sold claims stay, so that a repeated commit takes nothing.
const schema = `
CREATE TABLE shelf (variant_id text PRIMARY KEY, on_hand bigint NOT NULL);
CREATE TABLE claims (
	hold_id text, variant_id text, cart_id text NOT NULL, quantity bigint NOT NULL,
	expires_at bigint NOT NULL, sold boolean NOT NULL, PRIMARY KEY (hold_id, variant_id));
CREATE INDEX claims_live ON claims (variant_id, expires_at)`

// shelf is a one-tenant cart.Inventory on the host's own tables. The service calls all but Stock inside a
// transaction, so a refusal half-way undoes the items before it.
type shelf struct{ db *bun.DB }

func (s shelf) exec(ctx context.Context, query string, args ...any) error {
	_, err := storage.Conn(ctx, s.db).ExecContext(ctx, query, args...)
	return err
}

func (s shelf) put(ctx context.Context, variantID string, onHand int64) error {
	return s.exec(ctx, "INSERT INTO shelf VALUES (?0, ?1) ON CONFLICT (variant_id) DO UPDATE SET on_hand = ?1", variantID, onHand)
}

func (s shelf) Stock(ctx context.Context, req cart.StockRequest) (map[string]int64, error) {
	var rows []struct {
		VariantID string
		Sellable  int64
	}
	// NOT IN needs at least one id.
	cartIDs := append([]string{""}, req.CartIDs...)
	err := storage.Conn(ctx, s.db).NewRaw(`
		SELECT variant_id, on_hand - (
			SELECT coalesce(sum(quantity), 0) FROM claims c
			WHERE c.variant_id = shelf.variant_id AND NOT sold AND expires_at > ? AND cart_id NOT IN (?)) AS sellable
		FROM shelf WHERE variant_id IN (?)`,
		req.Now.UnixMilli(), bun.List(cartIDs), bun.List(req.VariantIDs)).Scan(ctx, &rows)
	stock := make(map[string]int64, len(rows))
	for _, row := range rows {
		stock[row.VariantID] = max(0, row.Sellable)
	}
	return stock, err
}

func (s shelf) HoldStock(ctx context.Context, hold cart.Hold) error {
	return s.claim(ctx, hold, false)
}

func (s shelf) CommitStock(ctx context.Context, hold cart.Hold) error {
	return s.claim(ctx, hold, true)
}

func (s shelf) ReleaseStock(ctx context.Context, hold cart.Hold) error {
	return s.exec(ctx, "DELETE FROM claims WHERE hold_id = ? AND NOT sold", hold.ID)
}

// claim holds or sells each item. Items come sorted, so two checkouts lock rows in one order and cannot deadlock.
func (s shelf) claim(ctx context.Context, hold cart.Hold, sell bool) error {
	for _, item := range hold.Items {
		if sold, err := s.lockAndCheck(ctx, hold, item); sold || err != nil {
			return err
		}
		err := s.exec(ctx, `INSERT INTO claims VALUES (?0, ?1, ?2, ?3, ?4, ?5)
			ON CONFLICT (hold_id, variant_id) DO UPDATE SET expires_at = ?4, sold = ?5`,
			hold.ID, item.VariantID, hold.CartID, item.Quantity, hold.ExpiresAt.UnixMilli(), sell)
		if err == nil && sell {
			err = s.exec(ctx, "UPDATE shelf SET on_hand = on_hand - ? WHERE variant_id = ?", item.Quantity, item.VariantID)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// lockAndCheck refuses unless the item is there for this cart, or reports that the hold was sold already.
func (s shelf) lockAndCheck(ctx context.Context, hold cart.Hold, item cart.HeldItem) (sold bool, err error) {
	if err := s.exec(ctx, "UPDATE shelf SET on_hand = on_hand WHERE variant_id = ?", item.VariantID); err != nil {
		return false, err
	}
	sold, err = storage.Conn(ctx, s.db).NewSelect().Table("claims").Where("hold_id = ? AND variant_id = ? AND sold", hold.ID, item.VariantID).Exists(ctx)
	if sold || err != nil {
		return sold, err
	}
	stock, err := s.Stock(ctx, cart.StockRequest{Scope: hold.Scope, VariantIDs: []string{item.VariantID}, CartIDs: []string{hold.CartID}})
	if left, tracked := stock[item.VariantID]; tracked && left < item.Quantity {
		return false, cart.OutOfStock(item.VariantID, left)
	}
	return false, err
}

package storage

import (
	"context"
	"slices"

	"github.com/uptrace/bun"
	"github.com/uptrace/bun/schema"

	"github.com/cartwright/cartwright/cart"
)

// Purge implements [cart.Store]. With discarded carts it also deletes the holds that lapsed before that time.
func (s *Store) Purge(ctx context.Context, req cart.PurgeRequest) (int, error) {
	var discarded, empty int
	var err error
	if before := req.DiscardedBefore; !before.IsZero() {
		discarded, err = s.deleteCarts(ctx, req.Limit, bun.SafeQuery("status = 'discarded' AND discarded_at < ?", toMillis(before)))
		if err == nil && discarded < req.Limit {
			err = s.deleteLapsedHolds(ctx, toMillis(before))
		}
	}
	if before := req.EmptyBefore; !before.IsZero() && err == nil {
		empty, err = s.deleteCarts(ctx, req.Limit-discarded, bun.SafeQuery(`customer_id = '' AND vendor_ids = '[]'
			AND status IN ('active', 'abandoned') AND activity_slot <= ? AND last_activity_at < ?`,
			activitySlot(before), toMillis(before)))
	}
	return discarded + empty, err
}

// deleteCarts skips a cart that is being saved: the row lock rechecks the condition on its latest version.
func (s *Store) deleteCarts(ctx context.Context, limit int, where schema.QueryWithArgs) (int, error) {
	return s.exec(ctx, "DELETE FROM cart_carts WHERE (id, tenant) IN (SELECT id, tenant FROM cart_carts WHERE ? LIMIT ? ?)",
		where, limit, s.onPostgres("FOR UPDATE SKIP LOCKED"))
}

func (s *Store) deleteLapsedHolds(ctx context.Context, before int64) error {
	if _, err := s.exec(ctx, "DELETE FROM cart_stock_holds WHERE expires_at < ?", before); err != nil {
		return err
	}
	_, err := s.exec(ctx, "DELETE FROM cart_coupon_holds WHERE expires_at < ?", before)
	return err
}

// onPostgres is a clause that SQLite, with its one writer, neither has nor needs.
func (s *Store) onPostgres(clause bun.Safe) bun.Safe {
	if s.postgres {
		return clause
	}
	return ""
}

// Forget implements [cart.Store]. The customer's coupon uses still count toward each coupon's overall limit.
func (s *Store) Forget(ctx context.Context, req cart.ForgetRequest) error {
	return s.Transact(ctx, func(ctx context.Context) error {
		for ids := range slices.Chunk(req.DeleteIDs, 500) {
			if _, err := s.exec(ctx, "DELETE FROM cart_carts WHERE tenant = ? AND id IN (?)", req.Tenant, bun.List(ids)); err != nil {
				return err
			}
		}
		for _, table := range []bun.Ident{"cart_coupon_holds", "cart_coupon_uses"} {
			_, err := s.exec(ctx, "UPDATE ? SET customer_id = '' WHERE tenant = ? AND customer_id = ?", table, req.Tenant, req.CustomerID)
			if err != nil {
				return err
			}
		}
		return s.forgetEvents(ctx, req)
	})
}

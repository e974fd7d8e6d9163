package storage

import (
	"context"
	"slices"

	"github.com/uptrace/bun"

	"github.com/cartwright/cartwright/cart"
)

// couponCount is how often a coupon was spent or is held by other carts, overall and by one customer.
type couponCount struct {
	spent, held                     int64
	spentByCustomer, heldByCustomer int64
	heldByThis                      bool
}

func (c couponCount) usedUp(coupon cart.HeldCoupon) bool {
	if c.heldByThis {
		// If a limit was cut below what is held, live holds get what is left in the order in which they convert.
		c.held, c.heldByCustomer = 0, 0
	}
	return coupon.UsageLimit != nil && c.spent+c.held >= *coupon.UsageLimit ||
		coupon.UsageLimitPerCustomer != nil && c.spentByCustomer+c.heldByCustomer >= *coupon.UsageLimitPerCustomer
}

func isLimited(coupon cart.HeldCoupon) bool {
	return coupon.UsageLimit != nil || coupon.UsageLimitPerCustomer != nil
}

// CouponsUsedUp returns the codes among the hold's coupons that have no use left for its cart and customer,
// counting spent uses and the live holds of any cart but its own and the ignored ones. It holds nothing.
func (s *Store) CouponsUsedUp(ctx context.Context, hold cart.Hold, ignoredCartIDs ...string) ([]string, error) {
	var ids tuples
	for _, coupon := range hold.Coupons {
		if isLimited(coupon) {
			ids = append(ids, []any{coupon.DiscountID})
		}
	}
	if len(ids) == 0 {
		return nil, nil
	}
	counts, err := s.couponCounts(ctx, hold, ids, append([]string{hold.CartID}, ignoredCartIDs...))
	if err != nil {
		return nil, err
	}
	var codes []string
	for _, coupon := range hold.Coupons {
		if counts[coupon.DiscountID].usedUp(coupon) {
			codes = append(codes, coupon.Code)
		}
	}
	return codes, nil
}

func (s *Store) couponCounts(ctx context.Context, hold cart.Hold, ids tuples, ownCartIDs []string) (map[string]couponCount, error) {
	rows, err := s.reader(ctx).QueryContext(ctx, `
		SELECT d.column1,
			coalesce((SELECT spent FROM cart_coupon_counts WHERE tenant = ?1 AND discount_id = d.column1), 0),
			(SELECT count(*) FROM cart_coupon_uses WHERE ?2 <> '' AND customer_id = ?2 AND tenant = ?1 AND discount_id = d.column1),
			count(*) FILTER (WHERE h.cart_id NOT IN (?3)),
			count(*) FILTER (WHERE h.cart_id NOT IN (?3) AND ?2 <> '' AND h.customer_id = ?2),
			count(*) FILTER (WHERE h.hold_id = ?4) > 0
		FROM (VALUES ?0) AS d
		LEFT JOIN cart_coupon_holds h ON h.discount_id = d.column1 AND h.tenant = ?1 AND h.expires_at > ?5
		GROUP BY d.column1`,
		ids, hold.Tenant, hold.CustomerID, bun.List(ownCartIDs), hold.ID, toMillis(hold.Now))
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	counts := make(map[string]couponCount, len(ids))
	for rows.Next() {
		var id string
		var c couponCount
		if err := rows.Scan(&id, &c.spent, &c.spentByCustomer, &c.held, &c.heldByCustomer, &c.heldByThis); err != nil {
			return nil, err
		}
		counts[id] = c
	}
	return counts, rows.Err()
}

// claimCoupons locks the hold's coupons, in its order, and refuses unless each has a use left. It returns
// false for a hold that is already committed.
func (s *Store) claimCoupons(ctx context.Context, hold cart.Hold) (claimed bool, err error) {
	rows := make(tuples, len(hold.Coupons))
	for i, coupon := range hold.Coupons {
		rows[i] = []any{hold.Tenant, coupon.DiscountID, 0}
	}
	_, err = s.exec(ctx, `INSERT INTO cart_coupon_counts (tenant, discount_id, spent) VALUES ?
		ON CONFLICT (tenant, discount_id) DO UPDATE SET spent = cart_coupon_counts.spent`, rows)
	if err != nil {
		return false, err
	}
	if spent, err := s.settled(ctx, "cart_coupon_uses", hold); spent || err != nil {
		return false, err
	}
	usedUp, err := s.CouponsUsedUp(ctx, hold)
	if len(usedUp) > 0 {
		return false, cart.CouponUsedUp(usedUp[0])
	}
	return err == nil, err
}

// HoldCoupons implements [cart.CouponUses].
func (s *Store) HoldCoupons(ctx context.Context, hold cart.Hold) error {
	if !slices.ContainsFunc(hold.Coupons, isLimited) {
		return nil
	}
	return s.Transact(ctx, func(ctx context.Context) error {
		if claimed, err := s.claimCoupons(ctx, hold); !claimed {
			return err
		}
		rows := make(tuples, len(hold.Coupons))
		for i, coupon := range hold.Coupons {
			rows[i] = []any{hold.Tenant, hold.ID, coupon.DiscountID, hold.CartID, hold.CustomerID, toMillis(hold.ExpiresAt)}
		}
		_, err := s.exec(ctx, `INSERT INTO cart_coupon_holds (tenant, hold_id, discount_id, cart_id, customer_id, expires_at) VALUES ?
			ON CONFLICT (hold_id, tenant, discount_id) DO UPDATE SET expires_at = excluded.expires_at`, rows)
		return err
	})
}

// ReleaseCoupons implements [cart.CouponUses].
func (s *Store) ReleaseCoupons(ctx context.Context, hold cart.Hold) error {
	_, err := s.exec(ctx, "DELETE FROM cart_coupon_holds WHERE hold_id = ? AND tenant = ?", hold.ID, hold.Tenant)
	return err
}

// CommitCoupons implements [cart.CouponUses]. Coupons with no limit are counted too, in case they get one.
func (s *Store) CommitCoupons(ctx context.Context, hold cart.Hold) error {
	if len(hold.Coupons) == 0 {
		return nil
	}
	return s.Transact(ctx, func(ctx context.Context) error {
		if claimed, err := s.claimCoupons(ctx, hold); !claimed {
			return err
		}
		ids, uses := make([]string, len(hold.Coupons)), make(tuples, len(hold.Coupons))
		for i, coupon := range hold.Coupons {
			ids[i], uses[i] = coupon.DiscountID, []any{hold.Tenant, hold.ID, coupon.DiscountID, hold.CustomerID}
		}
		if _, err := s.exec(ctx, "INSERT INTO cart_coupon_uses (tenant, hold_id, discount_id, customer_id) VALUES ?", uses); err != nil {
			return err
		}
		_, err := s.exec(ctx, "UPDATE cart_coupon_counts SET spent = spent + 1 WHERE tenant = ? AND discount_id IN (?)", hold.Tenant, bun.List(ids))
		if err != nil {
			return err
		}
		return s.ReleaseCoupons(ctx, hold)
	})
}

package storage

import (
	"context"
	"strings"

	"github.com/uptrace/bun"
	"github.com/uptrace/bun/schema"

	"github.com/cartwright/cartwright/cart"
)

// List implements [cart.Store].
func (s *Store) List(ctx context.Context, req cart.ListRequest) (cart.Page[cart.Record], error) {
	page := cart.Page[cart.Record]{Limit: req.Limit, Offset: req.Offset}
	where := listCondition(req)
	count := bun.SafeQuery("SELECT count(*) FROM cart_carts c WHERE ?", where)
	if req.VendorID != "" && req.Status == "" && req.CustomerID == "" && req.ActiveSince.IsZero() {
		count = bun.SafeQuery("SELECT count(*) FROM cart_vendor_carts WHERE tenant = ? AND vendor_id = ?", req.Tenant, req.VendorID)
	}
	if err := s.reader(ctx).QueryRowContext(ctx, "?", count).Scan(&page.Total); err != nil {
		return page, err
	}
	var err error
	page.Items, err = s.queryCarts(ctx, "SELECT "+cartColumns+` FROM cart_carts c WHERE ?
		ORDER BY activity_slot DESC, last_activity_at DESC, id DESC LIMIT ? OFFSET ?`, where, req.Limit, req.Offset)
	return page, err
}

func listCondition(req cart.ListRequest) schema.QueryWithArgs {
	conditions, args := []string{"tenant = ?"}, []any{req.Tenant}
	and := func(condition string, values ...any) {
		conditions, args = append(conditions, condition), append(args, values...)
	}
	if !req.AllKinds {
		and("kind = 'cart'")
	}
	switch req.Status {
	case "":
	case cart.StatusPending:
		and("status = 'active' AND held_until <= ?", toMillis(req.Now))
	case cart.StatusCheckoutPrepared:
		and("status = 'active' AND held_until > ?", toMillis(req.Now))
	default:
		and("status = ?", req.Status)
	}
	if req.CustomerID != "" {
		and("customer_id = ? AND customer_id <> ''", req.CustomerID)
	}
	if req.VendorID != "" {
		and("id IN (SELECT cart_id FROM cart_vendor_carts WHERE tenant = ? AND vendor_id = ?)", req.Tenant, req.VendorID)
	}
	if since := req.ActiveSince; !since.IsZero() {
		and("activity_slot >= ? AND last_activity_at >= ?", activitySlot(since), toMillis(since))
	}
	return bun.SafeQuery(strings.Join(conditions, " AND "), args...)
}

// Idle implements [cart.Store].
func (s *Store) Idle(ctx context.Context, req cart.IdleRequest) ([]cart.Record, error) {
	return s.queryCarts(ctx, "SELECT "+cartColumns+` FROM cart_carts
		WHERE kind = 'cart' AND status = 'active' AND activity_slot <= ? AND last_activity_at < ? AND held_until <= ?
		ORDER BY activity_slot LIMIT ?`,
		activitySlot(req.Before), toMillis(req.Before), toMillis(req.Now), req.Limit)
}

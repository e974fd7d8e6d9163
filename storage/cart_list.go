package storage

import (
	"context"
	"database/sql"
	"strings"

	"github.com/uptrace/bun"
	"github.com/uptrace/bun/schema"

	"github.com/cartwright/cartwright/cart"
)

// listPrelude makes a page agree with its total, and keeps the count in one process: starting parallel workers
// takes longer than reading an index of 200,000 carts.
const listPrelude = "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ; SET LOCAL max_parallel_workers_per_gather = 0"

// List implements [cart.Store].
func (s *Store) List(ctx context.Context, req cart.ListRequest) (page cart.Page[cart.Record], err error) {
	if s.InTransaction(ctx) {
		return s.list(ctx, req)
	}
	err = s.begin(ctx, s.readers, &sql.TxOptions{ReadOnly: true}, listPrelude, func(ctx context.Context) error {
		page, err = s.list(ctx, req)
		return err
	})
	return page, err
}

func (s *Store) list(ctx context.Context, req cart.ListRequest) (cart.Page[cart.Record], error) {
	page := cart.Page[cart.Record]{Limit: req.Limit, Offset: req.Offset}
	if err := s.reader(ctx).QueryRowContext(ctx, "SELECT ?", listCount(req)).Scan(&page.Total); err != nil {
		return page, err
	}
	var err error
	page.Items, err = s.queryCarts(ctx, "SELECT "+cartColumns+` FROM cart_carts WHERE ?
		ORDER BY activity_slot DESC, last_activity_at DESC, id DESC LIMIT ? OFFSET ?`, listCondition(req), req.Limit, req.Offset)
	return page, err
}

// listCount counts a list from an index alone, where it can.
func listCount(req cart.ListRequest) schema.QueryWithArgs {
	switch {
	case req.Status == cart.StatusPending:
		active, held := req, req
		active.Status, held.Status = cart.StatusActive, cart.StatusCheckoutPrepared
		return bun.SafeQuery("? - ?", listCount(active), listCount(held))
	case req.VendorID != "" && req.Status != cart.StatusCheckoutPrepared && req.CustomerID == "" && req.ActiveSince.IsZero():
		return bun.SafeQuery("(SELECT count(*) FROM cart_vendor_carts WHERE tenant = ?0 AND vendor_id = ?1 AND (?2 = '' OR status = ?2))",
			req.Tenant, req.VendorID, req.Status)
	}
	return bun.SafeQuery("(SELECT count(*) FROM cart_carts WHERE ?)", listCondition(req))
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
		and("status = 'active' AND held_until > 0 AND held_until > ?", toMillis(req.Now))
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

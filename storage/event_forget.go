package storage

import (
	"context"
	"slices"

	"github.com/uptrace/bun"
	"github.com/uptrace/bun/schema"

	"github.com/cartwright/cartwright/cart"
)

// forgetEvents clears a customer from the queue and the log; rollups hold nothing personal. It must run in a
// transaction, where its lock keeps an event from slipping from the one table to the other.
func (s *Store) forgetEvents(ctx context.Context, req cart.ForgetRequest) error {
	if _, err := s.lockMark(ctx, markPublished, true); err != nil {
		return err
	}
	conditions := []schema.QueryWithArgs{bun.SafeQuery("customer_id = ? AND customer_id <> ''", req.CustomerID)}
	for ids := range slices.Chunk(req.CartIDs, 500) {
		conditions = append(conditions, bun.SafeQuery("cart_id IN (?) AND (customer_id <> '' OR email <> '')", bun.List(ids)))
	}
	for _, table := range []bun.Ident{"cart_event_queue", "cart_events"} {
		for _, condition := range conditions {
			if _, err := s.exec(ctx, "UPDATE ? SET customer_id = '', email = '' WHERE ? AND ?", table, condition, ofTenant(req.Tenant)); err != nil {
				return err
			}
		}
	}
	return nil
}

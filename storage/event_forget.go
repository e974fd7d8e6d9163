package storage

import (
	"context"

	"github.com/uptrace/bun"

	"github.com/cartwright/cartwright/cart"
)

func (s *Store) forgetEvents(ctx context.Context, req cart.ForgetRequest) error {
	_, err := s.exec(ctx, "UPDATE cart_event_queue SET customer_id = '', email = '' WHERE tenant = ? AND (customer_id = ? OR cart_id IN (?))",
		req.Tenant, req.CustomerID, bun.List(append([]string{""}, req.CartIDs...)))
	return err
}

package cart

import (
	"cmp"
	"context"
	"slices"
)

const (
	defaultPageSize = 50
	maxPageSize     = 500
)

// ListCarts returns a page of the tenant's carts, most recently active first. Lists are left out.
func (s *Service) ListCarts(ctx context.Context, filter Filter) (Page[Summary], error) {
	return listCarts(ctx, s, filter, func(_ *turn, carts []*state) ([]Summary, error) {
		summaries := make([]Summary, len(carts))
		for i, c := range carts {
			summaries[i] = Summary{
				CartID: c.ID, CartToken: c.Token, CustomerID: c.CustomerID, Status: c.Status, Platform: c.Platform,
				LineCount: len(c.Lines), VendorIDs: c.vendorIDs(), LastActivityAt: c.LastActivityAt, CreatedAt: c.CreatedAt,
			}
		}
		return summaries, nil
	})
}

func listCarts[T any](ctx context.Context, s *Service, filter Filter, summarize func(*turn, []*state) ([]T, error)) (Page[T], error) {
	filter.Limit = cmp.Or(filter.Limit, defaultPageSize)
	if err := filter.check(); err != nil {
		return Page[T]{}, err
	}
	page := Page[T]{Limit: filter.Limit, Offset: filter.Offset}
	err := s.takeTurns(ctx, turnRules{}, func(t *turn) error {
		carts, total, err := t.list(ctx, ListRequest{Filter: filter})
		if err != nil {
			return err
		}
		page.Total = total
		page.Items, err = summarize(t, carts)
		return err
	})
	return page, err
}

func (t *turn) list(ctx context.Context, req ListRequest) (carts []*state, total int, err error) {
	req.Tenant, req.Now = t.scope.Tenant, t.scope.Now
	page, err := t.config.Store.List(ctx, req)
	if err != nil {
		return nil, 0, err
	}
	carts = make([]*state, len(page.Items))
	for i, record := range page.Items {
		if carts[i], err = decodeState(record); err != nil {
			return nil, 0, err
		}
	}
	return carts, page.Total, nil
}

func (f Filter) check() *Error {
	statuses := []Status{"", StatusActive, StatusAbandoned, StatusConverted, StatusDiscarded, StatusPending, StatusCheckoutPrepared}
	switch {
	case !slices.Contains(statuses, f.Status):
		return Invalid("status", "must be active, abandoned, converted, discarded, pending or checkout_prepared")
	case f.Limit < 1 || f.Limit > maxPageSize:
		return Invalid("limit", "must be from 1 to %d", maxPageSize)
	case f.Offset < 0:
		return Invalid("offset", "must not be negative")
	}
	return cmp.Or(checkText("customerId", f.CustomerID, maxIDLength), checkText("vendorId", f.VendorID, maxIDLength))
}

// Discard closes a cart and releases its hold. A repeat changes nothing; a converted cart is [ErrConflict].
func (s *Service) Discard(ctx context.Context, cartID string) error {
	return s.byID(ctx, cartID, turnRules{}, func(t *turn) error {
		if t.cart.Status == StatusConverted {
			return closedCart(t.cart)
		}
		if t.cart.Status != StatusDiscarded {
			t.discard(t.cart)
		}
		return t.save(ctx)
	})
}

// ReleaseHold frees the stock and coupon uses that a cart holds, and reports whether it held any. Its checkout
// then counts as lapsed.
func (s *Service) ReleaseHold(ctx context.Context, cartID string) (released bool, err error) {
	err = s.byID(ctx, cartID, turnRules{}, func(t *turn) error {
		if released = t.cart.Status != StatusConverted && t.cart.Checkout.live(t.scope.Now); released {
			t.release(t.cart)
		}
		return t.save(ctx)
	})
	return released && err == nil, err
}

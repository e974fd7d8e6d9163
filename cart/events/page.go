package events

import (
	"cmp"
	"context"
	"strconv"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/cart/internal/check"
)

// Query selects a page of one tenant's events.
type Query struct {
	// Tenant is [cart.DefaultTenant] if empty.
	Tenant string
	// CartID selects one cart's events. Empty selects every cart's.
	CartID string
	// After is the [Page.Next] of an earlier page. Empty starts at the oldest event that is kept.
	After string
	// Limit is from 1 to 500. Zero is 50.
	Limit int
}

// Page is a run of events, oldest first.
type Page struct {
	// Events is never nil.
	Events []cart.Event
	// Next is the cursor that continues the stream. It is set on the last page too, to poll with.
	Next string
	// HasMore reports whether more events are there already.
	HasMore bool
	// Limit is the limit that was applied.
	Limit int
}

// Page returns the events that follow a cursor. It sees every event committed before the call, and one that
// commits later appears past the cursor that it returns. Its errors are of type [*cart.Error].
func (s *Stream) Page(ctx context.Context, query Query) (Page, error) {
	after, err := parseCursor(query.After)
	err = cmp.Or(err, check.Limit(query.Limit, 500), check.ID("tenant", query.Tenant), check.ID("cartId", query.CartID))
	if err != nil {
		return Page{}, err
	}
	limit := cmp.Or(query.Limit, 50)
	batch, err := s.config.Store.ReadEvents(ctx, ReadRequest{
		After: after, Limit: limit + 1, Tenant: cmp.Or(query.Tenant, cart.DefaultTenant), CartID: query.CartID, Complete: true,
	})
	if err != nil {
		return Page{}, cart.AsError(err)
	}
	if after > batch.Head {
		return Page{}, invalidCursor()
	}

	page := Page{Events: []cart.Event{}, HasMore: len(batch.Entries) > limit, Limit: limit}
	for _, entry := range batch.Entries[:min(limit, len(batch.Entries))] {
		page.Events = append(page.Events, entry.Event)
		after = entry.Position
	}
	page.Next = strconv.FormatInt(after, 10)
	return page, nil
}

func parseCursor(cursor string) (int64, error) {
	position, err := strconv.ParseUint(cmp.Or(cursor, "0"), 10, 63)
	if err != nil {
		return 0, invalidCursor()
	}
	return int64(position), nil
}

func invalidCursor() error {
	return cart.Invalid("after", "must be a cursor from an earlier page")
}

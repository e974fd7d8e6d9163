package storage

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/ports"
)

// SetStock sets the stock of variants, all or none, for a host that has its own catalog and uses the store as
// its [cart.Inventory]. An empty tenant is the default one. A count replaces what is on hand, held units
// included; to book a delivery without losing a sale made meanwhile, use [Store.AddStock].
func (s *Store) SetStock(ctx context.Context, tenant string, changes ...ports.StockChange) error {
	if err := checkStockChanges(tenant, changes); err != nil {
		return err
	}
	sorted := slices.SortedFunc(slices.Values(changes), func(a, b ports.StockChange) int { return cmp.Compare(a.VariantID, b.VariantID) })
	return s.Transact(ctx, func(ctx context.Context) error {
		for batch := range slices.Chunk(sorted, shopBatch) {
			if err := s.changeStock(ctx, cmp.Or(tenant, cart.DefaultTenant), batch); err != nil {
				return err
			}
		}
		return nil
	})
}

func checkStockChanges(tenant string, changes []ports.StockChange) error {
	if !cart.ValidText(tenant) {
		return cart.Invalid("tenant", "must be valid UTF-8 with no NUL character")
	}
	seen := make(map[string]bool, len(changes))
	for i, change := range changes {
		invalid := func(field, problem string, args ...any) error {
			return cart.Invalid(fmt.Sprintf("changes[%d].%s", i, field), problem, args...)
		}
		switch count := change.OnHand; {
		case change.VariantID == "" || !cart.ValidText(change.VariantID):
			return invalid("VariantID", "is required, as valid UTF-8 with no NUL character")
		case seen[change.VariantID]:
			return invalid("VariantID", "repeats %q", change.VariantID)
		case count != nil && change.Untrack:
			return invalid("OnHand", "must be nil with Untrack")
		case count != nil && !validStock(*count):
			return invalid("OnHand", "must be from -%[1]d to %[1]d", maxStock)
		}
		seen[change.VariantID] = true
	}
	return nil
}

package cart

import (
	"context"
	"slices"
)

type stockLevel struct {
	available int64
	limited   bool
}

func (l stockLevel) covers(quantity int64) bool { return !l.limited || quantity <= l.available }

func (g *goods) setStock(variantIDs []string, levels map[string]int64) {
	if g.stock == nil {
		g.stock = make(map[string]stockLevel, len(variantIDs)+1)
	}
	for _, id := range variantIDs {
		available, limited := levels[id]
		g.stock[id] = stockLevel{max(0, available), limited}
	}
}

// useLoadedStock takes the stock that came with the carts, if any did. It counts every live hold, so those of
// the turn's own carts are given back.
func (t *turn) useLoadedStock(carts []*state, hinted []string) {
	levels := t.loadedStock
	if levels == nil {
		return
	}
	for _, c := range carts {
		if !c.Checkout.live(t.scope.Now) {
			continue
		}
		for _, item := range c.Checkout.Items {
			if _, limited := levels[item.VariantID]; limited {
				levels[item.VariantID] += item.Quantity
			}
		}
	}
	for _, c := range carts {
		t.goods.setStock(c.VariantIDs, levels)
	}
	t.goods.setStock(hinted, levels)
}

// learnStock asks the inventory about the variants that the turn has learned of, unless it knows their stock.
func (t *turn) learnStock(ctx context.Context) error {
	variantIDs := t.goods.uncounted
	t.goods.uncounted = nil
	slices.Sort(variantIDs)
	if err := t.askInventory(ctx, slices.Compact(variantIDs)); err != nil {
		return err
	}
	for id, available := range t.refused.stock {
		if level, known := t.goods.stock[id]; known && level.covers(available) {
			t.goods.stock[id] = stockLevel{available, true}
		}
	}
	return nil
}

func (t *turn) askInventory(ctx context.Context, variantIDs []string) error {
	req := StockRequest{Scope: t.scope, VariantIDs: unknownKeys(variantIDs, t.goods.stock)}
	if t.config.Inventory == nil || len(req.VariantIDs) == 0 {
		return nil
	}
	req.CartIDs = t.cartIDs()
	levels, err := ask(ctx, "Inventory", "", t.config.Inventory.Stock, req)
	if err != nil {
		return err
	}
	for id := range levels {
		if _, asked := slices.BinarySearch(req.VariantIDs, id); !asked {
			return badAnswer("Inventory", "variant %q was not asked for", id)
		}
	}
	t.goods.setStock(req.VariantIDs, levels)
	return nil
}

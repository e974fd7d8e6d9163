package ports

import (
	"context"
	"slices"
	"strings"

	"github.com/tidwall/gjson"
)

// AdjustStock adds delta to a variant's units on hand in one step, so that no sale at the same moment is lost,
// and returns the variant. It refuses with [cart.ErrInsufficientInventory] to take stock below zero, unless
// the variant is on backorder, and with [cart.ErrConflict] if its stock is not tracked.
func (s *Shop) AdjustStock(ctx context.Context, tenant, variantID string, delta int64) (Variant, error) {
	shop, err := s.cache.existing(ctx, rightNow(tenant))
	if err != nil {
		return Variant{}, err
	}
	variant, err := find[Variant](shop, variantID)
	if err != nil {
		return Variant{}, err
	}
	onHand, err := s.store.AddStock(ctx, tenantOrDefault(tenant), variantID, delta)
	if err != nil {
		return Variant{}, public(err)
	}
	variant.Stock = &onHand
	return variant, nil
}

// fillStock gives each variant its units on hand.
func (s *Shop) fillStock(ctx context.Context, tenant string, list []Variant) error {
	ids := make([]string, len(list))
	for i := range list {
		ids[i] = list[i].ID
	}
	stock, err := s.store.StockOnHand(ctx, tenantOrDefault(tenant), ids)
	for i := range list {
		if onHand, tracked := stock[list[i].ID]; tracked {
			list[i].Stock = &onHand
		}
	}
	return public(err)
}

// stageStock notes what a variant's input means for its stock. old is the variant's stored document.
func (d *draft) stageStock(change StockChange, old string, documentChanged bool) {
	edit := stockEdit{StockChange: change, isNew: old == "", unchanged: !documentChanged}
	edit.backorderChanged = !edit.isNew && documentChanged && gjson.Get(old, "backorder").Bool() != change.Backorder
	if change.OnHand != nil || change.Untrack && !edit.isNew || edit.backorderChanged {
		d.stock = append(d.stock, edit)
	}
}

// settleStock returns the edits that differ from what is on hand, in the order in which stock is locked.
func (d *draft) settleStock(ctx context.Context, store Store) ([]StockChange, error) {
	slices.SortFunc(d.stock, func(a, b stockEdit) int { return strings.Compare(a.VariantID, b.VariantID) })
	var known []string
	for _, edit := range d.stock {
		if !edit.isNew {
			known = append(known, edit.VariantID)
		}
	}
	stock, err := store.StockOnHand(ctx, d.tenant, known)
	if err != nil {
		return nil, err
	}
	changes := make([]StockChange, 0, len(d.stock))
	for _, edit := range d.stock {
		onHand, tracked := stock[edit.VariantID]
		if edit.OnHand != nil && tracked && *edit.OnHand == onHand {
			edit.OnHand = nil
		}
		if edit.OnHand == nil && (!tracked || !edit.Untrack && !edit.backorderChanged) {
			continue
		}
		changes = append(changes, edit.StockChange)
		if edit.unchanged {
			d.report.Unchanged--
			d.report.Changed++
		}
	}
	return changes, nil
}

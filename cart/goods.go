package cart

import (
	"cmp"
	"context"
	"slices"

	"github.com/cartwright/cartwright/pricing"
)

// goods is what a turn has learned of variants and their stock, so that it asks about none twice.
type goods struct {
	// variants has an entry for each id that was asked about: nil unless the variant is for sale.
	variants map[string]*Variant
	// stock has an entry for each id that was asked about.
	stock map[string]stockLevel
}

type stockLevel struct {
	available int64
	limited   bool
}

func (l stockLevel) covers(quantity int64) bool { return !l.limited || quantity <= l.available }

func (g *goods) rememberStock(loaded Loaded, hinted []string) {
	for i := range loaded.Carts {
		g.setStock(loaded.Carts[i].VariantIDs, loaded.Stock)
	}
	g.setStock(hinted, loaded.Stock)
}

func (g *goods) setStock(variantIDs []string, levels map[string]int64) {
	if g.stock == nil {
		g.stock = make(map[string]stockLevel, len(variantIDs)+1)
	}
	for _, id := range variantIDs {
		available, limited := levels[id]
		g.stock[id] = stockLevel{max(0, available), limited}
	}
}

// learn asks the catalog and the inventory about those of the variants that the turn does not know yet.
func (t *turn) learn(ctx context.Context, variantIDs []string) error {
	slices.Sort(variantIDs)
	variantIDs = slices.Compact(variantIDs)
	if err := t.askCatalog(ctx, CatalogRequest{t.scope, variantIDs, t.cart.PriceList}, &t.goods); err != nil {
		return err
	}
	if err := t.askInventory(ctx, variantIDs); err != nil {
		return err
	}
	for id, available := range t.refused.stock {
		if level, known := t.goods.stock[id]; known && level.covers(available) {
			t.goods.stock[id] = stockLevel{available, true}
		}
	}
	return nil
}

// askCatalog adds the request's variants, which are sorted, to g.
func (e *engine) askCatalog(ctx context.Context, req CatalogRequest, g *goods) error {
	req.VariantIDs = unknownKeys(req.VariantIDs, g.variants)
	if len(req.VariantIDs) == 0 {
		return nil
	}
	variants, err := ask(ctx, "Catalog", "", e.config.Catalog.Variants, req)
	if err != nil {
		return err
	}
	if g.variants == nil {
		g.variants = make(map[string]*Variant, len(req.VariantIDs))
	}
	variants = slices.Clone(variants) // Defaults must not be written into the port's own memory.
	for i := range variants {
		v := &variants[i]
		_, asked := slices.BinarySearch(req.VariantIDs, v.ID)
		if _, repeated := g.variants[v.ID]; !asked || repeated {
			return badAnswer("Catalog", "variant %q was not asked for, or came twice", v.ID)
		}
		if !v.possible() {
			return badAnswer("Catalog", "variant %q has an impossible price, quantity or text", v.ID)
		}
		v.ProductID, v.SKU, v.Name = cmp.Or(v.ProductID, v.ID), cmp.Or(v.SKU, v.ID), cmp.Or(v.Name, v.ID)
		v.VendorID = cmp.Or(v.VendorID, DefaultVendor)
		g.variants[v.ID] = v
	}
	for _, id := range req.VariantIDs {
		if v := g.variants[id]; v == nil || v.Inactive {
			g.variants[id] = nil
		}
	}
	return nil
}

func (v *Variant) possible() bool {
	badTier := func(tier pricing.Tier) bool { return !validAmount(tier.Price) }
	return validAmount(v.Price) && (v.Sale == nil || validAmount(v.Sale.Price)) && !slices.ContainsFunc(v.Tiers, badTier) &&
		v.MinQuantity >= 0 && v.MaxQuantity >= 0 &&
		checkText("", v.VendorID, maxIDLength) == nil && ValidText(v.ProductID) && ValidText(v.Name) && ValidText(v.SKU)
}

func validAmount(amount int64) bool { return amount >= 0 && amount <= pricing.MaxAmount }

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

// learnCarts learns about the variants of every cart in the turn, and more. A line follows its variant to a
// new vendor.
func (t *turn) learnCarts(ctx context.Context, more []string) error {
	ids := append(make([]string, 0, len(more)+len(t.cart.Lines)), more...)
	carts := append([]*state{t.cart}, t.others...)
	for _, c := range carts {
		for i := range c.Lines {
			ids = append(ids, c.Lines[i].VariantID)
		}
	}
	if err := t.learn(ctx, ids); err != nil {
		return err
	}
	for _, c := range carts {
		c.followVendors(t.goods.variants)
	}
	return nil
}

func (c *state) followVendors(variants map[string]*Variant) {
	for i := range c.Lines {
		if l, v := &c.Lines[i], variants[c.Lines[i].VariantID]; v != nil && v.VendorID != l.VendorID {
			l.VendorID, c.dirty = v.VendorID, true
		}
	}
}

// checkQuantity refuses a variant's sum over a cart that passes its bounds or its stock.
func (g *goods) checkQuantity(v *Variant, quantity int64) *Error {
	refusal := v.checkBounds(quantity)
	if level := g.stock[v.ID]; refusal == nil && !level.covers(quantity) {
		refusal = outOfStock(v.ID, v.Name, level.available)
		refusal.Details.Requested = quantity
	}
	return refusal
}

func (v *Variant) checkBounds(quantity int64) *Error {
	details := ErrorDetails{VariantID: v.ID, Requested: quantity}
	switch {
	case quantity > 0 && quantity < v.MinQuantity:
		details.Limit = v.MinQuantity
		return refuse(ErrBelowMinQuantity, "A cart must hold at least %d of %q.", v.MinQuantity, v.Name).with(details)
	case v.MaxQuantity > 0 && quantity > v.MaxQuantity:
		details.Limit = v.MaxQuantity
		return refuse(ErrAboveMaxQuantity, "A cart may hold at most %d of %q.", v.MaxQuantity, v.Name).with(details)
	}
	return nil
}

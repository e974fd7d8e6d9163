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
	// uncounted are the variants whose stock has yet to be asked about.
	uncounted []string
}

// learn asks the catalog about those of the variants that the turn does not know yet. Their stock waits for
// [turn.learnStock], so that a read can ask about its lines and its gifts at once.
func (t *turn) learn(ctx context.Context, variantIDs []string) error {
	slices.Sort(variantIDs)
	variantIDs = slices.Compact(variantIDs)
	t.goods.uncounted = append(t.goods.uncounted, variantIDs...)
	return t.askCatalog(ctx, CatalogRequest{t.scope, variantIDs, t.cart.PriceList}, &t.goods)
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
	t.useLoadedStock(carts, more)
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

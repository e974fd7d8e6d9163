// Package ports is a ready-made shop behind the cart's ports: a catalog with stock and price lists, coupons,
// offers, gift rules, flat shipping and tax tables, for any number of tenants.
//
// Start with [NewShop]. Fill it with [Shop.Import] from a shop file or a CSV export, or with [Shop.ImportData]
// from Go values, and pass [Shop.Config] to [cart.New]. [List], [Get], [Put] and [Delete] work on single
// entities. Every error is a [*cart.Error].
package ports

import (
	"context"
	"slices"

	"github.com/cartwright/cartwright/cart"
)

// Shop answers the cart's ports from a copy of each tenant's data in memory. It sees its own changes at once,
// other processes' within a second, and all of them at checkout. It is safe for concurrent use and starts no
// goroutine. Where a call takes a tenant, "" is the default one.
type Shop struct {
	store Store
	cache *cache
	// catalog is the host's, or nil.
	catalog cart.Catalog
}

var (
	_ cart.Tenants   = (*Shop)(nil)
	_ cart.Catalog   = (*Shop)(nil)
	_ cart.SKUFinder = (*Shop)(nil)
	_ cart.Discount  = (*Shop)(nil)
	_ cart.FreeGift  = (*Shop)(nil)
	_ cart.Shipping  = (*Shop)(nil)
	_ cart.Tax       = (*Shop)(nil)
)

// Option adjusts a [Shop].
type Option func(*Shop)

// WithCatalog is for a host that sells from its own catalog under the shop's coupons, offers, gifts, shipping
// and tax. [Shop.Config] then holds that catalog, and the variants that a rule names must exist there. An
// import may call it inside a transaction, as a checkout does.
func WithCatalog(catalog cart.Catalog) Option { return func(s *Shop) { s.catalog = catalog } }

// NewShop returns the shop that a migrated store keeps.
func NewShop(store Store, opts ...Option) *Shop {
	s := &Shop{store: store, cache: &cache{store: store}}
	for _, opt := range opts {
		opt(s)
	}
	return s
}

// Config returns a configuration for [cart.New] with the store and all of the shop's ports. Any may be replaced.
func (s *Shop) Config() cart.Config {
	config := cart.Config{
		Store: s.store, Inventory: s.store, CouponUses: s.store,
		Tenants: s, Catalog: s, Discount: s, FreeGift: s, Shipping: s, Tax: s,
	}
	if s.catalog != nil {
		config.Catalog = s.catalog
	}
	return config
}

// Tenant implements [cart.Tenants].
func (s *Shop) Tenant(ctx context.Context, scope cart.Scope) (cart.Tenant, error) {
	shop, err := s.cache.existing(ctx, scope)
	if err != nil {
		return cart.Tenant{}, err
	}
	return cart.Tenant{
		Currency: shop.Currency, Country: shop.Country, GiftWrapCost: *shop.GiftWrapCost,
		PublicPriceLists: slices.Clone(shop.publicPriceLists),
	}, nil
}

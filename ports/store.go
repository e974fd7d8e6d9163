package ports

import (
	"context"

	"github.com/cartwright/cartwright/cart"
)

// Store is what a [Shop] needs of a database. Package storage implements it. Each method joins
// the transaction of its context.
type Store interface {
	cart.Store
	cart.Inventory
	cart.CouponUses
	// CouponsUsedUp returns the codes among the hold's coupons that have no use left for its cart and customer.
	// Uses that the ignored carts hold do not count.
	CouponsUsedUp(ctx context.Context, hold cart.Hold, ignoredCartIDs ...string) ([]string, error)

	// ReadShop returns the rows that the query names as they stood at one instant, in any order.
	ReadShop(ctx context.Context, query ShopQuery) ([]ShopRow, error)
	// LockShop makes other writers of the tenant's shop wait until the context's transaction ends.
	LockShop(ctx context.Context, tenant string) error
	// WriteShop writes rows, then stock. The caller holds the shop's lock.
	WriteShop(ctx context.Context, write ShopWrite) error
	// StockOnHand returns the units on hand of those of the variants whose stock is tracked.
	StockOnHand(ctx context.Context, tenant string, variantIDs []string) (map[string]int64, error)
	// AddStock changes a tracked variant's units on hand in one step, and refuses as [Shop.AdjustStock] does.
	AddStock(ctx context.Context, tenant, variantID string, delta int64) (onHand int64, err error)
}

// ShopRow is one entity as a [Store] keeps it.
type ShopRow struct {
	Collection, ID string
	// Document is JSON that the store must return unchanged. It is empty for an entity that was deleted.
	Document string
}

// ShopQuery names rows of one tenant.
type ShopQuery struct {
	Tenant string
	// Collection names only that collection's rows, unless it is empty.
	Collection string
	// After names only the rows that were written with a higher revision.
	After int64
}

// ShopWrite is one change to a tenant's shop.
type ShopWrite struct {
	Tenant   string
	Revision int64
	// Rows replace those with the same collection and id.
	Rows []ShopRow
	// Stock is sorted bytewise by variant id, which is the order in which checkouts lock it.
	Stock []StockChange
	// Progress is told how many of Rows and Stock have been written. It is never nil.
	Progress func(done int)
}

// StockChange sets what a [Store] knows of one variant's stock.
type StockChange struct {
	VariantID string
	// OnHand is the new count. Nil keeps the count, and leaves an untracked variant untracked.
	OnHand    *int64
	Backorder bool
	// Untrack forgets the count.
	Untrack bool
}

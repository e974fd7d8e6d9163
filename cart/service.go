// Package cart is the shopping cart: guest and signed-in carts, vendor bags, coupons, gifts, shipping and tax,
// merging at sign-in, and checkout with stock holds. Start with [New].
//
// A storefront calls the methods of [Service] that take a [Shopper], and an order module needs only [Port].
// The service reaches the shop through ports, of which only [Store] and [Catalog] are required.
//
// Every change takes one path: find the cart, apply the change, ask the ports, price it from scratch, and save
// it with its events by compare-and-swap. A call that fails changes nothing, and returns an [*Error].
package cart

import (
	"cmp"
	"log/slog"
	"reflect"
	"time"

	"github.com/cartwright/cartwright/cart/internal/keylock"
	"github.com/cartwright/cartwright/pricing"
)

// Config sets up a [Service]. Only Store and Catalog are required.
type Config struct {
	Store   Store
	Catalog Catalog
	// Tenants sets each shop's currency. Nil is one shop that sells in USD; for one in euros, use
	// TenantMap{DefaultTenant: {Currency: "EUR"}}.
	Tenants Tenants
	// Discount is nil for a shop with no coupons or offers.
	Discount Discount
	// CouponUses may be nil unless a coupon has a usage limit.
	CouponUses CouponUses
	// FreeGift is nil for a shop with no gifts.
	FreeGift FreeGift
	// Inventory is nil for a shop that tracks no stock.
	Inventory Inventory
	// Shipping is nil for a shop that charges none.
	Shipping Shipping
	// Tax is nil for a shop that charges none.
	Tax Tax
	// Addresses is nil if shoppers give addresses in full, never by id.
	Addresses Addresses

	// ReservationTTL is how long a checkout's hold lasts. Zero is 15 minutes.
	ReservationTTL time.Duration
	// ReviveAbandoned gives a returning shopper who has no active cart their abandoned one back.
	ReviveAbandoned bool
	Limits          Limits
	// Now is the clock. Nil is [time.Now].
	Now func() time.Time
	// Logger gets the failures that no caller can be told of. Nil is [slog.Default].
	Logger *slog.Logger
}

// Limits bound what a cart may hold. Passing one is [ErrValidation]. A zero field takes its default.
type Limits struct {
	// Lines is the most product lines in a cart: 1,000.
	Lines int
	// LineQuantity is the most units on a line: 1,000,000.
	LineQuantity int64
	// Coupons is the most coupons on a cart: 20.
	Coupons int
	// BatchOperations is the most operations in a batch: 1,000.
	BatchOperations int
	// OptionsBytes is the size of a line's options, and of a cart's metadata, as JSON: 4,096.
	OptionsBytes int
	// OptionsDepth is how deeply options may nest: 8.
	OptionsDepth int
	// NotesLength is the most characters in a cart's notes: 4,000.
	NotesLength int
}

// maxLineQuantity keeps the sum of a cart's quantities far from overflow, whatever the limits are set to.
const maxLineQuantity = pricing.MaxAmount >> 13

// Service runs the carts of one tenant; [Service.ForTenant] gives another's. It is safe for concurrent use,
// starts no goroutine, and any number of services may share a store.
type Service struct {
	*engine
	tenantID string
}

// engine is what the services of all tenants share.
type engine struct {
	config Config
	locks  keylock.Set[lockKey]
	// storeHasStock reports that the store is also the inventory, and can read stock along with a cart.
	storeHasStock bool
}

var _ Port = (*Service)(nil)

// New returns the service of [DefaultTenant].
func New(config Config) (*Service, error) {
	if err := config.validate(); err != nil {
		return nil, err
	}
	same := reflect.ValueOf(config.Store).Comparable() && any(config.Store) == any(config.Inventory)
	return &Service{engine: &engine{config: config.withDefaults(), storeHasStock: same}, tenantID: DefaultTenant}, nil
}

// ForTenant returns the service of a tenant, which is cheap. An empty id is [DefaultTenant]. If the tenant
// does not exist, every call is [ErrTenantNotFound].
func (s *Service) ForTenant(id string) *Service {
	return &Service{engine: s.engine, tenantID: cmp.Or(id, DefaultTenant)}
}

func (c Config) validate() *Error {
	l := c.Limits
	switch {
	case c.Store == nil:
		return Invalid("Config.Store", "is required")
	case c.Catalog == nil:
		return Invalid("Config.Catalog", "is required")
	case c.ReservationTTL != 0 && c.ReservationTTL < time.Millisecond:
		return Invalid("Config.ReservationTTL", "must be at least a millisecond")
	case min(l.Lines, l.Coupons, l.BatchOperations, l.OptionsBytes, l.OptionsDepth, l.NotesLength) < 0 || l.LineQuantity < 0:
		return Invalid("Config.Limits", "must not be negative")
	case l.LineQuantity > maxLineQuantity:
		return Invalid("Config.Limits.LineQuantity", "must be at most %d", int64(maxLineQuantity))
	}
	return nil
}

func (c Config) withDefaults() Config {
	c.ReservationTTL = cmp.Or(c.ReservationTTL, 15*time.Minute).Truncate(time.Millisecond)
	c.Logger = cmp.Or(c.Logger, slog.Default())
	if c.Now == nil {
		c.Now = time.Now
	}
	if c.Tenants == nil {
		c.Tenants = TenantMap{}
	}
	c.Limits = Limits{
		Lines:           cmp.Or(c.Limits.Lines, 1000),
		LineQuantity:    cmp.Or(c.Limits.LineQuantity, 1_000_000),
		Coupons:         cmp.Or(c.Limits.Coupons, 20),
		BatchOperations: cmp.Or(c.Limits.BatchOperations, 1000),
		OptionsBytes:    cmp.Or(c.Limits.OptionsBytes, 4096),
		OptionsDepth:    cmp.Or(c.Limits.OptionsDepth, 8),
		NotesLength:     cmp.Or(c.Limits.NotesLength, 4000),
	}
	return c
}

// scope reads the clock, at the precision that stores keep.
func (s *Service) scope() Scope {
	return Scope{Tenant: s.tenantID, Now: s.config.Now().UTC().Truncate(time.Millisecond)}
}

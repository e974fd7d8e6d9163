package cart

import (
	"context"
	"encoding/json"
	"time"

	"github.com/shopspring/decimal"

	"github.com/cartwright/cartwright/pricing"
)

// Scope is part of every request to a port.
//
// A port answers for the whole cart at once, must be safe for concurrent use, and must return when its
// context ends. The service never changes what a port returns, and a port must not change its request.
// An error, a panic or an impossible answer fails the call with [ErrUnavailable] and changes nothing.
type Scope struct {
	Tenant string
	// Now is the service's clock, read once for the call.
	Now time.Time
	// FreshAfter is set at checkout, from the real clock: a port that caches must answer from data that it
	// read after this instant.
	FreshAfter time.Time
}

// Tenants says which tenants exist.
type Tenants interface {
	// Tenant returns the tenant that the scope names, or an error that is [ErrTenantNotFound].
	Tenant(ctx context.Context, scope Scope) (Tenant, error)
}

// DefaultTenant is the tenant of a service on which [Service.ForTenant] was not called. It always exists.
const DefaultTenant = "default"

// Tenant is the settings of one shop.
type Tenant struct {
	// Currency is an ISO 4217 code. Empty is USD.
	Currency string
	// Country is where a cart with no address is taxed.
	Country      string
	GiftWrapCost int64
	// PublicPriceLists are the price lists that any shopper may ask for.
	PublicPriceLists []string
}

// TenantMap is a fixed set of tenants, by id.
type TenantMap map[string]Tenant

// Tenant implements [Tenants].
func (m TenantMap) Tenant(_ context.Context, scope Scope) (Tenant, error) {
	tenant, found := m[scope.Tenant]
	if !found {
		return Tenant{}, ErrTenantNotFound
	}
	return tenant, nil
}

// Catalog says what is for sale.
type Catalog interface {
	// Variants returns those of the requested variants that exist, in any order.
	Variants(ctx context.Context, req CatalogRequest) ([]Variant, error)
}

// CatalogFunc is a function that serves as a [Catalog].
type CatalogFunc func(ctx context.Context, req CatalogRequest) ([]Variant, error)

// Variants implements [Catalog].
func (f CatalogFunc) Variants(ctx context.Context, req CatalogRequest) ([]Variant, error) {
	return f(ctx, req)
}

// CatalogRequest asks for variants by id.
type CatalogRequest struct {
	Scope
	// VariantIDs holds no id twice.
	VariantIDs []string
	// PriceList is the shopper's, or empty.
	PriceList string
}

// SKUFinder is an optional ability of a [Catalog], which [Service.FindSKUs] needs.
type SKUFinder interface {
	// FindSKUs returns the ids of the active variants that have each SKU. An unknown SKU is absent.
	FindSKUs(ctx context.Context, req SKURequest) (map[string][]string, error)
}

// SKURequest asks for variants by SKU.
type SKURequest struct {
	Scope
	SKUs []string
}

// DefaultVendor is the vendor of a variant that names none.
const DefaultVendor = "default"

// Variant is one thing that can be bought. Only ID and Price are required.
type Variant struct {
	ID string
	// ProductID, SKU and Name default to ID, and VendorID to [DefaultVendor].
	ProductID, SKU, Name, VendorID string
	// Vendor describes the variant's bag.
	Vendor      *Vendor
	Slug, Image string
	// Price is the list price, in subunits.
	Price int64
	// Tiers are the variant's prices in the shopper's price list.
	Tiers []pricing.Tier
	Sale  *pricing.Sale
	// MinQuantity and MaxQuantity bound the variant's sum over a cart's lines. Zero is no bound.
	MinQuantity, MaxQuantity int64
	Tags                     []string
	TaxClass, WarehouseID    string
	// Digital variants need no shipping.
	Digital bool
	// Inactive variants cannot be added, and their lines are unavailable.
	Inactive bool
}

// Basket is a cart as rules see it: buyable product lines only, before discounts.
type Basket struct {
	CartID string
	// CustomerID is empty for a guest.
	CustomerID string
	Platform   Platform
	// Items are oldest first.
	Items    []Item
	Subtotal int64
}

// Item is a line of a [Basket].
type Item struct {
	LineID  string
	Variant *Variant
	// Options is nil for a line without any.
	Options json.RawMessage
	// Amount is UnitPrice times Quantity.
	Quantity, UnitPrice, Amount int64
	// OnSale reports whether UnitPrice is the variant's sale price.
	OnSale bool
}

// Discount judges coupons and offers. It gives their terms, and the service does the arithmetic.
type Discount interface {
	// Discounts returns the coupons and offers that the request asks about.
	Discounts(ctx context.Context, req DiscountRequest) (Discounts, error)
}

// DiscountRequest asks which discounts a basket can have.
type DiscountRequest struct {
	Scope
	Basket
	// Codes are as [NormalizeCouponCode] gives them.
	Codes []string
	// CartIDs are the carts whose held uses do not count: the basket's, and any being merged into it.
	CartIDs []string
	// Showable also asks for every coupon that has ShowOnCart set.
	Showable bool
}

// Discounts is the answer of a [Discount] port.
type Discounts struct {
	// Coupons holds, once each: the requested codes that exist and are active, the AutoApply coupons in the
	// order they should apply, and the showable ones if asked for.
	Coupons []Coupon
	// Offers are those open to this shopper now.
	Offers []pricing.Offer
}

// Coupon is a coupon, judged against one basket.
type Coupon struct {
	// Code is as [NormalizeCouponCode] gives it.
	Code, DiscountID, Name string
	Type                   pricing.DiscountType
	Value                  decimal.Decimal
	// MaxAmount caps the discount. Nil is no cap.
	MaxAmount *int64
	// ExcludedLineIDs are the basket's lines that the coupon does not cover.
	ExcludedLineIDs []string
	// Refusal says why the basket cannot have the coupon, such as [ErrBelowMinOrder]. Empty means that it can.
	Refusal                                            Code
	IndividualUse, FreeShipping, ShowOnCart, AutoApply bool
	// UsageLimit and UsageLimitPerCustomer are passed on to [CouponUses] at checkout. Nil is no limit.
	UsageLimit, UsageLimitPerCustomer *int64
}

// FreeGift says which gifts a basket has earned.
type FreeGift interface {
	// Gifts returns the rules that fire, in the order in which they get stock.
	Gifts(ctx context.Context, req GiftRequest) ([]Gift, error)
}

// GiftRequest asks which gift rules fire.
type GiftRequest struct {
	Scope
	Basket
	// CouponCodes are the coupons that are applied and valid.
	CouponCodes []string
}

// Gift is a gift rule that has fired.
type Gift struct {
	RuleID, Name string
	// VariantIDs are the gifts, or a picker's pool.
	VariantIDs []string
	// Quantity is how many of each variant are earned or, for a picker, how many different ones.
	Quantity int64
	Picker   bool
	// SourceLineID is the basket's line that earned the gift, if one did.
	SourceLineID string
}

// Shipping gives each vendor's shipping rate.
type Shipping interface {
	// ShippingRates returns rates by vendor id. A vendor that is absent has no shipping.
	ShippingRates(ctx context.Context, req ShippingRequest) (map[string]pricing.ShippingRate, error)
}

// ShippingRequest asks what a basket costs to ship.
type ShippingRequest struct {
	Scope
	Basket
	// VendorIDs are the vendors of the cart's bags.
	VendorIDs []string
	// DeliveryAddress is nil until the shopper gives one.
	DeliveryAddress *Address
}

// Tax gives the tax rates on a basket's lines and on its vendors' shipping.
type Tax interface {
	// TaxRates returns the rates that apply.
	TaxRates(ctx context.Context, req TaxRequest) (pricing.Taxes, error)
}

// TaxRequest asks how a basket is taxed.
type TaxRequest struct {
	Scope
	Basket
	// Place is the delivery address, else the billing address, else only the tenant's country, if it has one.
	Place Address
	// Exempt is set when the cart asks for an invoice and the host vouches for the shopper.
	Exempt bool
}

// Addresses is a host's address book.
type Addresses interface {
	// Address returns the customer's address, or an error that is [ErrNotFound] if they have none with that id.
	Address(ctx context.Context, req AddressRequest) (Address, error)
}

// AddressRequest asks for one of a customer's addresses.
type AddressRequest struct {
	Scope
	CustomerID, AddressID string
}

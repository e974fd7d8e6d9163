package ports

import (
	"time"

	"github.com/shopspring/decimal"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/pricing"
)

// Conditions say when, for whom and on which lines a discount, gift rule or offer applies. The zero value is
// always, for everyone, on every line.
type Conditions struct {
	Inactive bool `shop:"active,not"`
	// Platform is [cart.PlatformWeb], [cart.PlatformApp] or, if empty, [PlatformBoth].
	Platform cart.Platform `shop:"platform"`
	// StartsAt is in the window, and EndsAt is not.
	StartsAt time.Time `shop:"startsAt"`
	EndsAt   time.Time `shop:"endsAt"`
	// CustomerIDs are the only customers allowed, if there are any. With either list, a guest must sign in.
	CustomerIDs        []string `shop:"customerIds"`
	ExcludeCustomerIDs []string `shop:"excludeCustomerIds"`
	// A line matches if Include names it or is empty, and Exclude does not name it.
	Include Selector `shop:"include"`
	Exclude Selector `shop:"exclude"`
}

// PlatformBoth opens a rule to every platform.
const PlatformBoth cart.Platform = "BOTH"

// Selector names the lines that are in any of its lists.
type Selector struct {
	VariantIDs []string `shop:"variantIds"`
	ProductIDs []string `shop:"productIds"`
	VendorIDs  []string `shop:"vendorIds"`
	Tags       []string `shop:"tags"`
}

// Discount is a coupon.
type Discount struct {
	ID string `shop:"id,required"`
	// Code is unique in the shop, and is kept as [cart.NormalizeCouponCode] gives it.
	Code string `shop:"code"`
	// Name defaults to ID.
	Name string `shop:"name"`
	// Type may be left out while Value is zero.
	Type pricing.DiscountType `shop:"discountType"`
	// Value is a percentage or an amount.
	Value decimal.Decimal `shop:"value"`
	// MaxDiscountAmount is no cap if nil.
	MaxDiscountAmount *int64 `shop:"maxDiscountAmount"`
	// MinOrderAmount is compared with the whole cart's subtotal.
	MinOrderAmount int64 `shop:"minOrderAmount,optional"`
	// IndividualUse keeps the coupon from stacking with any other.
	IndividualUse bool `shop:"individualUse"`
	FreeShipping  bool `shop:"freeShipping"`
	// ShowOnCart lists the coupon to shoppers, and AutoApply applies it unasked.
	ShowOnCart       bool `shop:"showOnCart"`
	AutoApply        bool `shop:"autoApply"`
	ExcludeSaleItems bool `shop:"excludeSaleItems"`
	// UsageLimit and UsageLimitPerCustomer are no limit if nil. With the second, a guest must sign in.
	UsageLimit            *int64 `shop:"usageLimit"`
	UsageLimitPerCustomer *int64 `shop:"usageLimitPerCustomer"`
	Conditions
}

// GiftType says what makes a [GiftRule] fire.
type GiftType string

// The types of gift rule.
const (
	// GiftAutomatic fires when some line matches.
	GiftAutomatic GiftType = "AUTOMATIC"
	// GiftBuyXGetY fires once for each BuyQuantity matching units.
	GiftBuyXGetY GiftType = "BUYXGETY"
	// GiftCouponBased fires while CouponCode is applied.
	GiftCouponBased GiftType = "COUPON_BASED"
)

// GiftRule gives variants away.
type GiftRule struct {
	ID string `shop:"id,required"`
	// Name defaults to ID.
	Name string   `shop:"name"`
	Type GiftType `shop:"type,required"`
	// MinSubtotal is what the matching lines must reach, before discounts.
	MinSubtotal int64 `shop:"minSubtotal,optional"`
	// BuyQuantity and MaxRepeats are for [GiftBuyXGetY]. A zero MaxRepeats is no limit.
	BuyQuantity int64 `shop:"buyQuantity,positive"`
	MaxRepeats  int64 `shop:"maxRepeats,positive"`
	// CouponCode is for [GiftCouponBased].
	CouponCode string   `shop:"couponCode"`
	VariantIDs []string `shop:"variantIds,required"`
	// Quantity, 1 if zero, is how many of each variant are earned or, with Picker, how many different ones.
	Quantity int64 `shop:"quantity,positive"`
	Picker   bool  `shop:"picker"`
	Conditions
}

// Offer is a discount that needs no code.
type Offer struct {
	ID string `shop:"id,required"`
	// Name defaults to ID.
	Name string            `shop:"name"`
	Type pricing.OfferType `shop:"type,required"`
	// Items and Price are for [pricing.Bundle].
	Items []BundleItem `shop:"items"`
	Price *int64       `shop:"price"`
	// Every is for [pricing.CheapestFree].
	Every int64 `shop:"every,positive"`
	Conditions
}

// BundleItem is one part of a bundle's set.
type BundleItem struct {
	VariantID string `shop:"variantId,required"`
	// Quantity is 1 if zero.
	Quantity int64 `shop:"quantity,positive"`
}

package cart

import (
	"context"
	"time"
)

// Inventory counts stock, holds it at checkout and takes it at conversion.
//
// HoldStock, ReleaseStock and CommitStock run inside the store's transaction, which a port on the same
// database joins through the context. A port elsewhere relies on the rest: each call may be repeated with
// the same hold id and then changes nothing, a failed checkout releases what it took, and holds expire.
type Inventory interface {
	// Stock returns what can be sold of each variant: units on hand less other carts' live holds. A variant
	// with no limit, untracked or on backorder, is absent.
	Stock(ctx context.Context, req StockRequest) (map[string]int64, error)
	// HoldStock holds every item or none. The cart's other holds do not count against it, and a hold that
	// has lapsed is taken again. It refuses with [OutOfStock].
	HoldStock(ctx context.Context, hold Hold) error
	// ReleaseStock ends the hold, if it exists.
	ReleaseStock(ctx context.Context, hold Hold) error
	// CommitStock takes the items out of stock and ends the hold. It may refuse with [OutOfStock].
	CommitStock(ctx context.Context, hold Hold) error
}

// StockRequest asks what can be sold.
type StockRequest struct {
	Scope
	VariantIDs []string
	// CartIDs are the carts whose holds do not count.
	CartIDs []string
}

// CouponUses counts the uses of coupons, so that their limits hold. Its calls run as those of [Inventory] do.
type CouponUses interface {
	// HoldCoupons holds one use of every coupon or of none. The cart's other holds do not count against it,
	// and a hold that has lapsed is taken again. It refuses with [CouponUsedUp].
	HoldCoupons(ctx context.Context, hold Hold) error
	// ReleaseCoupons ends the hold, if it exists.
	ReleaseCoupons(ctx context.Context, hold Hold) error
	// CommitCoupons spends the uses and ends the hold. It may refuse with [CouponUsedUp].
	CommitCoupons(ctx context.Context, hold Hold) error
}

// Hold is the stock and coupon uses that one checkout sets aside.
type Hold struct {
	Scope
	// ID is the checkout's reservation batch id.
	ID, CartID string
	// CustomerID is empty for a guest.
	CustomerID string
	// ExpiresAt is the first instant at which the hold no longer counts.
	ExpiresAt time.Time
	// Items are sorted by variant id, one for each variant, gifts included.
	Items []HeldItem
	// Coupons are sorted by discount id.
	Coupons []HeldCoupon
}

// HeldItem is a quantity of a variant in a [Hold].
type HeldItem struct {
	VariantID string `json:"variantId"`
	Quantity  int64  `json:"quantity"`
}

// HeldCoupon is one use of a coupon in a [Hold], with the limits that it had at checkout. Nil is no limit.
type HeldCoupon struct {
	DiscountID            string `json:"discountId"`
	Code                  string `json:"code"`
	UsageLimit            *int64 `json:"usageLimit,omitempty"`
	UsageLimitPerCustomer *int64 `json:"usageLimitPerCustomer,omitempty"`
}

// OutOfStock returns the [ErrInsufficientInventory] error with which an [Inventory] refuses.
func OutOfStock(variantID string, available int64) *Error {
	return outOfStock(variantID, variantID, max(0, available))
}

func outOfStock(variantID, name string, available int64) *Error {
	return refuse(ErrInsufficientInventory, "Not enough stock of %q: %d available.", name, available).
		with(ErrorDetails{VariantID: variantID, Name: name, Available: &available})
}

// CouponUsedUp returns the [ErrUsageLimitReached] error with which [CouponUses] refuses.
func CouponUsedUp(code string) *Error {
	return couponRefusal(code, ErrUsageLimitReached)
}

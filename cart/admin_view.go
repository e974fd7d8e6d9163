package cart

import "time"

// Two more values for [Filter.Status], which split the active carts. No cart has them as its status.
const (
	// StatusPending selects active carts without a live hold.
	StatusPending Status = "pending"
	// StatusCheckoutPrepared selects active carts with one.
	StatusCheckoutPrepared Status = "checkout_prepared"
)

// Filter selects a page of carts. A zero field selects all.
type Filter struct {
	Status     Status
	CustomerID string
	// VendorID selects the carts that had a line of this vendor when they were last saved.
	VendorID string
	// ActiveSince is an inclusive lower bound on the last activity.
	ActiveSince time.Time
	// Limit is from 1 to 500. Zero is 50.
	Limit, Offset int
}

// Page is a part of a longer list.
type Page[T any] struct {
	// Items is never nil.
	Items []T
	// Total counts the whole list.
	Total, Limit, Offset int
}

// HasMore reports whether items follow this page.
func (p Page[T]) HasMore() bool { return p.Offset < p.Total-p.Limit }

// Summary is a cart in an operator's list.
type Summary struct {
	CartID         string    `json:"cartId"`
	CartToken      string    `json:"cartToken"`
	CustomerID     string    `json:"customerId"`
	Status         Status    `json:"status"`
	Platform       Platform  `json:"platform"`
	LineCount      int       `json:"lineCount"`
	VendorIDs      []string  `json:"vendorIds"`
	LastActivityAt time.Time `json:"lastActivityAt"`
	CreatedAt      time.Time `json:"createdAt"`
}

// VendorSummary is a cart in a vendor's list. Its figures cover that vendor's lines only.
type VendorSummary struct {
	CartID          string    `json:"cartId"`
	Status          Status    `json:"status"`
	Platform        Platform  `json:"platform"`
	VendorLineCount int       `json:"vendorLineCount"`
	VendorSubtotal  int64     `json:"vendorSubtotal"`
	LastActivityAt  time.Time `json:"lastActivityAt"`
	CreatedAt       time.Time `json:"createdAt"`
}

// VendorView is what a vendor sees of a cart: no token, customer, address, note or other vendor's figure.
type VendorView struct {
	CartID                   string             `json:"cartId"`
	Status                   Status             `json:"status"`
	Platform                 Platform           `json:"platform"`
	Currency                 string             `json:"currency"`
	VendorBag                Bag                `json:"vendorBag"`
	AppliedCouponAllocations []CouponAllocation `json:"appliedCouponAllocations"`
	LastActivityAt           time.Time          `json:"lastActivityAt"`
	CreatedAt                time.Time          `json:"createdAt"`
}

// CouponAllocation is one vendor's share of a coupon.
type CouponAllocation struct {
	Code   string `json:"code"`
	Amount int64  `json:"amount"`
}

package analytics

import (
	"cmp"
	"context"
	"slices"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/cart/internal/check"
)

// TopVariants lists the variants that shoppers removed most, most removed first.
type TopVariants struct {
	VendorID *string          `json:"vendorId"`
	Items    []RemovedVariant `json:"items"`
}

// RemovedVariant is how many lines of a variant were removed while one vendor sold it.
type RemovedVariant struct {
	VariantID    string `json:"variantId"`
	VendorID     string `json:"vendorId"`
	RemovedCount int64  `json:"removedCount"`
}

// TopAbandonedVariants returns the most removed variants. The limit is from 1 to 100, and zero is 10.
func (r *Reports) TopAbandonedVariants(ctx context.Context, query Query, limit int) (TopVariants, error) {
	if err := check.Limit(limit, 100); err != nil {
		return TopVariants{}, err
	}
	tally, err := r.ranked(ctx, Request{Query: query, Measure: RemovalsByVariant})
	if err != nil {
		return TopVariants{}, err
	}
	top := TopVariants{VendorID: query.vendor(), Items: []RemovedVariant{}}
	for _, count := range tally.Counts[:min(cmp.Or(limit, 10), len(tally.Counts))] {
		top.Items = append(top.Items, RemovedVariant{VariantID: count.Key, VendorID: count.VendorID, RemovedCount: count.Total})
	}
	return top, nil
}

// CouponUsage counts the coupons that were applied, most applied first.
type CouponUsage struct {
	VendorID       *string       `json:"vendorId"`
	CouponsApplied int64         `json:"couponsApplied"`
	ByCode         []CouponTotal `json:"byCode"`
}

// CouponTotal is how often one code was applied.
type CouponTotal struct {
	Code  string `json:"code"`
	Total int64  `json:"total"`
}

// CouponUsage returns the coupons applied in the window; for a vendor, those that were allocated to them.
func (r *Reports) CouponUsage(ctx context.Context, query Query) (CouponUsage, error) {
	tally, err := r.ranked(ctx, Request{Query: query, Measure: CouponsByCode})
	if err != nil {
		return CouponUsage{}, err
	}
	usage := CouponUsage{VendorID: query.vendor(), ByCode: []CouponTotal{}}
	for _, count := range tally.Counts {
		usage.CouponsApplied += count.Total
		usage.ByCode = append(usage.ByCode, CouponTotal{Code: count.Key, Total: count.Total})
	}
	return usage, nil
}

// Cohort counts one customer's events by type, most frequent first.
type Cohort struct {
	CustomerID string       `json:"customerId"`
	ByEvent    []EventTotal `json:"byEvent"`
	// Approximate is set when the window reaches back past the raw events that are kept. Rollups hold nothing
	// about customers, so older events are missing.
	Approximate bool `json:"approximate"`
}

// EventTotal is how many events of one type there were.
type EventTotal struct {
	EventType cart.EventType `json:"eventType"`
	Total     int64          `json:"total"`
}

// Cohort returns what happened to a customer's carts while they were the customer's. It is not for vendors,
// and refuses a query that names one.
func (r *Reports) Cohort(ctx context.Context, query Query, customerID string) (Cohort, error) {
	if customerID == "" {
		return Cohort{}, cart.Invalid("customerId", "is required")
	}
	if query.VendorID != "" {
		return Cohort{}, cart.Invalid("vendorId", "must be empty: vendors see no customers")
	}
	if err := check.ID("customerId", customerID); err != nil {
		return Cohort{}, err
	}
	tally, err := r.ranked(ctx, Request{Query: query, Measure: EventsByType, CustomerID: customerID})
	if err != nil {
		return Cohort{}, err
	}
	cohort := Cohort{CustomerID: customerID, ByEvent: []EventTotal{}, Approximate: tally.Approximate}
	for _, count := range tally.Counts {
		cohort.ByEvent = append(cohort.ByEvent, EventTotal{EventType: cart.EventType(count.Key), Total: count.Total})
	}
	return cohort, nil
}

// ranked returns a tally with the highest count first, and ties in the order of their keys.
func (r *Reports) ranked(ctx context.Context, req Request) (Tally, error) {
	_, tally, err := r.tally(ctx, req)
	slices.SortFunc(tally.Counts, func(a, b Count) int {
		return cmp.Or(cmp.Compare(b.Total, a.Total), cmp.Compare(a.Key, b.Key), cmp.Compare(a.VendorID, b.VendorID))
	})
	return tally, err
}

package analytics

import (
	"context"
	"time"
)

// Store counts events. Package storage implements it.
type Store interface {
	// TallyEvents counts the committed events that the request selects, as of one moment.
	//
	// An event counts for the vendors in its VendorIDs. For those in its NewVendorIDs it also counts as a
	// cart.created.
	TallyEvents(ctx context.Context, req Request) (Tally, error)
}

// Measure says which events a [Request] counts, and what their key is.
type Measure string

// The measures.
const (
	// EventsByType counts all events.
	EventsByType Measure = "type"
	// RemovalsByVariant counts cart.item.removed, by variant and its vendor.
	RemovalsByVariant Measure = "variant"
	// CouponsByCode counts cart.coupon.applied.
	CouponsByCode Measure = "coupon"
)

// Request asks a [Store] for counts. Its query is valid and has every default filled in.
type Request struct {
	Query
	Measure Measure
	// ByBucket splits the counts by bucket, and asks for the active carts too.
	ByBucket bool
	// CustomerID selects one customer's events.
	CustomerID string
}

// Tally is the answer to a [Request].
type Tally struct {
	// Counts has each bucket, key and vendor at most once, in any order.
	Counts []Count
	// ActiveByBucket counts the carts with an event in each bucket, and Active those with one in the window.
	ActiveByBucket []Count
	Active         int64
	// Approximate is set when the window reaches back past the raw events that are kept. Active is then the
	// sum of the days' figures.
	Approximate bool
}

// Count is one figure of a [Tally].
type Count struct {
	// Bucket is the start of the bucket, if the request splits by bucket.
	Bucket time.Time
	Key    string
	// VendorID is set for [RemovalsByVariant].
	VendorID string
	Total    int64
}

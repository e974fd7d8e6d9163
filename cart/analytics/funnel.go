package analytics

import (
	"context"
	"time"

	"github.com/cartwright/cartwright/cart"
)

// Funnel is what happened to carts over time.
type Funnel struct {
	Granularity Granularity `json:"granularity"`
	// VendorID is nil for a whole tenant, here and in the other reports.
	VendorID *string `json:"vendorId"`
	// Buckets has every bucket that the window touches, oldest first. Each counts only what is in the window.
	Buckets []Bucket `json:"buckets"`
	// Totals is the sum of the buckets, except that UniqueActiveCarts counts a cart once.
	Totals Figures `json:"totals"`
	// Approximate is set when the window reaches back past the raw events that are kept. The total of
	// UniqueActiveCarts is then the sum of the days', and an hour that is cut by the window counts in full.
	Approximate bool `json:"approximate"`
}

// Bucket is one hour or day of a [Funnel].
type Bucket struct {
	At time.Time `json:"bucketAt"`
	Figures
}

// Figures counts events. For a vendor, a cart is created when it first gets one of the vendor's lines.
type Figures struct {
	CartsCreated int64 `json:"cartsCreated"`
	// ItemsAdded and ItemsRemoved count lines, not units.
	ItemsAdded        int64 `json:"itemsAdded"`
	ItemsRemoved      int64 `json:"itemsRemoved"`
	CouponsApplied    int64 `json:"couponsApplied"`
	GiftsAttached     int64 `json:"giftsAttached"`
	CheckoutsPrepared int64 `json:"checkoutsPrepared"`
	CartsConverted    int64 `json:"cartsConverted"`
	CartsAbandoned    int64 `json:"cartsAbandoned"`
	// UniqueActiveCarts counts the carts with an event of any type.
	UniqueActiveCarts int64 `json:"uniqueActiveCarts"`
}

// Funnel returns the figures of each bucket and of the whole window.
func (r *Reports) Funnel(ctx context.Context, query Query) (Funnel, error) {
	query, tally, err := r.tally(ctx, Request{Query: query, Measure: EventsByType, ByBucket: true})
	if err != nil {
		return Funnel{}, err
	}
	buckets := emptyBuckets(query)
	totals := Figures{UniqueActiveCarts: tally.Active}
	for _, count := range tally.Counts {
		buckets[query.bucketOf(count.Bucket)].add(count)
		totals.add(count)
	}
	for _, count := range tally.ActiveByBucket {
		buckets[query.bucketOf(count.Bucket)].UniqueActiveCarts = count.Total
	}
	return Funnel{
		Granularity: query.Granularity, VendorID: query.vendor(), Buckets: buckets, Totals: totals, Approximate: tally.Approximate,
	}, nil
}

func emptyBuckets(query Query) []Bucket {
	size := query.Granularity.Duration()
	buckets := make([]Bucket, 0, query.bucketOf(query.To)+1)
	for at := query.From.Truncate(size); !at.After(query.To); at = at.Add(size) {
		buckets = append(buckets, Bucket{At: at})
	}
	return buckets
}

func (f *Figures) add(count Count) {
	switch cart.EventType(count.Key) {
	case cart.EventCreated:
		f.CartsCreated += count.Total
	case cart.EventItemAdded:
		f.ItemsAdded += count.Total
	case cart.EventItemRemoved:
		f.ItemsRemoved += count.Total
	case cart.EventCouponApplied:
		f.CouponsApplied += count.Total
	case cart.EventGiftAttached:
		f.GiftsAttached += count.Total
	case cart.EventCheckoutPrepared:
		f.CheckoutsPrepared += count.Total
	case cart.EventConverted:
		f.CartsConverted += count.Total
	case cart.EventAbandoned:
		f.CartsAbandoned += count.Total
	}
}

package analytics

import (
	"cmp"
	"time"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/cart/internal/check"
)

const day = 24 * time.Hour

// Granularity is the size of a bucket. Buckets start on the hour or at midnight, in UTC.
type Granularity string

// The sizes of bucket.
const (
	Hourly Granularity = "hourly"
	Daily  Granularity = "daily"
)

// Duration returns the length of a bucket.
func (g Granularity) Duration() time.Duration {
	if g == Hourly {
		return time.Hour
	}
	return day
}

// Query says whose events to count, and from when. The zero value is the default tenant's last 30 days, by day.
type Query struct {
	// Tenant is [cart.DefaultTenant] if empty.
	Tenant string
	// VendorID counts only what concerns this vendor. Empty counts the whole tenant, so a caller that serves
	// vendors must refuse an empty id itself.
	VendorID string
	// From and To are inclusive, to the millisecond, and need not fall on the edge of a bucket.
	// Zero is 30 days ago for From and now for To.
	From, To time.Time
	// Granularity is [Daily] if empty.
	Granularity Granularity
}

func (q Query) withDefaults(now time.Time) Query {
	if q.From.IsZero() {
		q.From = now.Add(-30 * day)
	}
	if q.To.IsZero() {
		q.To = now
	}
	q.From, q.To = q.From.UTC().Truncate(time.Millisecond), q.To.UTC().Truncate(time.Millisecond)
	q.Tenant, q.Granularity = cmp.Or(q.Tenant, cart.DefaultTenant), cmp.Or(q.Granularity, Daily)
	return q
}

func (q Query) validate() error {
	switch {
	case q.Granularity != Hourly && q.Granularity != Daily:
		return cart.Invalid("granularity", "must be %s or %s", Hourly, Daily)
	case q.From.Year() < 0:
		return cart.Invalid("from", "must not be before the year 0")
	case q.To.Year() > 9999:
		return cart.Invalid("to", "must not be after the year 9999")
	case q.From.After(q.To):
		return cart.Invalid("from", "(%s) must not be after to (%s)", q.From.Format(time.RFC3339Nano), q.To.Format(time.RFC3339Nano))
	}
	return cmp.Or(check.ID("tenant", q.Tenant), check.ID("vendorId", q.VendorID))
}

func (q Query) checkBuckets(limit int) error {
	if q.bucketOf(q.To) < limit {
		return nil
	}
	err := cart.Invalid("from", "and to must not span more than the limit of %d %s buckets", limit, q.Granularity)
	err.Details.Limit = int64(limit)
	return err
}

// bucketOf returns the index of the bucket that holds a time, counted from the one that holds From.
func (q Query) bucketOf(at time.Time) int {
	size := q.Granularity.Duration()
	return int((at.UnixMilli() - q.From.Truncate(size).UnixMilli()) / size.Milliseconds())
}

func (q Query) vendor() *string {
	if q.VendorID == "" {
		return nil
	}
	return &q.VendorID
}

package storage

import (
	"context"
	"encoding/json"
	"slices"

	"github.com/uptrace/bun/schema"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/cart/analytics"
)

// bucketSize is the length of a bucket in milliseconds.
type bucketSize int64

const (
	oneHour bucketSize = 60 * 60 * 1000
	oneDay             = 24 * oneHour
)

func (size bucketSize) hours() int64 { return int64(size / oneHour) }

func (size bucketSize) floor(at int64) int64 {
	n := int64(size)
	return at - (at%n+n)%n
}

func (size bucketSize) ceil(at int64) int64 { return size.floor(at + int64(size) - 1) }

// buckets returns the buckets that hold the times, in order and once each.
func (size bucketSize) buckets(times []int64) []int64 {
	buckets := make([]int64, len(times))
	for i, at := range times {
		buckets[i] = size.floor(at)
	}
	slices.Sort(buckets)
	return slices.Compact(buckets)
}

// wholeTenant stands where a vendor's id would, for the figures of all vendors together.
const wholeTenant = ""

// countedEvent is what analytics needs of an event. Its methods are the counting rules, which rollups and
// queries over raw events share so that they agree.
type countedEvent struct {
	tenant, cartID string
	eventType      string
	at             int64
	data           countedData
}

// countedData is a part of [cart.EventData].
type countedData struct {
	VendorIDs    []string `json:"vendorIds"`
	NewVendorIDs []string `json:"newVendorIds"`
	Line         struct {
		VariantID string `json:"variantId"`
		VendorID  string `json:"vendorId"`
	} `json:"line"`
	Coupon struct {
		Code string `json:"code"`
	} `json:"coupon"`
}

// fact is one thing that an event adds 1 to.
type fact struct {
	measure        analytics.Measure
	key, keyVendor string
}

// facts returns what the event counts as for a vendor or the whole tenant. With any, the cart was active.
func (e *countedEvent) facts(vendorID string) []fact {
	var facts []fact
	if slices.Contains(e.data.NewVendorIDs, vendorID) {
		facts = append(facts, fact{measure: analytics.EventsByType, key: string(cart.EventCreated)})
	}
	if vendorID != wholeTenant && !slices.Contains(e.data.VendorIDs, vendorID) {
		return facts
	}
	switch cart.EventType(e.eventType) {
	case cart.EventItemRemoved:
		facts = append(facts, fact{analytics.RemovalsByVariant, e.data.Line.VariantID, e.data.Line.VendorID})
	case cart.EventCouponApplied:
		facts = append(facts, fact{measure: analytics.CouponsByCode, key: e.data.Coupon.Code})
	}
	return append(facts, fact{measure: analytics.EventsByType, key: e.eventType})
}

// audiences returns the whole tenant and each vendor for which the event has facts.
func (e *countedEvent) audiences() []string {
	ids := slices.Concat([]string{wholeTenant}, e.data.VendorIDs, e.data.NewVendorIDs)
	slices.Sort(ids)
	return slices.Compact(ids)
}

// eachCounted visits the rows of a query for tenant, cart_id, type, at and data, which may be empty.
func (s *Store) eachCounted(ctx context.Context, query schema.QueryWithArgs, visit func(*countedEvent)) error {
	var event countedEvent
	var data []byte
	return s.eachRow(ctx, query, []any{&event.tenant, &event.cartID, &event.eventType, &event.at, &data}, func() error {
		event.data = countedData{}
		if len(data) > 0 {
			if err := json.Unmarshal(data, &event.data); err != nil {
				return err
			}
		}
		visit(&event)
		return nil
	})
}

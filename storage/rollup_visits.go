package storage

import (
	"context"
	"math"
	"slices"

	"github.com/uptrace/bun"
	"github.com/uptrace/bun/schema"
)

// Distinct carts do not add up over buckets, but first visits do. A visit is a bucket in which a cart was
// active, counted under the bucket of the cart's visit before. The carts of a window are then the visits inside
// it whose previous one lies before it.

// neverBefore is the previous bucket of a cart's first visit.
const neverBefore int64 = math.MinInt64 / 2

// activeCart is a cart as one vendor, or the whole tenant, sees it.
type activeCart struct{ cartID, tenant, vendorID string }

// cartActivity holds the hours in which carts were active, once each.
type cartActivity map[activeCart][]int64

func (a cartActivity) add(cart activeCart, at int64) {
	if hour := oneHour.floor(at); !slices.Contains(a[cart], hour) {
		a[cart] = append(a[cart], hour)
	}
}

// rolledUpActivity returns the rows of cart_rollup_activity that meet a condition, for the carts of wanted.
func (s *Store) rolledUpActivity(ctx context.Context, wanted cartActivity, condition schema.QueryWithArgs) (cartActivity, error) {
	ids := make([]string, 0, len(wanted))
	for cart := range wanted {
		ids = append(ids, cart.cartID)
	}
	slices.Sort(ids)

	known := cartActivity{}
	var cart activeCart
	var hour int64
	for ids := range slices.Chunk(slices.Compact(ids), s.chunkSize()) {
		query := bun.SafeQuery("SELECT cart_id, tenant, vendor_id, hour FROM cart_rollup_activity WHERE cart_id IN (?) AND ?", bun.List(ids), condition)
		err := s.eachRow(ctx, query, []any{&cart.cartID, &cart.tenant, &cart.vendorID, &hour}, func() error {
			known[cart] = append(known[cart], hour)
			return nil
		})
		if err != nil {
			return nil, err
		}
	}
	return known, nil
}

// visit is the key of a row of cart_rollup_visits.
type visit struct {
	tenant, vendorID string
	size             bucketSize
	bucket, previous int64
}

type visitTotals map[visit]int64

// add counts the visits of a cart that was active in these hours, or takes them back if delta is -1.
func (v visitTotals) add(cart activeCart, hours []int64, delta int64) {
	for _, size := range rollupSizes() {
		previous := neverBefore
		for _, bucket := range size.buckets(hours) {
			v[visit{cart.tenant, cart.vendorID, size, bucket, previous}] += delta
			previous = bucket
		}
	}
}

// addActivity replaces each cart's visits as a whole, so an hour that arrives between two others is right too.
func (s *Store) addActivity(ctx context.Context, active cartActivity) error {
	known, err := s.rolledUpActivity(ctx, active, bun.SafeQuery("true"))
	if err != nil {
		return err
	}
	visits := visitTotals{}
	var newHours, changes tuples
	for cart, hours := range active {
		visits.add(cart, known[cart], -1)
		visits.add(cart, slices.Concat(known[cart], hours), 1)
		for _, hour := range hours {
			if !slices.Contains(known[cart], hour) {
				newHours = append(newHours, []any{cart.cartID, cart.tenant, cart.vendorID, hour})
			}
		}
	}
	for v, delta := range visits {
		if delta != 0 {
			changes = append(changes, []any{v.tenant, v.vendorID, v.size.hours(), v.bucket, v.previous, delta})
		}
	}
	if err := s.execForRows(ctx, newHours, "INSERT INTO cart_rollup_activity (cart_id, tenant, vendor_id, hour) VALUES ?0"); err != nil {
		return err
	}
	return s.addTotals(ctx, "cart_rollup_visits", "tenant, vendor_id, hours, bucket, previous", changes)
}

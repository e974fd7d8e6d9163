package storage

import (
	"context"
	"database/sql"
	"errors"
	"time"

	"github.com/cartwright/cartwright/cart"
)

// cartColumns are the columns that scanCart reads.
const cartColumns = `tenant, id, token, customer_id, kind, status, revision, created_at, last_activity_at,
	held_until, discarded_at, variant_ids, vendor_ids, document`

// activitySlot is the value of the activity_slot column for a time.
func activitySlot(t time.Time) int64 {
	return toMillis(t) / (10 * time.Minute).Milliseconds()
}

// cartTuple is the row that saving r stores, in the order of the table's columns.
func cartTuple(r *cart.Record) []any {
	return []any{
		r.Tenant, r.ID, r.Token, r.CustomerID, string(r.Kind), string(r.Status), r.Revision + 1,
		toMillis(r.CreatedAt), toMillis(r.LastActivityAt), activitySlot(r.LastActivityAt),
		toMillis(r.HeldUntil), toMillis(r.DiscardedAt),
		idList(r.VariantIDs).text(), idList(r.VendorIDs).text(), string(r.Document),
	}
}

// scanCart reads a row of cartColumns, after any leading columns.
func scanCart(rows *sql.Rows, leading ...any) (cart.Record, error) {
	var (
		r                                cart.Record
		created, active, held, discarded int64
		variants, vendors                sql.RawBytes
	)
	err := rows.Scan(append(leading, &r.Tenant, &r.ID, &r.Token, &r.CustomerID, (*string)(&r.Kind), (*string)(&r.Status),
		&r.Revision, &created, &active, &held, &discarded, &variants, &vendors, &r.Document)...)
	if err != nil {
		return r, err
	}
	r.CreatedAt, r.LastActivityAt = fromMillis(created), fromMillis(active)
	r.HeldUntil, r.DiscardedAt = fromMillis(held), fromMillis(discarded)
	var variantsErr, vendorsErr error
	r.VariantIDs, variantsErr = parseIDList(variants)
	r.VendorIDs, vendorsErr = parseIDList(vendors)
	return r, errors.Join(variantsErr, vendorsErr)
}

// queryCarts runs a query that selects cartColumns.
func (s *Store) queryCarts(ctx context.Context, query string, args ...any) ([]cart.Record, error) {
	rows, err := s.reader(ctx).QueryContext(ctx, query, args...)
	if err != nil {
		return nil, retryable(err)
	}
	defer rows.Close()
	records := []cart.Record{}
	for rows.Next() {
		record, err := scanCart(rows)
		if err != nil {
			return nil, err
		}
		records = append(records, record)
	}
	return records, retryable(rows.Err())
}

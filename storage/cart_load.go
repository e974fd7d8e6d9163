package storage

import (
	"context"
	"slices"
	"strconv"
	"strings"

	"github.com/uptrace/bun"

	"github.com/cartwright/cartwright/cart"
)

// Load implements [cart.Store]. On PostgreSQL, shoppers who wait at the same moment share one statement,
// which reads their stock too.
func (s *Store) Load(ctx context.Context, req cart.LoadRequest) (cart.Loaded, error) {
	if req.ID == "" && len(req.Tokens) == 0 && req.CustomerID == "" {
		return cart.Loaded{}, nil
	}
	if s.postgres && isShoppersLookup(req) && !s.InTransaction(ctx) {
		loaded, err := s.loads.Do(ctx, req)
		if !rolledBack(err) {
			return loaded, err
		}
		// The fault may be another request's.
	}
	records, err := s.loadAlone(ctx, req)
	return cart.Loaded{Carts: records}, err
}

// isShoppersLookup reports whether cart_load can answer req.
func isShoppersLookup(req cart.LoadRequest) bool {
	return req.ID == "" && len(req.Tokens) <= 1 &&
		(req.CustomerID == "" || !req.Abandoned && len(req.Kinds) == 1 && req.Kinds[0] == cart.KindCart)
}

func (s *Store) loadAlone(ctx context.Context, req cart.LoadRequest) ([]cart.Record, error) {
	var selects []string
	var args []any
	find := func(condition string, values ...any) {
		selects = append(selects, "SELECT * FROM (SELECT "+cartColumns+" FROM cart_carts WHERE tenant = ? AND "+condition+") AS found")
		args = append(append(args, req.Tenant), values...)
	}
	if req.ID != "" {
		find("id = ?", req.ID)
	}
	for _, token := range req.Tokens {
		find("token = ?", token)
	}
	if req.CustomerID != "" && len(req.Kinds) > 0 {
		find("customer_id = ? AND customer_id <> '' AND status = 'active' AND kind IN (?)", req.CustomerID, bun.List(req.Kinds))
	}
	if req.CustomerID != "" && req.Abandoned {
		find("customer_id = ? AND customer_id <> '' AND status = 'abandoned' ORDER BY last_activity_at DESC, id DESC LIMIT 1", req.CustomerID)
	}
	if len(selects) == 0 {
		return nil, nil
	}
	records, err := s.queryCarts(ctx, strings.Join(selects, " UNION ALL "), args...)
	slices.SortFunc(records, func(a, b cart.Record) int { return strings.Compare(a.ID, b.ID) })
	return slices.CompactFunc(records, func(a, b cart.Record) bool { return a.ID == b.ID }), err
}

func (s *Store) loadTogether(ctx context.Context, reqs []cart.LoadRequest) ([]cart.Loaded, error) {
	lookups := make(tuples, len(reqs))
	for i, req := range reqs {
		lookups[i] = lookupTuple(req)
	}
	rows, err := s.readers.QueryContext(ctx, "SELECT * FROM cart_load(ARRAY[?]::cart_lookup[])", lookups)
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	results := make([]cart.Loaded, len(reqs))
	for rows.Next() {
		var place int
		var stock string
		record, err := scanCart(rows, &place, &stock)
		if err != nil {
			return nil, err
		}
		loaded := &results[place-1]
		loaded.Carts = append(loaded.Carts, record)
		if hint := reqs[place-1].Stock; hint != nil {
			if err := addStock(loaded, slices.Concat(record.VariantIDs, hint.VariantIDs), stock); err != nil {
				return nil, err
			}
		}
	}
	return results, rows.Err()
}

// lookupTuple is req as a cart_lookup.
func lookupTuple(req cart.LoadRequest) []any {
	var token string
	if len(req.Tokens) > 0 {
		token = req.Tokens[0]
	}
	var hint cart.StockHint
	if req.Stock != nil {
		hint = *req.Stock
	}
	return []any{req.Tenant, token, req.CustomerID, toMillis(hint.Now), idList(hint.VariantIDs).text()}
}

// addStock reads cart_load's stock column: a level for each of the variants, which is empty for no limit.
func addStock(loaded *cart.Loaded, variantIDs []string, column string) error {
	if loaded.Stock == nil {
		loaded.Stock = make(map[string]int64, len(variantIDs))
	}
	for _, id := range variantIDs {
		var text string
		if text, column, _ = strings.Cut(column, ","); text == "" {
			continue
		}
		level, err := strconv.ParseInt(text, 10, 64)
		if err != nil {
			return err
		}
		loaded.Stock[id] = level
	}
	return nil
}

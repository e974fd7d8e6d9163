package storage

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"github.com/cartwright/cartwright/cart"
)

// errSaveAlone says that a shared save was rolled back, perhaps through another request's fault.
var errSaveAlone = errors.New("the shared save was rolled back")

// Save implements [cart.Store]. Changes to single carts that wait at the same moment share one commit, and on
// PostgreSQL one statement.
func (s *Store) Save(ctx context.Context, req cart.SaveRequest) error {
	if len(req.Carts) == 1 && !s.InTransaction(ctx) {
		saved, err := s.saves.Do(ctx, req)
		if err == nil && !saved {
			return cart.ErrRetry
		}
		if !errors.Is(err, errSaveAlone) {
			return err
		}
	}
	var w writes
	if err := w.add(req); err != nil {
		return err
	}
	return s.Transact(ctx, func(ctx context.Context) error {
		saved, err := s.write(ctx, w, true)
		if sqlState(err) == pgUniqueViolation || err == nil && slices.Contains(saved, false) {
			return cart.ErrRetry
		}
		return err
	})
}

// saveTogether saves requests of one cart each, and reports which won their compare-and-swap.
func (s *Store) saveTogether(ctx context.Context, reqs []cart.SaveRequest) (saved []bool, err error) {
	var w writes
	for _, req := range reqs {
		if err := w.add(req); err != nil {
			return nil, errSaveAlone
		}
	}
	if s.postgres {
		if saved, err = s.write(ctx, w, false); rolledBack(err) {
			return nil, errSaveAlone
		}
		return saved, err
	}
	err = s.Transact(ctx, func(ctx context.Context) error {
		if saved, err = s.write(ctx, w, false); err != nil && len(reqs) > 1 {
			return errSaveAlone
		}
		return err
	})
	return saved, err
}

// writes are rows to save. An event's first value is its cart's place among carts, from 1.
type writes struct {
	carts, events tuples
	isNew         []bool
}

func (w *writes) add(req cart.SaveRequest) error {
	type key struct{ tenant, id string }
	places := make(map[key]int, len(req.Carts))
	for i := range req.Carts {
		record := &req.Carts[i]
		w.carts = append(w.carts, cartTuple(record))
		w.isNew = append(w.isNew, record.Revision == 0)
		places[key{record.Tenant, record.ID}] = len(w.carts)
	}
	for i := range req.Events {
		e := &req.Events[i]
		place, found := places[key{e.Tenant, e.CartID}]
		if !found {
			return fmt.Errorf("event %s belongs to none of the carts being saved", e.ID)
		}
		data, err := json.Marshal(&e.EventData)
		if err != nil {
			return err
		}
		w.events = append(w.events, []any{place, e.ID, e.Tenant, e.CartID, e.CustomerID, e.Email, string(e.Type), toMillis(e.At), string(data)})
	}
	return nil
}

// write saves each cart that wins its compare-and-swap, with its events. Unless patient, it fails rather than
// keep other requests waiting for a row that a long transaction holds.
func (s *Store) write(ctx context.Context, w writes, patient bool) ([]bool, error) {
	if !s.postgres {
		return s.writeSQLite(ctx, w)
	}
	var flags string
	err := s.writer(ctx).QueryRowContext(ctx,
		"SELECT cart_save(ARRAY[?]::cart_write[], ARRAY[?]::cart_event_write[], ?)", w.carts, w.events, patient).Scan(&flags)
	saved := make([]bool, len(flags))
	for i := range saved {
		saved[i] = flags[i] == 't'
	}
	return saved, err
}

// These take the values of cartTuple. OR IGNORE turns a broken unique index into a lost swap.
const (
	sqliteInsertCart = `INSERT OR IGNORE INTO cart_carts (tenant, id, token, customer_id, kind, status, revision, created_at,
		last_activity_at, activity_slot, held_until, discarded_at, variant_ids, vendor_ids, document)
		VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)`
	sqliteUpdateCart = `UPDATE OR IGNORE cart_carts SET customer_id = ?3, status = ?5, revision = ?6, last_activity_at = ?8,
		activity_slot = ?9, held_until = ?10, discarded_at = ?11, variant_ids = ?12, vendor_ids = ?13, document = ?14
		WHERE id = ?1 AND tenant = ?0 AND revision = ?6 - 1`
)

func (s *Store) writeSQLite(ctx context.Context, w writes) ([]bool, error) {
	saved := make([]bool, len(w.carts))
	for i, values := range w.carts {
		query := sqliteUpdateCart
		if w.isNew[i] {
			query = sqliteInsertCart
		}
		changed, err := s.exec(ctx, query, values...)
		if err != nil {
			return nil, err
		}
		saved[i] = changed == 1
	}
	var events tuples
	for _, event := range w.events {
		if saved[event[0].(int)-1] {
			events = append(events, event[1:])
		}
	}
	if len(events) == 0 {
		return saved, nil
	}
	_, err := s.exec(ctx, "INSERT INTO cart_event_queue (id, tenant, cart_id, customer_id, email, type, at, data) VALUES ?", events)
	return saved, err
}

// exec runs a write, and returns how many rows it changed.
func (s *Store) exec(ctx context.Context, query string, args ...any) (int, error) {
	result, err := s.writer(ctx).ExecContext(ctx, query, args...)
	if err != nil {
		return 0, retryable(err)
	}
	changed, err := result.RowsAffected()
	return int(changed), err
}

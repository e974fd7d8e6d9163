package storage

import (
	"context"
	"database/sql"
	"errors"

	"github.com/uptrace/bun"

	"github.com/cartwright/cartwright/cart/lease"
)

// TakeLease implements [lease.Store]. While another holds the lease it writes nothing.
func (s *Store) TakeLease(ctx context.Context, req lease.Request) (lease.Progress, bool, error) {
	var held bool
	err := s.reader(ctx).QueryRowContext(ctx, "SELECT EXISTS (SELECT 1 FROM cart_leases WHERE kind = ? AND name = ? AND expires_at > ?)",
		req.Kind, req.Name, s.databaseNow()).Scan(&held)
	if err != nil || held {
		return lease.Progress{}, false, err
	}
	var position, since int64
	err = s.writer(ctx).QueryRowContext(ctx, `INSERT INTO cart_leases (kind, name, owner, expires_at, seen_at, position, since)
		VALUES (?1, ?2, ?3, ?0 + ?4, ?5, ?6, ?7)
		ON CONFLICT (kind, name) DO UPDATE SET owner = excluded.owner, expires_at = excluded.expires_at, seen_at = excluded.seen_at
		WHERE cart_leases.expires_at <= ?0
		RETURNING position, since`, s.leaseArgs(req)...).Scan(&position, &since)
	if errors.Is(err, sql.ErrNoRows) {
		return lease.Progress{}, false, nil
	}
	return lease.Progress{Position: position, Since: fromMillis(since)}, err == nil, err
}

// RenewLease implements [lease.Store].
func (s *Store) RenewLease(ctx context.Context, req lease.Request) (bool, error) {
	changed, err := s.exec(ctx, `UPDATE cart_leases
		SET expires_at = CASE WHEN ?4 > 0 THEN ?0 + ?4 ELSE 0 END, seen_at = ?5, position = ?6, since = ?7
		WHERE kind = ?1 AND name = ?2 AND owner = ?3`, s.leaseArgs(req)...)
	return changed == 1, err
}

func (s *Store) leaseArgs(req lease.Request) []any {
	return []any{
		s.databaseNow(), req.Kind, req.Name, req.Owner, req.For.Milliseconds(), toMillis(req.Now),
		req.Progress.Position, toMillis(req.Progress.Since),
	}
}

// databaseNow is the one clock that replicas share, in Unix milliseconds.
func (s *Store) databaseNow() bun.Safe {
	if s.postgres {
		return "(extract(epoch FROM clock_timestamp()) * 1000)::bigint"
	}
	return "CAST((julianday('now') - 2440587.5) * 86400000 AS integer)"
}

package cart

import (
	"context"
	"errors"
	"time"
)

// upkeepBatch is how many carts one transaction of upkeep handles.
const upkeepBatch = 250

// AbandonIdle marks up to limit carts, of every tenant, as abandoned if they have had no activity for idleFor
// and hold no stock. A cart that a shopper touches meanwhile stays active. It returns how many it marked.
func (s *Service) AbandonIdle(ctx context.Context, idleFor time.Duration, limit int) (int, error) {
	if idleFor <= 0 {
		return 0, Invalid("idleFor", "must be positive")
	}
	before, total := s.scope().Now.Add(-idleFor), 0
	for total < limit {
		now := s.scope().Now
		records, err := s.config.Store.Idle(ctx, IdleRequest{Before: before, Now: now, Limit: min(upkeepBatch, limit-total)})
		if err != nil {
			return total, AsError(err)
		}
		marked, err := s.abandon(ctx, records, now)
		if total += marked; err != nil || marked == 0 {
			return total, AsError(err).orNil()
		}
	}
	return total, nil
}

// abandon carries on past a cart that cannot be read and a tenant whose ports fail, and reports them if it
// can mark no cart at all.
func (e *engine) abandon(ctx context.Context, records []Record, now time.Time) (marked int, failure error) {
	byTenant := map[string][]*state{}
	for _, record := range records {
		if c, err := decodeState(record); err != nil {
			failure = err
		} else {
			byTenant[c.Tenant] = append(byTenant[c.Tenant], c)
		}
	}
	for tenant, carts := range byTenant {
		saved, err := e.abandonInTenant(ctx, Scope{Tenant: tenant, Now: now}, carts)
		if marked += saved; err != nil {
			failure = err
		}
	}
	if marked > 0 {
		return marked, nil // What failed is still idle, and comes up again.
	}
	return 0, failure
}

func (e *engine) abandonInTenant(ctx context.Context, scope Scope, carts []*state) (int, error) {
	tenant, err := e.askTenant(ctx, scope)
	if err != nil && !errors.Is(err, ErrTenantNotFound) {
		return 0, err
	}
	values, err := e.appraise(ctx, scope, tenant.Currency, carts)
	if err != nil {
		return 0, err
	}
	for i, c := range carts {
		c.Status = StatusAbandoned
		c.emit(EventAbandoned, scope.Now, EventData{Contents: values[i]})
	}
	return e.saveUnchanged(ctx, carts)
}

// saveUnchanged saves those of the carts that nobody has changed since they were loaded, and counts them.
func (e *engine) saveUnchanged(ctx context.Context, carts []*state) (int, error) {
	req, err := saveRequest(carts...)
	if err == nil {
		err = e.config.Store.Save(ctx, req)
	}
	switch {
	case err == nil:
		return len(carts), nil
	case !errors.Is(err, ErrRetry):
		return 0, err
	case len(carts) == 1:
		return 0, nil
	}
	first, err := e.saveUnchanged(ctx, carts[:len(carts)/2])
	if err != nil {
		return first, err
	}
	second, err := e.saveUnchanged(ctx, carts[len(carts)/2:])
	return first + second, err
}

// PurgeDiscarded deletes the carts, of every tenant, that were discarded longer ago than after.
func (s *Service) PurgeDiscarded(ctx context.Context, after time.Duration) (int, error) {
	return s.purge(ctx, after, PurgeRequest{DiscardedBefore: s.scope().Now.Add(-after)})
}

// PurgeEmpty deletes the guest carts, of every tenant, that have no lines and have had no activity for after.
func (s *Service) PurgeEmpty(ctx context.Context, after time.Duration) (int, error) {
	return s.purge(ctx, after, PurgeRequest{EmptyBefore: s.scope().Now.Add(-after)})
}

func (s *Service) purge(ctx context.Context, after time.Duration, req PurgeRequest) (total int, err error) {
	if after < 0 {
		return 0, Invalid("after", "must not be negative")
	}
	req.Limit = upkeepBatch
	for purged := req.Limit; purged == req.Limit && err == nil; total += purged {
		purged, err = s.config.Store.Purge(ctx, req)
	}
	return total, AsError(err).orNil()
}

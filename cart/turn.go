package cart

import (
	"context"
	"errors"
	"math/rand/v2"
	"time"
)

// A turn is one attempt at a call: it loads carts, changes them in memory and saves them. If another writer
// wins, it is thrown away and a new one starts from the load.
type turn struct {
	*engine
	scope  Scope
	tenant Tenant
	opts   CallOptions
	// refused outlives the turn, so that the next does not ask again for what a hold was refused.
	refused *refusedHolds

	// cart is the one that the call is about, and others are saved before it.
	cart   *state
	others []*state
	// merges are carried out once the ports have answered.
	merges []*merge
	goods  goods
	edits  edits
	// loadedStock is [Loaded.Stock].
	loadedStock map[string]int64
	// notices are those of what this turn changed unasked.
	notices []Notice
	holds   holdPlan
}

// lockKey names whose turn it is. Two keys may lead to one cart: the lock only makes lost races rare.
type lockKey struct{ tenant, customerID, token, cartID string }

// turnRules say how a call's turns run.
type turnRules struct {
	lock lockKey
	// reads marks a call that seldom writes, and takes the lock only after losing a race.
	reads bool
	// fresh marks a checkout, for which ports must not answer from a cache.
	fresh bool
	opts  CallOptions
}

const (
	maxTurns = 100
	// maxTurnsInTransaction is low because a transaction that cannot see newer writes would lose for ever.
	maxTurnsInTransaction = 8
)

// takeTurns runs play until it no longer loses a race. Its error is nil or an [*Error].
func (s *Service) takeTurns(ctx context.Context, rules turnRules, play func(*turn) error) error {
	limit, mayLock := maxTurns, rules.lock != lockKey{}
	if s.config.Store.InTransaction(ctx) {
		// The host may hold the cart's row, for which the lock's holder is waiting.
		limit, mayLock = maxTurnsInTransaction, false
	}
	rules.lock.tenant = s.tenantID
	var refused refusedHolds
	for lost := 0; ; lost++ {
		if mayLock && (!rules.reads || lost > 0) {
			unlock, err := s.locks.Lock(ctx, rules.lock)
			if err != nil {
				return unavailable(err)
			}
			defer unlock()
			mayLock = false
		}
		t := &turn{engine: s.engine, scope: s.scope(), opts: rules.opts, refused: &refused}
		if rules.fresh {
			t.scope.FreshAfter = time.Now()
		}
		err := t.run(ctx, play)
		switch {
		case err == nil:
			return nil
		case !errors.Is(err, ErrRetry):
			return blameContext(ctx, AsError(err))
		case lost+1 == limit:
			return &Error{Code: ErrRetry, Message: "The cart is being changed by others. Try again.", Cause: err}
		}
		if err := backOff(ctx, lost); err != nil {
			return unavailable(err)
		}
	}
}

// blameContext makes an outage match the context's error once that has ended, whatever a driver made of it.
func blameContext(ctx context.Context, failure *Error) *Error {
	if ended := ctx.Err(); ended != nil && failure.Code == ErrUnavailable && !errors.Is(failure, ended) {
		return unavailable(errors.Join(ended, failure.Cause))
	}
	return failure
}

func (t *turn) run(ctx context.Context, play func(*turn) error) (err error) {
	if t.tenant, err = t.askTenant(ctx, t.scope); err != nil {
		return err
	}
	return play(t)
}

// backOff spreads out writers that keep meeting, which the lock cannot do across processes.
func backOff(ctx context.Context, lost int) error {
	if lost < 2 {
		return ctx.Err()
	}
	select {
	case <-time.After(rand.N(time.Duration(min(lost, 20)) * time.Millisecond)):
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

// load reads and decodes carts, and keeps any stock that came with them.
func (t *turn) load(ctx context.Context, req LoadRequest) ([]*state, error) {
	req.Tenant = t.scope.Tenant
	loaded, err := t.config.Store.Load(ctx, req)
	if err != nil {
		return nil, err
	}
	carts := make([]*state, len(loaded.Carts))
	for i, record := range loaded.Carts {
		if carts[i], err = decodeState(record); err != nil {
			return nil, err
		}
	}
	if req.Stock != nil && len(carts) > 0 {
		t.loadedStock = loaded.Stock
	}
	return carts, nil
}

// cartIDs names the turn's carts, whose holds count against none of them.
func (t *turn) cartIDs() []string {
	ids := []string{t.cart.ID}
	for _, other := range t.others {
		ids = append(ids, other.ID)
	}
	return ids
}

// byID plays turns on the cart with this id, whatever its status.
func (s *Service) byID(ctx context.Context, cartID string, rules turnRules, play func(*turn) error) error {
	if err := checkID("cartId", cartID); err != nil {
		return err
	}
	rules.lock.cartID = cartID
	return s.takeTurns(ctx, rules, func(t *turn) error {
		carts, err := t.load(ctx, LoadRequest{ID: cartID})
		if err != nil {
			return err
		}
		if len(carts) == 0 {
			return cartNotFound()
		}
		t.cart = carts[0]
		return play(t)
	})
}

func cartNotFound() *Error { return refuse(ErrNotFound, "The cart does not exist.") }

// save stores the carts that changed, in one transaction with any holds that are taken, sold or released.
func (t *turn) save(ctx context.Context) error {
	req, err := saveRequest(append(t.others, t.cart)...)
	if err != nil || len(req.Carts) == 0 {
		return err
	}
	if t.holds.empty() {
		return t.config.Store.Save(ctx, req)
	}
	return t.saveWithHolds(ctx, func(ctx context.Context) error { return t.config.Store.Save(ctx, req) })
}

package cart_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/storage/storagetest"
)

// faultSecret is in every injected failure, and must never reach a message that a shopper sees.
const faultSecret = "password=swordfish"

// faultDeadline is a context whose deadline passes when the test says so.
type faultDeadline struct {
	context.Context
	passed chan struct{}
}

func (d faultDeadline) Done() <-chan struct{} { return d.passed }

func (d faultDeadline) Err() error {
	select {
	case <-d.passed:
		return context.DeadlineExceeded
	default:
		return nil
	}
}

// faultKinds are the ways in which a port can fail. pass lets the caller's deadline pass.
var faultKinds = []struct {
	name string
	// skipsStore marks a failure that a store's own promises rule out, or that is answered in another way.
	skipsStore bool
	strike     func(call faultCall, pass func()) error
}{
	{name: "fails", strike: func(faultCall, func()) error { return errors.New(faultSecret) }},
	{name: "panics", skipsStore: true, strike: func(faultCall, func()) error { panic(faultSecret) }},
	{name: "hangs past the deadline", strike: func(call faultCall, pass func()) error {
		pass()
		select {
		case <-call.ctx.Done():
			return call.ctx.Err()
		case <-time.After(faultPatience):
			return call.proceed()
		}
	}},
	{name: "fails with a code that means something else", skipsStore: true, strike: func(faultCall, func()) error {
		return fmt.Errorf("%s: %w", faultSecret, cart.ErrDiscountNotValid)
	}},
	{name: "does its work and then fails", skipsStore: true, strike: func(call faultCall, _ func()) error {
		return errors.Join(call.proceed(), errors.New(faultSecret))
	}},
	{name: "answers after the deadline", skipsStore: true, strike: func(call faultCall, pass func()) error {
		defer pass()
		return call.proceed()
	}},
}

func (s *faultScene) requireOutage(err error, before []string, what string) {
	require.Error(s.t, err, what)
	failure := cart.AsError(err)
	require.Same(s.t, err, failure, what)
	require.Equal(s.t, cart.ErrUnavailable, failure.Code, "%s: %v", what, err)
	require.NotErrorIs(s.t, err, cart.ErrDiscountNotValid, what)
	require.Error(s.t, failure.Cause, what)
	require.NotContains(s.t, failure.Message, faultSecret, what)
	require.Equal(s.t, before, s.dump(), what)
}

// TestFaultAtEveryCall breaks each call to a port in each way. The request must fail as an outage, leave every
// row as it was, and leave no lock behind: the same request then goes through as if nothing had happened.
func TestFaultAtEveryCall(t *testing.T) {
	t.Parallel()
	faultEach(t, func(t *testing.T, s *faultScene, op faultOperation) {
		calls, want := s.rehearse(op)
		s.stage(op)
		before := s.dump()
		for n, name := range calls {
			for _, kind := range faultKinds {
				if kind.skipsStore && strings.HasPrefix(name, "Store.") {
					continue
				}
				ctx := faultDeadline{context.WithoutCancel(t.Context()), make(chan struct{})}
				s.at(n, func(call faultCall) error { return kind.strike(call, func() { close(ctx.passed) }) })
				s.requireOutage(op.call(ctx, s), before, fmt.Sprintf("call %d, %s, %s", n, name, kind.name))
			}
			if strings.HasPrefix(name, "Store.") {
				// A store's panic is a bug under the service, not an outage beside it, and reaches the host.
				s.at(n, func(faultCall) error { panic(faultSecret) })
				require.PanicsWithValue(t, faultSecret, func() { _ = s.run(op) })
				require.Equal(t, before, s.dump(), "call %d, %s, panics", n, name)
			}
		}
		s.ports.intercept = nil
		require.NoError(t, s.run(op))
		require.Equal(t, want, s.outcome())
	})
}

func TestFaultOperationsReachEveryPort(t *testing.T) {
	t.Parallel()
	var reached []string
	newFaultScene(t, storagetest.SQLite(t)).each(func(_ *testing.T, s *faultScene, op faultOperation) {
		calls, _ := s.rehearse(op)
		reached = append(reached, calls...)
	})
	assert.Equal(t, []string{
		"Address", "CommitCoupons", "CommitStock", "Discounts", "Gifts", "HoldCoupons", "HoldStock", "ReleaseCoupons", "ReleaseStock",
		"ShippingRates", "Stock", "Store.Forget", "Store.List", "Store.Load", "Store.Save", "TaxRates", "Tenant", "Variants",
	}, slices.Compact(slices.Sorted(slices.Values(reached))))
}

// TestFaultCallerGoesAway cancels the request just before, and just after, each call to a port. The answer must
// be true: either the whole change was made, or the request failed and none of it was.
func TestFaultCallerGoesAway(t *testing.T) {
	t.Parallel()
	faultEach(t, func(t *testing.T, s *faultScene, op faultOperation) {
		calls, want := s.rehearse(op)
		s.stage(op)
		before := s.dump()
		for moment := range 2 * len(calls) {
			ctx, cancel := context.WithCancel(t.Context())
			s.at(moment/2, func(call faultCall) error {
				if moment%2 == 0 {
					cancel()
				}
				defer cancel()
				return call.proceed()
			})
			what := fmt.Sprintf("moment %d, at %s", moment, calls[moment/2])
			if err := op.call(ctx, s); err != nil {
				require.ErrorIs(t, err, context.Canceled, what)
				s.requireOutage(err, before, what)
				continue
			}
			require.Equal(t, want, s.outcome(), what)
			s.stage(op)
			before = s.dump()
		}
		s.ports.intercept = nil
		require.NoError(t, s.run(op))
		require.Equal(t, want, s.outcome())
	})
}

// TestFaultWithHoldsElsewhere keeps stock and coupon uses in another database, which no rollback reaches. A checkout
// that fails at any call must release what it took there.
func TestFaultWithHoldsElsewhere(t *testing.T) {
	t.Parallel()
	storagetest.Each(t, func(t *testing.T, db *storagetest.DB) {
		s, elsewhere := newFaultScene(t, db), newFaultScene(t, storagetest.SQLite(t))
		s.ports.real.Inventory, s.ports.real.CouponUses = elsewhere.db.Store, elsewhere.db.Store
		op := faultOperation{call: faultCheckout}
		calls, _ := s.rehearse(op)
		held := elsewhere.outcome()
		require.Subset(t, held, []string{"held mug 2", "held pin 1", "held TEN"})

		s.stage(op)
		before := s.dump()
		for n, name := range calls {
			ctx, cancel := context.WithCancel(t.Context())
			s.at(n, func(call faultCall) error {
				defer cancel()
				return errors.Join(call.proceed(), errors.New(faultSecret))
			})
			s.requireOutage(op.call(ctx, s), before, name)
			require.Equal(t, held, elsewhere.outcome(), name)
		}
	})
}

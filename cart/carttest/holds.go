package carttest

import (
	"context"
	"errors"
	"fmt"
	"testing"
	"time"

	"github.com/google/uuid"
	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/cart"
)

const holdTTL = 15 * time.Minute

type holdCall func(context.Context, cart.Hold) error

// holder is an Inventory or a CouponUses, seen as what they share: limited things that checkouts hold.
type holder struct {
	*testing.T
	hold, release, commit holdCall
	refusal               cart.Code
	store                 cart.Store
	singleTenant          bool
	// supply sets how many there are of a thing, and put adds one of it to a hold.
	supply func(tenant, thing string, count int64)
	put    func(hold *cart.Hold, thing string)
}

// newHold returns a new cart's hold on one of each thing, which must be in order.
func (h *holder) newHold(things ...string) cart.Hold {
	hold := cart.Hold{
		Scope: cart.Scope{Tenant: cart.DefaultTenant, Now: start()},
		ID:    uuid.NewString(), CartID: uuid.NewString(), ExpiresAt: start().Add(holdTTL),
	}
	for _, thing := range things {
		h.put(&hold, thing)
	}
	return hold
}

// at returns the hold as a call made that long after the start would pass it.
func at(hold cart.Hold, elapsed time.Duration) cart.Hold {
	hold.Now, hold.ExpiresAt = start().Add(elapsed), start().Add(elapsed+holdTTL)
	return hold
}

// try makes a call as the service does: inside the store's transaction, and again if it says to retry.
func (h *holder) try(call holdCall, hold cart.Hold) error {
	var err error
	for range 10 * racers {
		if h.store == nil {
			err = call(h.Context(), hold)
		} else {
			err = h.store.Transact(h.Context(), func(ctx context.Context) error { return call(ctx, hold) })
		}
		if !errors.Is(err, cart.ErrRetry) {
			break
		}
	}
	return err
}

func (h *holder) must(call holdCall, hold cart.Hold) {
	h.Helper()
	require.NoError(h, h.try(call, hold))
}

// left checks how many more carts can hold a thing, and leaves none of their holds behind.
func (h *holder) left(thing string, want int, why string) {
	h.Helper()
	var held []cart.Hold
	for len(held) <= want {
		hold := h.newHold(thing)
		if err := h.try(h.hold, hold); err != nil {
			require.ErrorIs(h, err, h.refusal)
			break
		}
		held = append(held, hold)
	}
	require.Equal(h, want, len(held), "carts that can still hold %q: %s", thing, why)
	for _, hold := range held {
		h.must(h.release, hold)
	}
}

// testHolds runs the tests that Inventory and CouponUses share. Each starts with 1 of "a" and 3 of "b".
func testHolds(t *testing.T, newHolder func(*testing.T) *holder) {
	type holdTest struct {
		name string
		run  func(*holder)
	}
	tests := []holdTest{
		{"HoldCountsUntilReleased", holdCountsUntilReleased},
		{"HoldIsAllOrNothing", holdIsAllOrNothing},
		{"OwnHoldsDoNotCount", ownHoldsDoNotCount},
		{"HoldLapses", holdLapses},
		{"LapsedHoldIsTakenAgain", lapsedHoldIsTakenAgain},
		{"CommitIsForGood", commitIsForGood},
		{"RepeatsChangeNothing", repeatsChangeNothing},
		{"RaceForTheLast", raceForTheLast},
		{"RaceOfRepeats", raceOfRepeats},
	}
	port := newHolder(t)
	if !port.singleTenant {
		tests = append(tests, holdTest{"TenantsAreApart", holdsOfTenantsAreApart})
	}
	if port.store != nil {
		tests = append(tests, holdTest{"JoinsTheTransaction", holdJoinsTheTransaction})
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			h := newHolder(t)
			h.supply(cart.DefaultTenant, "a", 1)
			h.supply(cart.DefaultTenant, "b", 3)
			test.run(h)
		})
	}
}

func holdCountsUntilReleased(h *holder) {
	h.supply(cart.DefaultTenant, awkwardText, 1)
	hold := h.newHold("b", awkwardText)
	h.must(h.hold, hold)
	h.left("b", 2, "one of three is held")
	h.left(awkwardText, 0, "the only one is held")
	h.must(h.release, hold)
	h.left("b", 3, "the hold was released")
	h.left(awkwardText, 1, "the hold was released")
}

func holdIsAllOrNothing(h *holder) {
	h.supply(cart.DefaultTenant, "c", 1)
	h.must(h.hold, h.newHold("c"))
	require.ErrorIs(h, h.try(h.hold, h.newHold("a", "b", "c")), h.refusal)
	h.left("a", 1, "a refused hold holds nothing")
	h.left("b", 3, "a refused hold holds nothing")
}

func ownHoldsDoNotCount(h *holder) {
	first, second := h.newHold("a"), h.newHold("a")
	second.CartID = first.CartID
	h.must(h.hold, first)
	require.NoError(h, h.try(h.hold, second), "a cart's earlier hold must not count against it")
	h.must(h.release, first)
	h.left("a", 0, "releasing a cart's earlier hold must leave its later one")
}

func holdLapses(h *holder) {
	h.must(h.hold, h.newHold("a"))
	require.ErrorIs(h, h.try(h.hold, at(h.newHold("a"), holdTTL-time.Millisecond)), h.refusal, "a hold counts until ExpiresAt")
	require.NoError(h, h.try(h.hold, at(h.newHold("a"), holdTTL)), "a hold lapses at ExpiresAt, by the request's Now")
}

func lapsedHoldIsTakenAgain(h *holder) {
	hold := h.newHold("a")
	h.must(h.hold, hold)
	h.must(h.hold, at(hold, time.Hour))
	require.ErrorIs(h, h.try(h.hold, at(h.newHold("a"), time.Hour)), h.refusal, "a hold that was taken again counts again")

	h.must(h.hold, at(h.newHold("a"), 2*time.Hour))
	require.ErrorIs(h, h.try(h.hold, at(hold, 2*time.Hour)), h.refusal, "a lapsed hold cannot take what another cart now holds")
}

func commitIsForGood(h *holder) {
	hold := h.newHold("a", "b")
	h.must(h.hold, hold)
	h.must(h.commit, hold)
	h.left("b", 2, "a commit takes one and ends the hold")
	h.must(h.release, hold)
	h.left("a", 0, "a release after the commit gives nothing back")
	require.ErrorIs(h, h.try(h.hold, at(h.newHold("a"), 48*time.Hour)), h.refusal, "a commit does not lapse")
}

func repeatsChangeNothing(h *holder) {
	require.NoError(h, h.try(h.release, h.newHold("b")), "releasing an unknown hold is no error")
	h.left("b", 3, "releasing an unknown hold gives nothing")

	hold := h.newHold("a", "b")
	for _, step := range []struct {
		name string
		call holdCall
		left int
	}{
		{"hold", h.hold, 2}, {"release", h.release, 3}, {"hold after its release", h.hold, 2},
		{"commit", h.commit, 2}, {"hold after its commit", h.hold, 2}, {"commit", h.commit, 2},
	} {
		for range 2 {
			require.NoError(h, h.try(step.call, hold), "a repeated %s", step.name)
		}
		h.left("b", step.left, "after a repeated "+step.name)
	}
}

func holdsOfTenantsAreApart(h *holder) {
	h.supply(otherTenant, "a", 1)
	ours := h.newHold("a")
	theirs := ours
	theirs.Tenant = otherTenant
	h.must(h.hold, ours)
	h.must(h.release, theirs)
	h.left("a", 0, "another tenant cannot release the hold")
	h.must(h.release, ours)
	h.must(h.hold, theirs)
	h.left("a", 1, "another tenant's hold does not count")
	h.must(h.commit, theirs)
	h.left("a", 1, "another tenant's commit does not count")
}

func raceForTheLast(h *holder) {
	for round := range 3 {
		scarce := fmt.Sprint("scarce-", round)
		h.supply(cart.DefaultTenant, "plenty", 10*racers)
		h.supply(cart.DefaultTenant, scarce, 3)
		holds := make([]cart.Hold, racers)
		for i := range holds {
			holds[i] = h.newHold([]string{"plenty", scarce}[i%2:]...)
		}
		won, err := winners(race(racers, func(i int) error {
			if err := h.try(h.hold, holds[i]); err != nil {
				return err
			}
			if err := h.try(h.commit, holds[i]); err != nil {
				return errors.New("committing a live hold: " + err.Error())
			}
			return nil
		}), h.refusal)
		require.NoError(h, err)
		require.Equal(h, 3, won, "carts that got one of three")
		h.left(scarce, 0, "all three are taken")
	}
}

func raceOfRepeats(h *holder) {
	hold := h.newHold("b")
	for _, call := range []holdCall{h.hold, h.commit} {
		require.NoError(h, errors.Join(race(racers, func(int) error { return h.try(call, hold) })...))
		h.left("b", 2, "the same call, made many times at once, counts once")
	}
}

func holdJoinsTheTransaction(h *holder) {
	hold := h.newHold("a")
	rollBack := func(call holdCall) {
		require.ErrorIs(h, h.try(func(ctx context.Context, hold cart.Hold) error {
			// A port that waits for the connection that this transaction has would wait for ever.
			ctx, cancel := context.WithTimeout(ctx, 10*time.Second)
			defer cancel()
			if err := call(ctx, hold); err != nil {
				return err
			}
			return errRollBack
		}, hold), errRollBack)
	}
	rollBack(h.hold)
	h.left("a", 1, "the hold was rolled back")
	h.must(h.hold, hold)
	rollBack(h.release)
	h.left("a", 0, "the release was rolled back")
	rollBack(h.commit)
	h.must(h.release, hold)
	h.left("a", 1, "the commit was rolled back")
}

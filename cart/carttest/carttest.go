// Package carttest helps a host test its own side of the cart.
//
// Its conformance suites check an implementation against what [cart.Service] relies on, races included:
// [TestInventory] and [TestCouponUses] for the ports that hold things, [TestPorts] for those that only answer,
// and [TestStore]. Call them from a test of your own, with -race. [Catalog] and [Clock] stand in for the real
// ones in unit tests.
package carttest

import (
	"context"
	"errors"
	"slices"
	"sync"
	"time"

	"github.com/cartwright/cartwright/cart"
)

// Catalog returns a catalog of these variants, the same for every tenant.
func Catalog(variants ...cart.Variant) cart.Catalog {
	return cart.CatalogFunc(func(_ context.Context, req cart.CatalogRequest) ([]cart.Variant, error) {
		return slices.DeleteFunc(slices.Clone(variants), func(v cart.Variant) bool {
			return !slices.Contains(req.VariantIDs, v.ID)
		}), nil
	})
}

// Clock is a clock that moves only when told to. Pass its Now method as [cart.Config.Now]. The zero value
// stands at noon UTC on 1 January 2030. It is safe for concurrent use.
type Clock struct {
	mu  sync.Mutex
	now time.Time
}

// Now returns the clock's time.
func (c *Clock) Now() time.Time {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.current()
}

// Advance moves the clock on.
func (c *Clock) Advance(d time.Duration) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.now = c.current().Add(d)
}

// Set moves the clock to a time.
func (c *Clock) Set(now time.Time) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.now = now
}

func (c *Clock) current() time.Time {
	if c.now.IsZero() {
		return start()
	}
	return c.now
}

func start() time.Time { return time.Date(2030, time.January, 1, 12, 0, 0, 0, time.UTC) }

const (
	otherTenant = "carttest-other"
	// awkwardText breaks an implementation that puts ids into SQL, patterns or paths unescaped.
	awkwardText = `o'neil "?" $1 %_\ /é🛒`
	racers      = 12
)

var errRollBack = errors.New("carttest: roll back")

// race runs fn n times at once, and returns each call's error.
func race(n int, fn func(i int) error) []error {
	errs := make([]error, n)
	gate := make(chan struct{})
	var running sync.WaitGroup
	for i := range n {
		running.Go(func() {
			<-gate
			errs[i] = fn(i)
		})
	}
	close(gate)
	running.Wait()
	return errs
}

// winners counts the calls that succeeded, and joins the errors that are not the expected refusal.
func winners(errs []error, refusal cart.Code) (won int, unexpected error) {
	for _, err := range errs {
		if err == nil {
			won++
		} else if !errors.Is(err, refusal) {
			unexpected = errors.Join(unexpected, err)
		}
	}
	return won, unexpected
}

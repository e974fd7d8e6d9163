// Package analytics reports on a shop's carts: the funnel, abandonment, removed variants, coupons, gifts and
// one customer's activity, for a whole tenant or for one vendor.
//
// Make [Reports] with [New] and ask it with a [Query]. An answer counts every committed event at once, whether
// or not package jobs has rolled it up, and writes nothing. Errors are of type [*cart.Error].
package analytics

import (
	"cmp"
	"context"
	"time"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/cart/internal/check"
)

// Config configures [Reports]. Only Store is required.
type Config struct {
	// Store is the one in which the service saves its carts.
	Store Store
	// MaxBuckets is the most hours or days that a [Funnel] may span. Zero is 10,000.
	MaxBuckets int
	// Now is the clock. Nil is [time.Now].
	Now func() time.Time
}

// Reports answers queries. It is safe for concurrent use.
type Reports struct {
	config Config
}

// New returns reports over a store.
func New(config Config) (*Reports, error) {
	if config.Store == nil {
		return nil, cart.Invalid("Store", "is required")
	}
	if err := check.NotNegative("MaxBuckets", config.MaxBuckets); err != nil {
		return nil, err
	}
	config.MaxBuckets = cmp.Or(config.MaxBuckets, 10_000)
	if config.Now == nil {
		config.Now = time.Now
	}
	return &Reports{config: config}, nil
}

// tally completes and checks the request's query, and asks the store.
func (r *Reports) tally(ctx context.Context, req Request) (Query, Tally, error) {
	req.Query = req.withDefaults(r.config.Now())
	err := req.validate()
	if err == nil && req.ByBucket {
		err = req.checkBuckets(r.config.MaxBuckets)
	}
	if err != nil {
		return Query{}, Tally{}, err
	}
	tally, err := r.config.Store.TallyEvents(ctx, req)
	if err != nil {
		return Query{}, Tally{}, cart.AsError(err)
	}
	return req.Query, tally, nil
}

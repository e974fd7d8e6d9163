package jobs_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/cart/internal/testkit"
	"github.com/cartwright/cartwright/cart/jobs"
	"github.com/cartwright/cartwright/storage/storagetest"
)

const day = 24 * time.Hour

type rig struct {
	t     *testing.T
	db    *storagetest.DB
	svc   *cart.Service
	clock testkit.Clock
	log   testkit.Log
}

func newRig(t *testing.T, db *storagetest.DB) *rig {
	r := &rig{t: t, db: db}
	r.svc = testkit.Service(t, cart.Config{Store: db.Store, Now: r.clock.Now})
	return r
}

func (r *rig) complete(config jobs.Config) jobs.Config {
	config.Service, config.Store, config.Now, config.Logger = r.svc, r.db.Store, r.clock.Now, r.log.Logger()
	return config
}

func (r *rig) runner(config jobs.Config) *jobs.Runner {
	runner, err := jobs.New(r.complete(config))
	require.NoError(r.t, err)
	return runner
}

// run runs a job with the default settings, and returns what it handled.
func (r *rig) run(name jobs.Name) int {
	r.t.Helper()
	handled, err := r.runner(jobs.Config{}).RunOnce(r.t.Context(), name)
	require.NoError(r.t, err)
	return handled
}

func TestCartsAreSweptAndPurgedOnceTheirDefaultTimeHasPassed(t *testing.T) {
	storagetest.Each(t, func(t *testing.T, db *storagetest.DB) {
		ctx, r := t.Context(), newRig(t, db)
		kept := testkit.Add(ctx, t, r.svc, cart.Shopper{}, "acme/mug")
		require.NoError(t, r.svc.Discard(ctx, testkit.Add(ctx, t, r.svc, cart.Shopper{}, "acme/mug").CartID))
		_, err := r.svc.ForTenant("other").Current(ctx, cart.Shopper{})
		require.NoError(t, err)

		for _, step := range []struct {
			name  jobs.Name
			after time.Duration
			carts int
		}{{jobs.AbandonSweep, day, 2}, {jobs.PurgeEmpty, 7 * day, 1}, {jobs.PurgeDiscarded, 90 * day, 1}} {
			r.clock.Advance(testkit.Monday().Add(step.after).Sub(r.clock.Now()))
			assert.Zero(t, r.run(step.name), step.name)
			r.clock.Advance(time.Millisecond)
			assert.Equal(t, step.carts, r.run(step.name), step.name)
			assert.Zero(t, r.run(step.name), step.name)
		}
		left, err := r.svc.ListCarts(ctx, cart.Filter{})
		require.NoError(t, err)
		require.Len(t, left.Items, 1)
		assert.Equal(t, kept.CartID, left.Items[0].CartID)
		assert.Equal(t, cart.StatusAbandoned, left.Items[0].Status)
	})
}

func TestSweepFollowsItsSettings(t *testing.T) {
	r := newRig(t, storagetest.SQLite(t))
	for range 3 {
		testkit.Add(t.Context(), t, r.svc, cart.Shopper{}, "acme/mug")
	}
	r.clock.Advance(time.Minute)
	swept, err := r.runner(jobs.Config{AbandonAfter: time.Second, SweepLimit: 2}).RunOnce(t.Context(), jobs.AbandonSweep)
	require.NoError(t, err)
	assert.Equal(t, 2, swept)
	assert.Contains(t, r.log.String(), "job=cart-abandon-sweep handled=2")
}

func TestBadSettingsAreRefusedByName(t *testing.T) {
	r := newRig(t, storagetest.SQLite(t))
	for path, configs := range map[string][]jobs.Config{
		"AbandonAfter":       {{AbandonAfter: -1}},
		"SweepInterval":      {{SweepInterval: -1}},
		"RawRetentionMonths": {{RawRetentionMonths: -1}, {RawRetentionMonths: 1 << 30}},
		"PurgeDiscardedCron": {{PurgeDiscardedCron: "weekly"}, {PurgeDiscardedCron: "TZ=UTC"}, {PurgeDiscardedCron: "0 0 30 2 *"}, {PurgeDiscardedCron: " "}},
		"HourlyRollupCron":   {{HourlyRollupCron: "61 * * * *"}, {HourlyRollupCron: ", * * * *"}, {HourlyRollupCron: "* , * * *"}},
	} {
		for _, config := range configs {
			_, err := jobs.New(r.complete(config))
			testkit.RequireInvalid(t, err, path)
		}
	}
	_, err := jobs.New(jobs.Config{Store: r.db.Store})
	testkit.RequireInvalid(t, err, "Service")
	_, err = r.runner(jobs.Config{}).RunOnce(t.Context(), "cart-sweep")
	testkit.RequireInvalid(t, err, "name")
	assert.ErrorContains(t, err, "cart-abandon-sweep")
}

package jobs_test

import (
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/cart/internal/testkit"
	"github.com/cartwright/cartwright/cart/jobs"
	"github.com/cartwright/cartwright/storage/connect"
	"github.com/cartwright/cartwright/storage/storagetest"
)

// start runs a replica, which reports each good run of a job that takes turns.
func (r *rig) start(ran chan<- jobs.Name) (stop func()) {
	observe := func(result jobs.Result) {
		if result.Name != jobs.AnalyticsRecord && result.Err == nil {
			ran <- result.Name
		}
	}
	return testkit.Start(r.t, r.runner(jobs.Config{Observe: observe}).Run)
}

func (r *rig) expect(ran <-chan jobs.Name, names ...jobs.Name) {
	r.t.Helper()
	require.ElementsMatch(r.t, names, testkit.Receive(r.t, ran, len(names)))
}

func allTakingTurns() []jobs.Name {
	return []jobs.Name{jobs.AbandonSweep, jobs.PurgeDiscarded, jobs.PurgeEmpty, jobs.HourlyRollup, jobs.DailyRollup, jobs.PartitionMaint}
}

func TestReplicasRunEachTurnOnceOnAPoolOfTwo(t *testing.T) {
	storagetest.Each(t, func(t *testing.T, db *storagetest.DB) {
		r, ran := newRig(t, storagetest.Open(t, db.URL, connect.WithPoolSize(2))), make(chan jobs.Name, 100)
		stops := []func(){r.start(ran), r.start(ran)}
		r.expect(ran, allTakingTurns()...)

		r.clock.Advance(5 * time.Minute)
		r.expect(ran, jobs.HourlyRollup)
		r.clock.Advance(25 * time.Minute)
		r.expect(ran, jobs.AbandonSweep, jobs.DailyRollup)
		r.clock.Advance(90 * time.Minute)
		r.expect(ran, jobs.AbandonSweep, jobs.PurgeEmpty, jobs.HourlyRollup, jobs.PartitionMaint)

		for _, stop := range stops {
			stop()
		}
		assert.Empty(t, ran)
		assert.NotContains(t, r.log.String(), "ERROR")
	})
}

func TestARestartMakesUpMissedTurnsAndNoOthers(t *testing.T) {
	r, ran := newRig(t, storagetest.SQLite(t)), make(chan jobs.Name, 100)
	restart := func(downtime time.Duration, want ...jobs.Name) {
		r.clock.Advance(downtime)
		stop := r.start(ran)
		r.expect(ran, want...)
		stop()
		require.Empty(t, ran)
	}
	restart(0, allTakingTurns()...)
	restart(6*day+2*time.Hour, jobs.AbandonSweep, jobs.PurgeEmpty, jobs.HourlyRollup, jobs.DailyRollup, jobs.PartitionMaint)
	restart(time.Hour, jobs.AbandonSweep, jobs.PurgeEmpty, jobs.HourlyRollup, jobs.PurgeDiscarded) // Sunday, 03:00.
	restart(-300*day, allTakingTurns()...)                                                         // The clock was wrong.
}

func TestAFailedRunIsLoggedAndTriedAgainAfterAMinute(t *testing.T) {
	r, ran := newRig(t, storagetest.SQLite(t)), make(chan jobs.Name, 100)
	rename := func(from, to string) {
		_, err := r.db.Exec("ALTER TABLE " + from + " RENAME TO " + to)
		require.NoError(t, err)
	}
	rename("cart_rollup_activity", "away")
	r.start(ran)
	r.expect(ran, allTakingTurns()[:5]...)
	require.Eventually(t, func() bool {
		return strings.Contains(r.log.String(), `msg="a job failed" job=cart-analytics-partition-maint`)
	}, testkit.Patience, time.Millisecond)

	rename("away", "cart_rollup_activity")
	r.clock.Advance(time.Minute)
	r.expect(ran, jobs.PartitionMaint)
}

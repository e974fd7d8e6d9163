// Package jobs is the upkeep that a cart service needs: abandoning idle carts, purging old ones, rolling up
// analytics and dropping old events, over all tenants.
//
// Make a [Runner] with [New]. [Runner.Run] keeps every job on its schedule until its context ends, and
// [Runner.RunOnce] runs one job now. Both are safe on several replicas at once.
package jobs

import (
	"context"
	"log/slog"
	"slices"
	"time"

	"github.com/robfig/cron/v3"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/cart/events"
	"github.com/cartwright/cartwright/cart/internal/worker"
)

// Name names a job.
type Name string

// The jobs.
const (
	// AbandonSweep marks idle carts abandoned.
	AbandonSweep Name = "cart-abandon-sweep"
	// PurgeDiscarded deletes carts that were discarded long ago.
	PurgeDiscarded Name = "cart-purge-discarded"
	// PurgeEmpty deletes idle guest carts that have no lines.
	PurgeEmpty Name = "cart-purge-empty"
	// AnalyticsRecord moves events from the queue into the log. The write path is what records them, and
	// they count from the moment they commit.
	AnalyticsRecord Name = "cart-analytics-record"
	// HourlyRollup and DailyRollup each bring both rollups up to date, so that the two never disagree.
	HourlyRollup Name = "cart-analytics-hourly-rollup"
	DailyRollup  Name = "cart-analytics-daily-rollup"
	// PartitionMaint creates the coming months' partitions and drops raw events past retention.
	PartitionMaint Name = "cart-analytics-partition-maint"
)

// Names returns the name of every job.
func Names() []Name {
	return []Name{AbandonSweep, PurgeDiscarded, PurgeEmpty, AnalyticsRecord, HourlyRollup, DailyRollup, PartitionMaint}
}

// Result describes one run of a job.
type Result struct {
	Name Name
	// Handled counts the carts or events that the run changed, moved, counted or dropped.
	Handled int
	Took    time.Duration
	Err     error
}

// Runner runs the jobs. It is safe for concurrent use.
type Runner struct {
	config Config
	jobs   []job
}

type job struct {
	name     Name
	schedule cron.Schedule
	work     func(context.Context) (int, error)
}

// New returns a runner, or an error that names the bad setting. It starts nothing and does not touch the store.
func New(config Config) (*Runner, error) {
	if err := config.validate(); err != nil {
		return nil, err
	}
	c := config.withDefaults()
	var crons cronParser
	jobs := []job{
		{AbandonSweep, interval(c.SweepInterval), c.sweep},
		{PurgeDiscarded, crons.parse("PurgeDiscardedCron", c.PurgeDiscardedCron), c.purgeDiscarded},
		{PurgeEmpty, crons.parse("PurgeEmptyCron", c.PurgeEmptyCron), c.purgeEmpty},
		{AnalyticsRecord, interval(c.RecordInterval), c.Store.PublishEvents},
		{HourlyRollup, crons.parse("HourlyRollupCron", c.HourlyRollupCron), c.Store.RollUpEvents},
		{DailyRollup, crons.parse("DailyRollupCron", c.DailyRollupCron), c.Store.RollUpEvents},
		{PartitionMaint, crons.parse("PartitionMaintCron", c.PartitionMaintCron), c.retain},
	}
	if crons.err != nil {
		return nil, crons.err
	}
	return &Runner{config: c, jobs: jobs}, nil
}

// RunOnce runs a job now, whatever its schedule and other replicas are doing, and returns how many carts or
// events it handled. It leaves the schedule as it is.
func (r *Runner) RunOnce(ctx context.Context, name Name) (int, error) {
	index := slices.IndexFunc(r.jobs, func(j job) bool { return j.name == name })
	if index < 0 {
		return 0, cart.Invalid("name", "is %q, which is none of %v", name, Names())
	}
	result := r.run(ctx, r.jobs[index])
	return result.Handled, result.Err
}

func (r *Runner) run(ctx context.Context, j job) Result {
	result, started := Result{Name: j.name}, time.Now()
	result.Err = worker.Safely(func() (err error) {
		result.Handled, err = j.work(ctx)
		return err
	})
	result.Took = time.Since(started)
	if result.Err == nil {
		r.config.Logger.Log(ctx, result.level(), "a job ran", "job", j.name, "handled", result.Handled, "took", result.Took)
	}
	if r.config.Observe != nil {
		r.config.Observe(result)
	}
	return result
}

func (r Result) level() slog.Level {
	if r.Handled == 0 || r.Name == AnalyticsRecord {
		return slog.LevelDebug
	}
	return slog.LevelInfo
}

func (c Config) sweep(ctx context.Context) (int, error) {
	return c.Service.AbandonIdle(ctx, c.AbandonAfter, c.SweepLimit)
}

func (c Config) purgeDiscarded(ctx context.Context) (int, error) {
	return c.Service.PurgeDiscarded(ctx, c.PurgeDiscardedAfter)
}

func (c Config) purgeEmpty(ctx context.Context) (int, error) {
	return c.Service.PurgeEmpty(ctx, c.PurgeEmptyAfter)
}

func (c Config) retain(ctx context.Context) (int, error) {
	now := c.Now().UTC()
	return c.Store.RetainEvents(ctx, events.Retention{
		Now:       now,
		Before:    time.Date(now.Year(), now.Month()-time.Month(c.RawRetentionMonths), 1, 0, 0, 0, 0, time.UTC),
		SeenSince: now.Add(-c.ForgetSubscribersAfter),
	})
}

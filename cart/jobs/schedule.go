package jobs

import (
	"context"
	"errors"
	"strings"
	"sync"
	"time"

	"github.com/robfig/cron/v3"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/cart/internal/worker"
	"github.com/cartwright/cartwright/cart/lease"
)

const (
	// tick bounds a sleep, so that a clock that jumps, as after a suspend, is noticed.
	tick = time.Second
	// retryAfter is the longest wait after a failed run.
	retryAfter = time.Minute
	// maxSkew is how far in the future a last run may lie before it is taken for the work of a wrong clock.
	maxSkew = time.Hour
)

// Run keeps every job on its schedule until ctx ends, waits for the runs in progress to stop, and returns nil.
//
// One replica runs each turn. A job that has never run, or that missed its turn while nothing was running,
// runs at once. A run that fails is logged and tried again within a minute.
func (r *Runner) Run(ctx context.Context) error {
	var running sync.WaitGroup
	for _, j := range r.jobs {
		running.Go(func() { r.keepOnSchedule(ctx, j) })
	}
	running.Wait()
	return nil
}

func (r *Runner) keepOnSchedule(ctx context.Context, j job) {
	var due time.Time
	for ctx.Err() == nil {
		now := r.now()
		if now.Before(due) {
			worker.Sleep(ctx, min(tick, due.Sub(now)))
			continue
		}
		var err error
		if due, err = r.takeTurn(ctx, j); err != nil && ctx.Err() == nil {
			r.config.Logger.ErrorContext(ctx, "a job failed", "job", j.name, "error", err)
			now = r.now()
			due = now.Add(min(retryAfter, j.schedule.Next(now).Sub(now)))
		}
	}
}

// takeTurn runs the job unless another replica has, and returns when to look again.
func (r *Runner) takeTurn(ctx context.Context, j job) (time.Time, error) {
	now := r.now()
	if j.name == AnalyticsRecord { // It is so frequent that a lease would be all that an idle shop writes.
		return j.schedule.Next(now), r.run(ctx, j).Err
	}
	due := now.Add(tick)
	w := worker.Worker{Store: r.config.Store, Kind: lease.Job, Name: string(j.name), TTL: worker.DefaultTTL, Now: r.now}
	err := w.Hold(ctx, lease.Progress{}, func(ctx context.Context, turn *worker.Turn) error {
		last := turn.Progress().Since
		if due = j.schedule.Next(last); !last.IsZero() && now.Before(due) && last.Sub(now) < maxSkew {
			return nil
		}
		if err := r.run(ctx, j).Err; err != nil {
			return err
		}
		turn.Advance(lease.Progress{Since: now})
		due = j.schedule.Next(now)
		return nil
	})
	return due, err
}

func (r *Runner) now() time.Time { return r.config.Now().UTC() }

// interval is a schedule with a fixed gap. Unlike [cron.Every], it does not round to seconds.
type interval time.Duration

func (i interval) Next(after time.Time) time.Time { return after.Add(time.Duration(i)) }

// cronParser parses schedules and keeps the first error.
type cronParser struct{ err error }

func (p *cronParser) parse(path, spec string) cron.Schedule {
	schedule, err := parseCron(strings.TrimSpace(spec))
	if err != nil && p.err == nil {
		p.err = cart.Invalid(path, "is %q, which is not a cron schedule: %v", spec, err)
	}
	return schedule
}

func parseCron(spec string) (cron.Schedule, error) {
	if strings.Contains(spec, "TZ=") && !strings.Contains(spec, " ") { // The library panics on this.
		return nil, errors.New("it has only a time zone")
	}
	const fields = cron.SecondOptional | cron.Minute | cron.Hour | cron.Dom | cron.Month | cron.Dow | cron.Descriptor
	schedule, err := cron.NewParser(fields).Parse(spec)
	if err == nil && schedule.Next(time.Unix(0, 0).UTC()).IsZero() {
		return nil, errors.New("that day never comes")
	}
	return schedule, err
}

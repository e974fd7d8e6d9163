package jobs

import (
	"cmp"
	"context"
	"log/slog"
	"time"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/cart/events"
	"github.com/cartwright/cartwright/cart/internal/check"
	"github.com/cartwright/cartwright/cart/lease"
)

const (
	day                = 24 * time.Hour
	maxRetentionMonths = 1200
)

// Store is the upkeep of events. Package storage implements it. Each method is safe to call from several
// replicas at once, works in short transactions, and returns how many events it handled.
type Store interface {
	lease.Store
	// PublishEvents moves the committed events into the log. With none waiting it writes nothing.
	PublishEvents(ctx context.Context) (int, error)
	// RollUpEvents publishes, then adds every event that is not yet counted to the hourly and daily rollups.
	RollUpEvents(ctx context.Context) (int, error)
	// RetainEvents prepares the log for the coming months and drops the events that are past retention.
	RetainEvents(ctx context.Context, retention events.Retention) (int, error)
}

// Config configures a [Runner]. Only Service and Store are required.
//
// A cron schedule has five fields, or six with seconds first, and is in UTC unless it starts with
// CRON_TZ=Zone. Descriptors such as @daily and "@every 10m" work too.
type Config struct {
	Service *cart.Service
	// Store is the one in which the service saves its carts.
	Store Store

	// AbandonAfter is how long a cart is idle before it is abandoned. Zero is 24 hours.
	AbandonAfter time.Duration
	// SweepInterval is the time between sweeps. Zero is 15 minutes.
	SweepInterval time.Duration
	// SweepLimit is the most carts that one sweep abandons. Zero is 50,000.
	SweepLimit int

	// PurgeDiscardedAfter is how long a discarded cart is kept. Zero is 90 days.
	PurgeDiscardedAfter time.Duration
	// PurgeDiscardedCron is "0 3 * * 0" if empty.
	PurgeDiscardedCron string
	// PurgeEmptyAfter is how long an idle guest cart with no lines is kept. Zero is 7 days.
	PurgeEmptyAfter time.Duration
	// PurgeEmptyCron is "45 * * * *" if empty.
	PurgeEmptyCron string

	// RecordInterval is how often queued events are moved into the log. Zero is 5 seconds.
	RecordInterval time.Duration
	// HourlyRollupCron is "5 * * * *" if empty, and DailyRollupCron "30 0 * * *".
	HourlyRollupCron, DailyRollupCron string
	// PartitionMaintCron is "0 2 * * *" if empty.
	PartitionMaintCron string
	// RawRetentionMonths is how many whole months of raw events are kept before the current one. Zero is 3.
	RawRetentionMonths int
	// ForgetSubscribersAfter is how long a subscriber that no longer runs holds back retention. Zero is 30 days.
	ForgetSubscribersAfter time.Duration

	// Observe is called after each run, possibly from several goroutines at once.
	Observe func(Result)
	// Now is the clock. Nil is [time.Now].
	Now func() time.Time
	// Logger gets the runs that did something or failed. Nil is [slog.Default].
	Logger *slog.Logger
}

func (c Config) validate() error {
	switch {
	case c.Service == nil:
		return cart.Invalid("Service", "is required")
	case c.Store == nil:
		return cart.Invalid("Store", "is required")
	case c.RawRetentionMonths < 0 || c.RawRetentionMonths > maxRetentionMonths:
		return cart.Invalid("RawRetentionMonths", "must be from 1 to %d", maxRetentionMonths)
	}
	return cmp.Or(
		check.NotNegative("AbandonAfter", c.AbandonAfter),
		check.NotNegative("SweepInterval", c.SweepInterval),
		check.NotNegative("SweepLimit", c.SweepLimit),
		check.NotNegative("PurgeDiscardedAfter", c.PurgeDiscardedAfter),
		check.NotNegative("PurgeEmptyAfter", c.PurgeEmptyAfter),
		check.NotNegative("RecordInterval", c.RecordInterval),
		check.NotNegative("ForgetSubscribersAfter", c.ForgetSubscribersAfter),
	)
}

func (c Config) withDefaults() Config {
	c.AbandonAfter = cmp.Or(c.AbandonAfter, day)
	c.SweepInterval = cmp.Or(c.SweepInterval, 15*time.Minute)
	c.SweepLimit = cmp.Or(c.SweepLimit, 50_000)
	c.PurgeDiscardedAfter = cmp.Or(c.PurgeDiscardedAfter, 90*day)
	c.PurgeDiscardedCron = cmp.Or(c.PurgeDiscardedCron, "0 3 * * 0")
	c.PurgeEmptyAfter = cmp.Or(c.PurgeEmptyAfter, 7*day)
	c.PurgeEmptyCron = cmp.Or(c.PurgeEmptyCron, "45 * * * *")
	c.RecordInterval = cmp.Or(c.RecordInterval, 5*time.Second)
	c.HourlyRollupCron = cmp.Or(c.HourlyRollupCron, "5 * * * *")
	c.DailyRollupCron = cmp.Or(c.DailyRollupCron, "30 0 * * *")
	c.PartitionMaintCron = cmp.Or(c.PartitionMaintCron, "0 2 * * *")
	c.RawRetentionMonths = cmp.Or(c.RawRetentionMonths, 3)
	c.ForgetSubscribersAfter = cmp.Or(c.ForgetSubscribersAfter, 30*day)
	c.Logger = cmp.Or(c.Logger, slog.Default())
	if c.Now == nil {
		c.Now = time.Now
	}
	return c
}

package main

import (
	"context"
	"log/slog"
	"time"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/cart/events"
	"github.com/cartwright/cartwright/cart/jobs"
	"github.com/cartwright/cartwright/httpapi"
	"github.com/cartwright/cartwright/httpapi/auth"
	"github.com/cartwright/cartwright/httpapi/webhook"
	"github.com/cartwright/cartwright/ports"
	"github.com/cartwright/cartwright/storage/connect"
)

// backend is an open database and the shop in it.
type backend struct {
	db     *connect.DB
	shop   *ports.Shop
	logger *slog.Logger
}

// withBackend opens the database for the length of use.
func (c *common) withBackend(ctx context.Context, use func(backend) error) error {
	db, err := connect.Open(ctx, c.DatabaseURL, connect.WithPoolSize(int(c.PoolSize)))
	if err != nil {
		return badFlag("database-url", "%w", err)
	}
	defer func() { _ = db.Close() }() // every commit is on disk already
	return use(backend{db: db, shop: ports.NewShop(db.Store), logger: c.newLogger()})
}

// withMigrated is withBackend on a schema that is up to date.
func (c *common) withMigrated(ctx context.Context, use func(backend) error) error {
	return c.withBackend(ctx, func(b backend) error {
		if err := b.db.Store.Migrate(ctx); err != nil {
			return err
		}
		return use(b)
	})
}

func (b backend) newService(settings cartSettings, limits limitSettings) (*cart.Service, error) {
	config := b.shop.Config()
	config.Logger = b.logger
	config.ReservationTTL = time.Duration(settings.ReservationTTL)
	config.ReviveAbandoned = settings.ReviveAbandoned
	config.Limits = cart.Limits{
		Lines:           int(limits.MaxLines),
		LineQuantity:    int64(limits.MaxLineQuantity),
		Coupons:         int(limits.MaxCoupons),
		BatchOperations: int(limits.MaxBatchOperations),
		OptionsBytes:    int(limits.MaxOptionsBytes),
		OptionsDepth:    int(limits.MaxOptionsDepth),
		NotesLength:     int(limits.MaxNotesLength),
	}
	service, err := cart.New(config)
	return service, blame(err, map[string]string{"ReservationTTL": "reservation-ttl", "Limits.LineQuantity": "max-line-quantity"})
}

// newRunner takes a nil observe.
func (s jobSettings) newRunner(b backend, service *cart.Service, observe func(jobs.Result)) (*jobs.Runner, error) {
	runner, err := jobs.New(jobs.Config{
		Service: service, Store: b.db.Store, Logger: b.logger, Observe: observe,
		AbandonAfter:        time.Duration(s.AbandonAfter),
		SweepInterval:       time.Duration(s.SweepInterval),
		PurgeDiscardedAfter: time.Duration(s.PurgeDiscardedAfter),
		PurgeDiscardedCron:  s.PurgeDiscardedCron,
		PurgeEmptyAfter:     time.Duration(s.PurgeEmptyAfter),
		RawRetentionMonths:  int(s.RawRetentionMonths),
	})
	return runner, blame(err, map[string]string{
		"SweepInterval": "abandon-sweep-interval-ms", "PurgeDiscardedCron": "purge-discarded-cron",
		"RawRetentionMonths": "analytics-raw-retention-months",
	})
}

func (s authSettings) newAuthenticator() (*auth.Authenticator, error) {
	authenticator, err := auth.New(auth.Config{
		Secret: s.JWT.Secret, Issuer: s.JWT.Issuer, Audience: s.JWT.Audience, JWKSURL: s.JWKSURL,
		BetterAuthURL: s.BetterAuthURL, SessionCacheTTL: time.Duration(s.SessionCacheTTL),
	})
	return authenticator, blame(err, map[string]string{"Secret": "jwt-secret", "JWKSURL": "jwks-url", "BetterAuthURL": "better-auth-url"})
}

// newSubscriber returns nil if no webhook is set.
func (s webhookSettings) newSubscriber() (*events.Subscriber, error) {
	if s.URL == "" {
		return nil, nil
	}
	config := webhook.Config{URL: s.URL, Secret: s.Secret}
	for _, name := range s.Events {
		config.Types = append(config.Types, cart.EventType(name))
	}
	subscriber, err := webhook.New(config)
	return &subscriber, blame(err, map[string]string{"URL": "webhook-url", "Secret": "webhook-secret", "Types": "webhook-events"})
}

// apiConfig returns the part of the handler's configuration that comes from settings.
func (s httpSettings) apiConfig(limits limitSettings) httpapi.Config {
	config := httpapi.Config{
		CheckoutRequiresLogin: s.CheckoutRequiresLogin,
		RateLimit:             int(s.RateLimit),
		TrustedProxies:        s.TrustedProxies,
		CORSOrigins:           s.CORSOrigins,
		MaxInFlight:           int(s.MaxInFlight),
		RequestTimeout:        time.Duration(s.RequestTimeout),
		ImportTimeout:         time.Duration(s.ImportTimeout),
		MaxBodyBytes:          int64(limits.MaxBodyBytes),
		MaxImportBytes:        int64(limits.MaxImportBytes),
	}
	if s.RateLimit > 0 {
		config.CouponGuessLimit = int(s.CouponGuessLimit)
	}
	return config
}

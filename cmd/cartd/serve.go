package main

import (
	"context"
	"net/http"
	"os"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/cart/analytics"
	"github.com/cartwright/cartwright/cart/events"
	"github.com/cartwright/cartwright/cmd/cartd/internal/demo"
	"github.com/cartwright/cartwright/httpapi"
	"github.com/cartwright/cartwright/httpapi/auth"
	"github.com/cartwright/cartwright/httpapi/metrics"
)

type serveCommand struct {
	Demo    bool            `help:"Fill an empty database with a sample shop and a made-up history, and print links and requests to try. Loopback only."`
	HTTP    httpSettings    `embed:"" group:"Server"`
	Auth    authSettings    `embed:"" group:"Authentication"`
	Cart    cartSettings    `embed:"" group:"Carts"`
	Jobs    jobSettings     `embed:"" group:"Jobs"`
	Webhook webhookSettings `embed:"" group:"Webhook"`
	Compat  compatSettings  `embed:"" group:"Other cart APIs"`
	Limits  limitSettings   `embed:"" group:"Limits"`
}

// app is the parts of a server, built but not started.
type app struct {
	backend
	authenticator *auth.Authenticator
	service       *cart.Service
	server        *server
}

// Run checks every setting before it migrates, so that a bad one leaves the database as it was.
func (c *serveCommand) Run(ctx context.Context, common *common) error {
	ctx, stop := untilSignal(ctx)
	defer stop()

	if c.Demo {
		if err := c.adaptToDemo(); err != nil {
			return err
		}
	}
	authenticator, err := c.Auth.newAuthenticator()
	if err != nil {
		return err
	}
	webhook, err := c.Webhook.newSubscriber()
	if err != nil {
		return err
	}
	return common.withBackend(ctx, func(b backend) error {
		a := &app{backend: b, authenticator: authenticator, server: &server{settings: c.HTTP, logger: b.logger}}
		defer a.server.close()
		if err := c.build(a, webhook); err != nil {
			return err
		}
		if err := b.db.Store.Migrate(ctx); err != nil {
			return err
		}
		if c.Demo {
			if err := c.startDemo(ctx, a); err != nil {
				return err
			}
		}
		return a.server.run(ctx)
	})
}

func (c *serveCommand) build(a *app, webhook *events.Subscriber) (err error) {
	if a.service, err = a.newService(c.Cart, c.Limits); err != nil {
		return err
	}
	collector := metrics.New()
	runner, err := c.Jobs.newRunner(a.backend, a.service, collector.ObserveJob)
	if err != nil {
		return err
	}
	stream, err := events.New(events.Config{Store: a.db.Store, Logger: a.logger})
	if err != nil {
		return err
	}
	a.server.workers = append(a.server.workers, runner.Run)
	if webhook != nil {
		a.server.workers = append(a.server.workers, func(ctx context.Context) error { return stream.Subscribe(ctx, *webhook) })
	}

	api, err := c.newAPI(a, stream, collector)
	if err != nil {
		return err
	}
	site, err := a.withPages(api, c.Demo)
	if err != nil {
		return err
	}
	if err := a.server.listen("addr", c.HTTP.Addr, site); err != nil || c.HTTP.MetricsAddr == "" {
		return err
	}
	return a.server.listen("metrics-addr", c.HTTP.MetricsAddr, metricsPage(a.backend, collector))
}

func (c *serveCommand) newAPI(a *app, stream *events.Stream, collector *metrics.Collector) (http.Handler, error) {
	reports, err := analytics.New(analytics.Config{Store: a.db.Store, MaxBuckets: int(c.Limits.MaxAnalyticsBuckets)})
	if err != nil {
		return nil, err
	}
	config := c.HTTP.apiConfig(c.Limits)
	if config.Dialects, err = c.Compat.newDialects(c.HTTP.CheckoutRequiresLogin); err != nil {
		return nil, err
	}
	config.Service, config.Shop, config.Analytics, config.Events = a.service, a.shop, reports, stream
	config.Authenticator, config.Logger = a.authenticator, a.logger
	config.Ready = func(ctx context.Context) error {
		if a.server.draining.Load() {
			return errDraining
		}
		return a.db.Store.Ping(ctx)
	}
	if c.HTTP.MetricsAddr != "" {
		config.Observe = collector.Observe
	}
	api, err := httpapi.New(config)
	return api, blame(err, map[string]string{
		"CORSOrigins": "cors-origins", "TrustedProxies": "trusted-proxies", "MaxImportBytes": "max-import-bytes",
	})
}

func metricsPage(b backend, collector *metrics.Collector) http.Handler {
	registry := prometheus.NewRegistry()
	registry.MustRegister(
		collector,
		collectors.NewDBStatsCollector(b.db.DB.DB, "cart"),
		collectors.NewGoCollector(),
		collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}),
	)
	page := http.NewServeMux()
	page.Handle("GET /metrics", promhttp.HandlerFor(registry, promhttp.HandlerOpts{}))
	return page
}

// adaptToDemo keeps a server that prints an administrator's token off the network.
func (c *serveCommand) adaptToDemo() error {
	if !c.HTTP.Addr.isLoopback() {
		return badFlag("addr", "must be a loopback address with --demo, not %q", c.HTTP.Addr)
	}
	if c.HTTP.MetricsAddr != "" && !c.HTTP.MetricsAddr.isLoopback() {
		return badFlag("metrics-addr", "must be a loopback address with --demo, not %q", c.HTTP.MetricsAddr)
	}
	if c.Auth.JWT.Secret == "" {
		c.Auth.JWT.Secret = demo.NewSecret()
	}
	return nil
}

func (c *serveCommand) startDemo(ctx context.Context, a *app) error {
	if err := demo.Fill(ctx, a.db.Store, a.shop); err != nil {
		return err
	}
	if err := a.openDemoPages(ctx, os.Stdout); err != nil {
		return err
	}
	tour := demo.Tour{URL: a.server.url(), Service: a.service, Signer: a.authenticator, GuestCheckout: !c.HTTP.CheckoutRequiresLogin}
	return tour.Print(ctx, os.Stdout)
}

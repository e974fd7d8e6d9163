package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strings"
	"time"

	"golang.org/x/sync/errgroup"
)

type runCommand struct {
	URL      string        `default:"http://127.0.0.1:8080" help:"Where cartd listens. Start it with CART_RATE_LIMIT=0."`
	Tenant   string        `help:"The tenant that imported the shop file."`
	Journey  string        `default:"shop" enum:"shop,one-cart" help:"shop: each shopper fills carts of their own. one-cart: all add to the same cart."`
	Shoppers int           `default:"16" help:"Shoppers, each with one request in flight."`
	Warmup   time.Duration `default:"2s" help:"How long to run before measuring."`
	Duration time.Duration `default:"10s" help:"How long to measure."`
	shopSize `embed:""`
}

// Run drives the journey, and stops at the first wrong answer.
func (c runCommand) Run(ctx context.Context, out io.Writer) error {
	if c.Shoppers < 1 || c.Duration <= 0 || c.Warmup < 0 {
		return errors.New("--shoppers and --duration must be positive, and --warmup not negative")
	}
	if err := c.check(); err != nil {
		return err
	}
	transport := &http.Transport{MaxIdleConnsPerHost: c.Shoppers, DisableCompression: true}
	defer transport.CloseIdleConnections()
	cartd := &client{&http.Client{Transport: transport, Timeout: time.Minute}, strings.TrimSuffix(c.URL, "/"), c.Tenant}

	drive := c.driveOwnCarts
	if c.Journey == "one-cart" {
		drive = c.driveOneCart
	}
	measured, err := drive(ctx, cartd)
	if err != nil {
		return fmt.Errorf("wrong answer: %w", err)
	}
	return measured.print(out)
}

func (c runCommand) driveOwnCarts(ctx context.Context, cartd *client) (*timings, error) {
	return c.repeat(ctx, cartd, func(ctx context.Context, s shopper) error { return s.shop(ctx, c.shopSize) })
}

func (c runCommand) driveOneCart(ctx context.Context, cartd *client) (*timings, error) {
	fresh, err := cartd.do(ctx, "", readCall("create"))
	if err != nil {
		return nil, err
	}
	shared := &sharedCart{token: fresh.CartToken}
	measured, err := c.repeat(ctx, cartd, shared.add)
	if err != nil {
		return nil, err
	}
	return measured, shared.check(ctx, cartd)
}

// repeat has every shopper make the journey at least once, and again until the time is up.
func (c runCommand) repeat(ctx context.Context, cartd *client, journey func(context.Context, shopper) error) (*timings, error) {
	from := time.Now().Add(c.Warmup)
	measured := &timings{from: from, until: from.Add(c.Duration), byStep: map[string][]time.Duration{}}
	shoppers, ctx := errgroup.WithContext(ctx)
	for range c.Shoppers {
		shoppers.Go(func() error {
			for {
				if err := journey(ctx, shopper{cartd, measured}); err != nil || time.Now().After(measured.until) {
					return err
				}
			}
		})
	}
	return measured, shoppers.Wait()
}

package analytics_test

import (
	"context"
	"fmt"
	"log/slog"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/shopspring/decimal"
	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/cart/analytics"
	"github.com/cartwright/cartwright/cart/internal/testkit"
	"github.com/cartwright/cartwright/cart/jobs"
	"github.com/cartwright/cartwright/pricing"
	"github.com/cartwright/cartwright/storage/storagetest"
)

// rules has one coupon, which covers acme's lines only, and a gift of bolt's for a cart with acme's teapot.
type rules struct{}

func (rules) Discounts(_ context.Context, req cart.DiscountRequest) (cart.Discounts, error) {
	if len(req.Codes) == 0 {
		return cart.Discounts{}, nil
	}
	coupon := cart.Coupon{Code: "ACME10", DiscountID: "d1", Type: pricing.Percentage, Value: decimal.NewFromInt(10)}
	for _, item := range req.Items {
		if item.Variant.VendorID != "acme" {
			coupon.ExcludedLineIDs = append(coupon.ExcludedLineIDs, item.LineID)
		}
	}
	return cart.Discounts{Coupons: []cart.Coupon{coupon}}, nil
}

func (rules) Gifts(_ context.Context, req cart.GiftRequest) ([]cart.Gift, error) {
	if !slices.ContainsFunc(req.Items, func(item cart.Item) bool { return item.Variant.ID == "acme/teapot" }) {
		return nil, nil
	}
	return []cart.Gift{{RuleID: "g1", VariantIDs: []string{"bolt/sticker"}, Quantity: 1}}, nil
}

// week drives the service, and writes down what each step should count as without looking at any event.
type week struct {
	t      *testing.T
	clock  testkit.Clock
	svc    *cart.Service
	runner *jobs.Runner
	open   []*trip
	notes  history
}

// trip is one cart.
type trip struct {
	*week
	shopper            cart.Shopper
	view               *cart.View
	variants, everSold []string
	touched            time.Time
}

func (w *week) start(customerID string) *trip {
	trip := &trip{week: w, shopper: cart.Shopper{CustomerID: customerID}}
	trip.did(w.svc.Current(w.t.Context(), trip.shopper))
	trip.note(cart.Event{Type: cart.EventCreated})
	w.open = append(w.open, trip)
	return trip
}

func (p *trip) did(view *cart.View, err error) {
	require.NoError(p.t, err)
	p.view, p.shopper.Token, p.touched = view, view.CartToken, p.clock.Now()
}

// note records an event that concerns the vendors of some variants.
func (p *trip) note(event cart.Event, variants ...string) {
	event.Tenant, event.CartID, event.At = cart.DefaultTenant, p.view.CartID, p.clock.Now()
	for _, variantID := range variants {
		vendorID, _, _ := strings.Cut(variantID, "/")
		event.VendorIDs, event.Line = append(event.VendorIDs, vendorID), &cart.EventLine{VariantID: variantID, VendorID: vendorID}
		if !slices.Contains(p.everSold, vendorID) {
			p.everSold, event.NewVendorIDs = append(p.everSold, vendorID), []string{vendorID}
		}
	}
	p.notes = append(p.notes, event)
}

func (p *trip) add(variantID string) {
	p.did(p.svc.AddLine(p.t.Context(), p.shopper, cart.LineInput{VariantID: variantID}))
	if slices.Contains(p.variants, variantID) {
		p.note(cart.Event{Type: cart.EventQuantityChanged}, variantID)
		return
	}
	p.note(cart.Event{Type: cart.EventItemAdded}, variantID)
	p.variants = append(p.variants, variantID)
	if variantID == "acme/teapot" {
		p.note(cart.Event{Type: cart.EventGiftAttached}, "bolt/sticker")
		p.variants = append(p.variants, "bolt/sticker")
	}
}

func (p *trip) clear() {
	p.did(p.svc.Clear(p.t.Context(), p.shopper))
	for _, variantID := range p.variants {
		p.note(cart.Event{Type: cart.EventItemRemoved}, variantID)
	}
	p.variants = nil
}

func (p *trip) applyCoupon() {
	p.did(p.svc.ApplyCoupon(p.t.Context(), p.shopper, "acme10"))
	p.note(cart.Event{Type: cart.EventCouponApplied, EventData: cart.EventData{Coupon: &cart.EventCoupon{Code: "ACME10"}}}, "acme/anything")
}

// checkOut is retried, and counts once.
func (p *trip) checkOut() {
	for range 2 {
		_, err := p.svc.Checkout(p.t.Context(), p.shopper)
		require.NoError(p.t, err)
	}
	p.touched = p.clock.Now()
	p.note(cart.Event{Type: cart.EventCheckoutPrepared}, p.variants...)
}

func (p *trip) pay() {
	require.NoError(p.t, p.svc.MarkConverted(p.t.Context(), p.view.CartID, "order-"+p.view.CartID))
	p.note(cart.Event{Type: cart.EventConverted}, p.variants...)
	p.open = slices.DeleteFunc(p.open, func(other *trip) bool { return other == p })
}

func (w *week) run(name jobs.Name) {
	_, err := w.runner.RunOnce(w.t.Context(), name)
	require.NoError(w.t, err)
}

func (w *week) sweep() {
	w.run(jobs.AbandonSweep)
	w.open = slices.DeleteFunc(w.open, func(p *trip) bool {
		idle := w.clock.Now().Sub(p.touched) > day
		if idle {
			p.note(cart.Event{Type: cart.EventAbandoned}, p.variants...)
		}
		return idle
	})
}

// shop plays the nth of a repeating cast of shoppers. The one before comes back first, if they left a lamp.
func (w *week) shop(n int) {
	if last := len(w.open) - 1; last >= 0 && slices.Contains(w.open[last].variants, "bolt/lamp") {
		returning := w.open[last]
		returning.add("bolt/lamp")
		returning.add("acme/mug")
		returning.checkOut()
	}
	trip := w.start([]string{"", fmt.Sprint("customer-", n)}[n%2])
	w.clock.Advance(11 * time.Minute)
	switch n % 5 {
	case 0:
		trip.add("acme/teapot")
		trip.applyCoupon()
		trip.checkOut()
		trip.pay()
	case 1:
		trip.add("acme/mug")
		trip.add("bolt/bulb")
		w.clock.Advance(25 * time.Minute)
		trip.clear()
		trip.add("bolt/bulb")
	case 2:
		trip.add("bolt/lamp")
	case 3:
		trip.add("acme/mug")
		trip.add("bolt/bulb")
		trip.applyCoupon()
	}
	testkit.Add(w.t.Context(), w.t, w.svc.ForTenant("other"), cart.Shopper{}, "acme/mug")
}

func (w *week) check(reports *analytics.Reports) {
	w.t.Helper()
	for _, vendorID := range []string{"", "acme", "bolt"} {
		for _, granularity := range []analytics.Granularity{analytics.Hourly, analytics.Daily} {
			for _, from := range []time.Time{testkit.Monday(), w.notes[len(w.notes)/4].At} {
				w.notes.check(w.t, reports, analytics.Query{VendorID: vendorID, From: from, To: w.clock.Now(), Granularity: granularity})
			}
		}
	}
}

func TestAWeekOfShopping(t *testing.T) {
	storagetest.Each(t, func(t *testing.T, db *storagetest.DB) {
		w := &week{t: t}
		w.svc = testkit.Service(t, cart.Config{Store: db.Store, Discount: rules{}, FreeGift: rules{}, Now: w.clock.Now})
		var err error
		w.runner, err = jobs.New(jobs.Config{Service: w.svc, Store: db.Store, Now: w.clock.Now, Logger: slog.New(slog.DiscardHandler)})
		require.NoError(t, err)
		reports := newReports(t, db, w.clock.Now)

		for n := 0; w.clock.Now().Before(after(7 * day)); n++ {
			w.shop(n)
			w.clock.Advance(3*time.Hour + 47*time.Minute)
			w.sweep()
			if w.clock.Now().Before(after(4 * day)) { // No rollup runs for the last three days.
				w.run(jobs.HourlyRollup)
			}
		}
		totals := w.notes.figures("")
		require.NotContains(t, []int64{totals.ItemsRemoved, totals.CouponsApplied, totals.GiftsAttached, totals.CartsConverted, totals.CartsAbandoned}, int64(0))

		w.check(reports)
		w.run(jobs.DailyRollup)
		w.run(jobs.HourlyRollup)
		w.run(jobs.PartitionMaint)
		w.check(reports)
	})
}

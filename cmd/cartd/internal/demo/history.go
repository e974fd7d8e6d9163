package demo

import (
	"bytes"
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/ports"
	"github.com/cartwright/cartwright/storage"
)

// HistoryDays is the length of a history that fills the console's first chart.
const HistoryDays = 30

const (
	day = 24 * time.Hour
	// lastVisits is the end of the history, which is kept for the carts that a visitor finds first.
	lastVisits = 2 * time.Hour
)

// PlayHistory makes up days of shopping that end at now, and plays them through a real service. It does
// nothing once the shop has a cart. It is one transaction, so that an interrupted start leaves no half of it,
// and it ends with the stock and coupons that [Fill] gave.
func PlayHistory(ctx context.Context, store *storage.Store, now time.Time, days int) error {
	shop := ports.NewShop(store)
	h := &history{random: rand.New(rand.NewPCG(7, 7)), clock: now, days: days}
	config := shop.Config()
	config.Now = func() time.Time { return h.clock }
	var err error
	if h.service, err = cart.New(config); err != nil {
		return err
	}
	return store.Transact(ctx, func(ctx context.Context) error {
		carts, err := h.service.ListCarts(ctx, cart.Filter{Limit: 1})
		if err != nil || carts.Total > 0 {
			return err
		}
		if err := h.play(ctx, now); err != nil {
			return err
		}
		_, err = shop.Import(ctx, bytes.NewReader(shopFile), ports.ImportOptions{})
		return err
	})
}

type history struct {
	service *cart.Service
	random  *rand.Rand
	clock   time.Time
	days    int
}

func (h *history) play(ctx context.Context, now time.Time) error {
	for _, arrival := range h.arrivals(now) {
		if err := h.visitAt(ctx, arrival, (*visit).browse); err != nil {
			return err
		}
	}
	if err := h.visitAt(ctx, now.Add(-time.Hour), (*visit).leaveJournal); err != nil {
		return err
	}
	return h.visitAt(ctx, now.Add(-10*maxPause), (*visit).stopAtPayment)
}

// visitAt first abandons the carts that the server's sweep would have by then.
func (h *history) visitAt(ctx context.Context, at time.Time, shop func(*visit, context.Context)) error {
	h.clock = at
	if _, err := h.service.AbandonIdle(ctx, day, math.MaxInt); err != nil {
		return err
	}
	v := &visit{history: h}
	shop(v, ctx)
	return v.err
}

// arrivals returns when shoppers come: more as the weeks pass, more at weekends, and most in the afternoon.
func (h *history) arrivals(now time.Time) []time.Time {
	var times []time.Time
	for age := range h.days {
		midnight := now.UTC().Truncate(day).AddDate(0, 0, -age)
		shoppers := 7 + (h.days-age)/5 + h.random.IntN(3)
		if weekday := midnight.Weekday(); weekday == time.Saturday || weekday == time.Sunday {
			shoppers += 4
		}
		for range shoppers {
			hour := math.Mod(14+5*h.random.NormFloat64()+48, 24)
			if at := midnight.Add(time.Duration(hour * float64(time.Hour))); at.Before(now.Add(-lastVisits)) {
				times = append(times, at)
			}
		}
	}
	slices.SortFunc(times, time.Time.Compare)
	return times
}

func (h *history) chance(share float64) bool { return h.random.Float64() < share }

// favourite picks from a list, and prefers its start.
func (h *history) favourite(choices ...string) string {
	return choices[min(h.random.IntN(len(choices)), h.random.IntN(len(choices)))]
}

package main

import (
	"context"
	"fmt"
	"maps"
	"math/rand/v2"
	"net/http"
	"sync/atomic"
	"time"
)

func readCall(step string) call { return call{step, http.MethodGet, "", "", http.StatusOK} }

func addCall(variant int) call {
	return call{"add", http.MethodPost, "/lines", fmt.Sprintf(`{"variantId": %q}`, variantID(variant)), http.StatusCreated}
}

// shopper makes one request at a time, and keeps how long each took.
type shopper struct {
	*client
	timings *timings
}

func (s shopper) send(ctx context.Context, token string, call call) (*cartReply, error) {
	start := time.Now()
	reply, err := s.do(ctx, token, call)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", call.step, err)
	}
	s.timings.record(call.step, start, time.Now())
	return reply, nil
}

// visit is one guest's cart, and what it should hold. After a failure its steps do nothing.
type visit struct {
	shopper
	quantities map[int]int64
	couponed   bool
	last       cartReply
	err        error
}

// shop makes eleven requests: a new cart, five adds, a read, a new quantity, a coupon, a removal and a read.
func (s shopper) shop(ctx context.Context, size shopSize) error {
	v := &visit{shopper: s, quantities: map[int]int64{}}
	v.step(ctx, readCall("create"))
	offset := rand.N(size.Variants)
	variant := func(i int) int { return (offset + i*(size.Variants/journeyLines)) % size.Variants }
	for i := range journeyLines {
		v.quantities[variant(i)] = 1
		v.step(ctx, addCall(variant(i)))
	}
	if v.step(ctx, readCall("read")); v.err != nil {
		return v.err
	}
	lines := v.last.lines()
	v.quantities[variant(0)] = 3
	v.step(ctx, call{"update", http.MethodPatch, "/lines/" + lines[0].ID, `{"quantity": 3}`, http.StatusOK})
	v.couponed = true
	v.step(ctx, call{"coupon", http.MethodPost, "/coupons", fmt.Sprintf(`{"code": %q}`, couponCode(rand.N(size.Coupons))), http.StatusOK})
	delete(v.quantities, variant(journeyLines-1))
	v.step(ctx, call{"remove", http.MethodDelete, "/lines/" + lines[journeyLines-1].ID, "", http.StatusOK})
	v.step(ctx, readCall("read"))
	return v.err
}

func (v *visit) step(ctx context.Context, call call) {
	if v.err != nil {
		return
	}
	reply, err := v.send(ctx, v.last.CartToken, call)
	if v.err = err; err != nil {
		return
	}
	if v.last, err = *reply, checkCart(reply, v.quantities, v.couponed); err != nil {
		v.err = fmt.Errorf("%s: %w", call.step, err)
	}
}

// checkCart compares a reply, to the cent, with a cart of these quantities.
func checkCart(reply *cartReply, quantities map[int]int64, couponed bool) error {
	var want totals
	wanted, held := map[string]int64{}, map[string]int64{}
	for variant, quantity := range quantities {
		wanted[variantID(variant)] = quantity
		want.Subtotal += priceOf(variant) * quantity
	}
	if couponed {
		want.DiscountTotal = (want.Subtotal*couponPercent + 50) / 100
	}
	want.Total = want.Subtotal - want.DiscountTotal
	lines := reply.lines()
	for _, line := range lines {
		held[line.VariantID] = line.Quantity
	}
	if len(lines) != len(wanted) || !maps.Equal(held, wanted) || reply.Totals != want {
		return fmt.Errorf("the cart has %v for %+v, and should have %v for %+v", held, reply.Totals, wanted, want)
	}
	return nil
}

// sharedCart is one cart that every shopper adds to.
type sharedCart struct {
	token string
	added atomic.Int64
}

// add adds a unit, and checks that the reply has every unit that was answered before it.
func (c *sharedCart) add(ctx context.Context, s shopper) error {
	before := c.added.Load()
	reply, err := s.send(ctx, c.token, addCall(0))
	if err != nil {
		return err
	}
	c.added.Add(1)
	held := reply.Totals.Subtotal / priceOf(0)
	return checkCart(reply, map[int]int64{0: max(held, before+1)}, false)
}

// check compares the cart with the adds that were answered.
func (c *sharedCart) check(ctx context.Context, cartd *client) error {
	reply, err := cartd.do(ctx, c.token, readCall("read"))
	if err != nil {
		return err
	}
	return checkCart(reply, map[int]int64{0: c.added.Load()}, false)
}

package demo

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/cartwright/cartwright/cart"
)

// maxPause is the longest that a made-up shopper takes over a step.
const maxPause = 40 * time.Second

// visit is one made-up shopper's time in the shop. After a failure, its steps do nothing.
type visit struct {
	*history
	shopper cart.Shopper
	view    cart.View
	err     error
}

func (v *visit) step(call func() (*cart.View, error)) {
	if v.err != nil {
		return
	}
	v.clock = v.clock.Add(maxPause/2 + time.Duration(v.random.Int64N(int64(maxPause/2))))
	view, err := call()
	switch {
	case err == nil:
		v.view, v.shopper.Token = *view, view.CartToken
	case errors.Is(err, cart.ErrBelowMinOrder), errors.Is(err, cart.ErrNoEligibleItems), errors.Is(err, cart.ErrIndividualUse):
		// Shoppers do try coupons that their carts cannot have.
	default:
		v.err = fmt.Errorf("play the demo's history: %w", err)
	}
}

// browse leaves alone the variants that are scarce and the coupon that is limited.
func (v *visit) browse(ctx context.Context) {
	if v.chance(0.3) {
		v.shopper.Platform = cart.PlatformApp
	}
	if v.chance(0.35) {
		v.shopper.CustomerID = fmt.Sprintf("customer-%03d", 1+v.random.IntN(200))
	}
	for range 1 + v.random.IntN(3) {
		id := v.favourite("house-blend", "mug", "ethiopia", "dripper", "journal", "house-blend-large", "postcards", "filters", "coaster")
		v.add(ctx, cart.LineInput{VariantID: id, Quantity: 1 + v.random.Int64N(2)})
	}
	if v.chance(0.25) {
		v.removeAny(ctx)
	}
	if v.view.Totals.Subtotal == 0 {
		return
	}
	if v.chance(0.45) {
		v.applyCoupon(ctx, v.favourite("WELCOME10", "CLAY25", "SAVE15", "READER"))
	}
	if v.chance(0.7) {
		v.pickGift(ctx)
	}
	if v.chance(0.55) {
		v.checkOut(ctx)
		if v.chance(0.78) {
			v.step(func() (*cart.View, error) {
				return v.service.PlaceOrder(ctx, v.shopper, cart.OrderInput{OrderID: orderID(&v.view)})
			})
		}
	}
}

// leaveJournal gives the visitor's account a cart, so that signing in has something to merge with.
func (v *visit) leaveJournal(ctx context.Context) {
	v.shopper.CustomerID = customer(shopperName).Subject
	v.add(ctx, cart.LineInput{VariantID: "journal"})
}

// stopAtPayment leaves a cart with much to show: two bags, an offer, a coupon, gifts and a live hold.
func (v *visit) stopAtPayment(ctx context.Context) {
	v.shopper.CustomerID = "customer-201"
	v.add(ctx, cart.LineInput{VariantID: "dripper"})
	v.add(ctx, cart.LineInput{VariantID: "house-blend", Quantity: 2, Options: json.RawMessage(`{"Grind": "Filter"}`)})
	v.add(ctx, cart.LineInput{VariantID: "mug", Quantity: 2})
	v.applyCoupon(ctx, "WELCOME10")
	v.pickGift(ctx)
	v.step(func() (*cart.View, error) {
		return v.service.UpdateDetails(ctx, v.shopper, cart.DetailsInput{Email: new("customer-201@example.com"), Notes: new("Please leave it by the side door.")})
	})
	v.checkOut(ctx)
}

func (v *visit) add(ctx context.Context, line cart.LineInput) {
	v.step(func() (*cart.View, error) { return v.service.AddLine(ctx, v.shopper, line) })
}

func (v *visit) removeAny(ctx context.Context) {
	v.step(func() (*cart.View, error) {
		lines := slices.DeleteFunc(v.view.Lines(), func(line cart.Line) bool { return line.Type == cart.LineGift })
		return v.service.RemoveLine(ctx, v.shopper, lines[v.random.IntN(len(lines))].ID)
	})
}

func (v *visit) applyCoupon(ctx context.Context, code string) {
	v.step(func() (*cart.View, error) { return v.service.ApplyCoupon(ctx, v.shopper, code) })
}

func (v *visit) pickGift(ctx context.Context) {
	for _, gift := range v.view.PendingGifts {
		v.step(func() (*cart.View, error) {
			return v.service.PickGift(ctx, v.shopper, gift.RuleID, v.favourite(gift.OptionVariantIDs...))
		})
	}
}

func (v *visit) checkOut(ctx context.Context) {
	v.step(func() (*cart.View, error) {
		checkout, err := v.service.Checkout(ctx, v.shopper)
		if err != nil {
			return nil, err
		}
		return &checkout.View, nil
	})
}

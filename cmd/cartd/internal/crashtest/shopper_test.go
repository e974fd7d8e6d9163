//go:build unix

package crashtest_test

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"net/http"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/cartwright/cartwright/cart"
)

// A party's shoppers fill their carts, and then race for too few units of one variant and uses of one coupon.
const (
	partySize  = 4
	lastUnits  = 3
	couponUses = 2
	tabs       = 2
	addsPerTab = 2
	// partyRequests is the fewest that a party sends: the adds, then the last unit, the coupon, a read and a
	// checkout for each shopper, and the conversions.
	partyRequests = partySize*(tabs*addsPerTab+4) + lastUnits

	plenty    = 1_000_000
	price     = 500
	couponOff = 100
)

// staples are in everyone's carts, so that all checkouts lock the same rows.
var staples = []string{"mug", "pen", "tea"}

type party struct {
	// name is that of the scarce variant and of the coupon.
	name     string
	shoppers [partySize]*shopper
}

// shopper keeps the ledger of what one cart's owner was answered.
type shopper struct {
	fleet *fleet
	caller
	cartID string

	mu    sync.Mutex
	units map[string]int64
	// adds counts the answered adds, also to a guest cart that was merged in, and version the changes to this cart.
	adds, version int64
	// order is nil if the checkout was refused.
	order *cart.View
}

func shopFile(parties []*party) object {
	var variants, discounts []object
	for _, id := range staples {
		variants = append(variants, object{"id": id, "price": price, "stock": plenty})
	}
	for _, p := range parties {
		variants = append(variants, object{"id": p.name, "price": price, "stock": lastUnits})
		discounts = append(discounts, object{"id": p.name, "code": p.name, "discountType": "FIXED", "value": couponOff, "usageLimit": couponUses})
	}
	return object{"variants": variants, "discounts": discounts}
}

func (p *party) shop(ctx context.Context, f *fleet) error {
	filling, fillCtx := errgroup.WithContext(ctx)
	for i := range p.shoppers {
		s := &shopper{fleet: f, units: map[string]int64{}}
		p.shoppers[i] = s
		arrive := []func(context.Context, string) error{s.asGuest, s.asCustomer, s.asGuestWhoSignsIn}[i%3]
		filling.Go(func() error {
			if err := arrive(fillCtx, fmt.Sprint(p.name, "-", i)); err != nil {
				return err
			}
			return s.getReady(fillCtx, p.name)
		})
	}
	if err := filling.Wait(); err != nil {
		return err
	}
	racing, raceCtx := errgroup.WithContext(ctx)
	for _, s := range p.shoppers {
		racing.Go(func() error { return s.buy(raceCtx) })
	}
	return racing.Wait()
}

func (s *shopper) asGuest(ctx context.Context, _ string) error {
	view, err := s.fleet.cart(ctx, caller{}, http.MethodGet, "/store/cart", nil)
	if err != nil {
		return err
	}
	s.cartToken = view.CartToken
	return s.addInTabs(ctx)
}

// asCustomer has the tabs race to create the customer's one cart.
func (s *shopper) asCustomer(ctx context.Context, customerID string) error {
	s.customerID = customerID
	return s.addInTabs(ctx)
}

func (s *shopper) asGuestWhoSignsIn(ctx context.Context, customerID string) error {
	if err := s.asGuest(ctx, ""); err != nil {
		return err
	}
	s.customerID, s.version = customerID, 0
	if err := s.add(ctx, staples[0], 1); err != nil {
		return err
	}
	s.version++
	_, err := s.fleet.cart(ctx, s.caller, http.MethodPost, "/store/cart/sync", object{"guestCartToken": s.cartToken})
	return err
}

// addInTabs changes one cart through several replicas at once.
func (s *shopper) addInTabs(ctx context.Context) error {
	open, ctx := errgroup.WithContext(ctx)
	for range tabs {
		open.Go(func() (err error) {
			for i := 0; i < addsPerTab && err == nil; i++ {
				err = s.add(ctx, staples[rand.N(len(staples))], 1+rand.N[int64](5))
			}
			return err
		})
	}
	return open.Wait()
}

func (s *shopper) add(ctx context.Context, variantID string, quantity int64) error {
	_, err := s.fleet.cart(ctx, s.caller, http.MethodPost, "/store/cart/lines", object{"variantId": variantID, "quantity": quantity})
	if err != nil {
		return err
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.units[variantID] += quantity
	s.adds++
	s.version++
	return nil
}

// getReady takes the scarce variant and the coupon, and checks the cart against the ledger.
func (s *shopper) getReady(ctx context.Context, scarce string) error {
	if err := s.add(ctx, scarce, 1); err != nil {
		return err
	}
	if _, err := s.fleet.cart(ctx, s.caller, http.MethodPost, "/store/cart/coupons", object{"code": scarce}); err != nil {
		return err
	}
	s.version++
	view, err := s.fleet.cart(ctx, s.caller, http.MethodGet, "/store/cart", nil)
	if err != nil {
		return err
	}
	s.cartID = view.CartID
	if held := unitsOf(&view.View); !maps.Equal(held, s.units) || view.Version != s.version {
		return fmt.Errorf("cart %s holds %v at version %d, but the answers add up to %v at version %d", s.cartID, held, view.Version, s.units, s.version)
	}
	return nil
}

// buy may be refused a hold. Once it has one, it must get the order at that price.
func (s *shopper) buy(ctx context.Context) error {
	held, err := s.fleet.cart(ctx, s.caller, http.MethodPost, "/store/cart/prepare-checkout", nil)
	if errors.Is(err, cart.ErrInsufficientInventory) {
		return nil
	}
	if err != nil {
		return err
	}
	order, err := s.fleet.cart(ctx, admin, http.MethodPost, "/admin/carts/"+s.cartID+"/convert",
		object{"orderId": "order-" + s.cartID, "reservationBatchId": held.ReservationBatchID, "expectedTotal": held.Totals.Total})
	s.order = &order.View
	return err
}

func unitsOf(view *cart.View) map[string]int64 {
	units := map[string]int64{}
	for _, line := range view.Lines() {
		units[line.VariantID] += line.Quantity
	}
	return units
}

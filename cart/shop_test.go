package cart_test

import (
	"context"
	"encoding/json"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/cart/events"
	"github.com/cartwright/cartwright/ports"
	"github.com/cartwright/cartwright/storage/storagetest"
)

var opening = time.Date(2030, time.March, 1, 12, 0, 0, 0, time.UTC)

// testShop is a service over the built-in ports, a real database and a clock that the test moves.
type testShop struct {
	*cart.Service
	t       *testing.T
	ctx     context.Context
	db      *storagetest.DB
	data    *ports.Shop
	elapsed *atomic.Int64
}

// onBoth runs a test in a shop, given as a shop file, on each database.
func onBoth(t *testing.T, shopFile string, test func(t *testing.T, s *testShop)) {
	t.Helper()
	t.Parallel()
	storagetest.Each(t, func(t *testing.T, db *storagetest.DB) { test(t, openShop(t, db, shopFile)) })
}

func openShop(t *testing.T, db *storagetest.DB, shopFile string) *testShop {
	t.Helper()
	s := &testShop{t: t, ctx: t.Context(), db: db, data: ports.NewShop(db.Store), elapsed: new(atomic.Int64)}
	s.change(shopFile)
	return s.with(func(*cart.Config) {})
}

// with returns the same shop behind a new service, which shares no lock with the first.
func (s *testShop) with(adjust func(*cart.Config)) *testShop {
	s.t.Helper()
	config := s.data.Config()
	config.Now = func() time.Time { return opening.Add(time.Duration(s.elapsed.Load())) }
	adjust(&config)
	other := *s
	var err error
	other.Service, err = cart.New(config)
	require.NoError(s.t, err)
	return &other
}

// replica is the shop as another process would run it, with its own connections.
func (s *testShop) replica() *testShop {
	other := *s
	other.db = storagetest.Open(s.t, s.db.URL)
	other.data = ports.NewShop(other.db.Store)
	return other.with(func(*cart.Config) {})
}

func (s *testShop) change(shopFile string) {
	s.t.Helper()
	_, err := s.data.Import(s.ctx, strings.NewReader(shopFile), ports.ImportOptions{})
	require.NoError(s.t, err)
}

func (s *testShop) wait(d time.Duration) { s.elapsed.Add(int64(d)) }

// ok checks that a call succeeded and that its totals reconcile.
func (s *testShop) ok(view *cart.View, err error) *cart.View {
	s.t.Helper()
	require.NoError(s.t, err)
	assertReconciles(s.t, view)
	return view
}

func (s *testShop) guest() cart.Shopper {
	s.t.Helper()
	return cart.Shopper{Token: s.read(cart.Shopper{}).CartToken}
}

// guestWith returns a guest whose cart holds a quantity of one variant.
func (s *testShop) guestWith(variantID string, quantity int64) cart.Shopper {
	s.t.Helper()
	return cart.Shopper{Token: s.add(cart.Shopper{}, variantID, quantity).CartToken}
}

func (s *testShop) read(who cart.Shopper) *cart.View {
	s.t.Helper()
	return s.ok(s.Current(s.ctx, who))
}

func (s *testShop) add(who cart.Shopper, variantID string, quantity int64) *cart.View {
	s.t.Helper()
	return s.ok(s.AddLine(s.ctx, who, cart.LineInput{VariantID: variantID, Quantity: quantity}))
}

func (s *testShop) addWith(who cart.Shopper, variantID string, quantity int64, options string) (*cart.View, error) {
	return s.AddLine(s.ctx, who, cart.LineInput{VariantID: variantID, Quantity: quantity, Options: json.RawMessage(options)})
}

func (s *testShop) apply(who cart.Shopper, code string) *cart.View {
	s.t.Helper()
	return s.ok(s.ApplyCoupon(s.ctx, who, code))
}

func (s *testShop) prepare(who cart.Shopper) *cart.Checkout {
	s.t.Helper()
	checkout, err := s.Checkout(s.ctx, who)
	require.NoError(s.t, err)
	assertReconciles(s.t, &checkout.View)
	return checkout
}

func (s *testShop) merge(customer, guest cart.Shopper, strategy cart.Strategy) *cart.Merged {
	s.t.Helper()
	merged, err := s.Merge(s.ctx, customer, cart.MergeInput{GuestCartToken: guest.Token, Strategy: strategy})
	require.NoError(s.t, err)
	assertReconciles(s.t, &merged.View)
	return merged
}

// sellable is what a cart with no hold could buy of a variant.
func (s *testShop) sellable(variantID string) int64 {
	s.t.Helper()
	scope := cart.Scope{Tenant: cart.DefaultTenant, Now: opening.Add(time.Duration(s.elapsed.Load()))}
	levels, err := s.db.Store.Stock(s.ctx, cart.StockRequest{Scope: scope, VariantIDs: []string{variantID}})
	require.NoError(s.t, err)
	require.Contains(s.t, levels, variantID)
	return levels[variantID]
}

func (s *testShop) count(query string, args ...any) (count int) {
	s.t.Helper()
	require.NoError(s.t, s.db.NewRaw(query, args...).Scan(s.ctx, &count))
	return count
}

func (s *testShop) events(cartID string) []cart.Event {
	s.t.Helper()
	stream, err := events.New(events.Config{Store: s.db.Store})
	require.NoError(s.t, err)
	page, err := stream.Page(s.ctx, events.Query{CartID: cartID, Limit: 500})
	require.NoError(s.t, err)
	return page.Events
}

func (s *testShop) eventTypes(cartID string) (types []cart.EventType) {
	s.t.Helper()
	for _, event := range s.events(cartID) {
		types = append(types, event.Type)
	}
	return types
}

func customer(id string) cart.Shopper { return cart.Shopper{CustomerID: id} }

// refused returns a function that checks a call's error for a code.
func refused(t *testing.T, code cart.Code) func(any, error) cart.Error {
	return func(_ any, err error) cart.Error {
		t.Helper()
		require.ErrorIs(t, err, code)
		return *cart.AsError(err)
	}
}

// units sums a view's lines of one type by variant.
func units(view *cart.View, lineType cart.LineType) map[string]int64 {
	sums := map[string]int64{}
	for _, line := range view.Lines() {
		if line.Type == lineType {
			sums[line.VariantID] += line.Quantity
		}
	}
	return sums
}

func paid(view *cart.View) map[string]int64 { return units(view, cart.LineProduct) }
func free(view *cart.View) map[string]int64 { return units(view, cart.LineGift) }

func lineOf(t *testing.T, view *cart.View, variantID string) cart.Line {
	t.Helper()
	for _, line := range view.Lines() {
		if line.VariantID == variantID {
			return line
		}
	}
	require.Failf(t, "no such line", "the cart has no %s", variantID)
	return cart.Line{}
}

func noticeCodes(view *cart.View) (codes []cart.NoticeCode) {
	for _, notice := range view.Notices {
		codes = append(codes, notice.Code)
	}
	return codes
}

func couponCodes(view *cart.View) (codes []string) {
	for _, coupon := range view.AppliedCoupons {
		codes = append(codes, coupon.Code)
	}
	return codes
}

// atOnce starts count calls together, and returns their errors in order.
func atOnce(count int, call func(i int) error) []error {
	errs, start := make([]error, count), make(chan struct{})
	var calls sync.WaitGroup
	for i := range count {
		calls.Go(func() {
			<-start
			errs[i] = call(i)
		})
	}
	close(start)
	calls.Wait()
	return errs
}

func assertReconciles(t *testing.T, view *cart.View) {
	t.Helper()
	var subtotal, discount, shipping, tax, added, granted int64
	for _, bag := range view.Bags {
		var bagSubtotal, bagDiscount int64
		for _, line := range bag.Lines {
			assert.LessOrEqual(t, line.AllocatedDiscount, line.UnitPrice*line.Quantity)
			bagSubtotal, bagDiscount = bagSubtotal+line.UnitPrice*line.Quantity, bagDiscount+line.AllocatedDiscount
		}
		assert.Equal(t, [3]int64{bagSubtotal, bagDiscount, bagSubtotal - bagDiscount},
			[3]int64{bag.Subtotal, bag.DiscountAllocated, bag.TotalBeforeShippingAndTax})
		subtotal, discount = subtotal+bagSubtotal, discount+bagDiscount
		if bag.Shipping != nil {
			shipping += bag.Shipping.Cost
		}
		if bag.Tax != nil {
			if tax += bag.Tax.Amount; !bag.Tax.Inclusive {
				added += bag.Tax.Amount
			}
		}
	}
	for _, coupon := range view.AppliedCoupons {
		granted += coupon.Amount
	}
	for _, offer := range view.AppliedOffers {
		granted += offer.Amount
	}
	got := view.Totals
	assert.Equal(t, [6]int64{subtotal, discount, granted, shipping, tax, subtotal - discount + shipping + got.GiftWrap + added},
		[6]int64{got.Subtotal, got.Discount, got.Discount, got.Shipping, got.Tax, got.Total})
}

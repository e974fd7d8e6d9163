package cart_test

import (
	"context"
	"fmt"
	"log/slog"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/ports"
	"github.com/cartwright/cartwright/storage/storagetest"
)

const faultShopFile = `{
  "vendors": [{"id": "acme", "shipping": {"flatRate": 500}, "taxes": [{"type": "VAT", "rate": 20}]}],
  "variants": [
    {"id": "mug", "vendorId": "acme", "price": 1000, "stock": 1000},
    {"id": "pin", "vendorId": "acme", "price": 100, "stock": 1000}],
  "discounts": [
    {"id": "TEN", "code": "TEN", "discountType": "PERCENTAGE", "value": 10, "usageLimit": 1000},
    {"id": "FIVE", "code": "FIVE", "discountType": "FIXED", "value": 500}],
  "giftRules": [{"id": "free", "type": "AUTOMATIC", "minSubtotal": 1, "variantIds": ["pin"]}]
}`

// faultScene is a shop whose carts use every port.
type faultScene struct {
	t     *testing.T
	db    *storagetest.DB
	ports *faultPorts
	svc   *cart.Service
	now   time.Time
	// view is the cart of customer, and guest has one too.
	customer, guest cart.Shopper
	view            *cart.View
}

func newFaultScene(t *testing.T, db *storagetest.DB) *faultScene {
	shop := ports.NewShop(db.Store)
	_, err := shop.Import(t.Context(), strings.NewReader(faultShopFile), ports.ImportOptions{})
	require.NoError(t, err)
	s := &faultScene{t: t, db: db, ports: &faultPorts{Store: db.Store, real: shop.Config()}, now: modelStart}
	s.ports.real.Now, s.ports.real.Logger = func() time.Time { return s.now }, slog.New(slog.DiscardHandler)
	s.svc, err = cart.New(s.ports.config())
	require.NoError(t, err)
	return s
}

// stage empties the shop of carts, and sets up what an operation needs.
func (s *faultScene) stage(op faultOperation) {
	ctx := s.t.Context()
	s.ports.intercept = nil
	_, err := s.db.ExecContext(ctx, `DELETE FROM cart_carts; DELETE FROM cart_event_queue; UPDATE cart_stock SET on_hand = 1000;
		DELETE FROM cart_stock_holds; DELETE FROM cart_stock_sales;
		DELETE FROM cart_coupon_holds; DELETE FROM cart_coupon_uses; DELETE FROM cart_coupon_counts`)
	require.NoError(s.t, err)
	s.customer = cart.Shopper{CustomerID: "ann"}
	s.customer.Token = s.fill(s.customer).CartToken
	s.view, err = s.svc.UpdateDetails(ctx, s.customer, cart.DetailsInput{DeliveryAddressID: new("home")})
	require.NoError(s.t, err)
	if op.before != nil {
		op.before(s)
	}
}

func (s *faultScene) fill(shopper cart.Shopper) *cart.View {
	view, err := s.svc.Batch(s.t.Context(), shopper, []cart.Operation{
		{Op: cart.OpAdd, VariantID: "mug", Quantity: 2}, {Op: cart.OpApplyCoupon, Code: "TEN"},
	})
	require.NoError(s.t, err)
	return view
}

func (s *faultScene) hold() {
	_, err := s.svc.Checkout(s.t.Context(), s.customer)
	require.NoError(s.t, err)
}

func (s *faultScene) holdAndEdit() {
	s.hold()
	s.fill(s.customer)
}

func (s *faultScene) holdAndLapse() {
	s.hold()
	s.now = s.now.Add(time.Hour)
}

func (s *faultScene) guestHolds() {
	s.guest = cart.Shopper{Token: s.fill(cart.Shopper{}).CartToken}
	_, err := s.svc.Checkout(s.t.Context(), s.guest)
	require.NoError(s.t, err)
}

// dump returns every row that a cart's calls can write, but for lapsed holds, which count for nothing.
func (s *faultScene) dump() []string {
	return s.rows(
		"id || ' ' || status || ' ' || revision || ' ' || document FROM cart_carts",
		"id || ' ' || customer_id FROM cart_event_queue",
		"hold_id || ' ' || expires_at FROM cart_stock_holds WHERE expires_at > ?0",
		"hold_id || ' ' || expires_at FROM cart_coupon_holds WHERE expires_at > ?0",
		"variant_id || ' ' || on_hand FROM cart_stock", "hold_id FROM cart_stock_sales", "hold_id FROM cart_coupon_uses",
		"discount_id || ' ' || spent FROM cart_coupon_counts",
	)
}

// outcome is like dump without the random ids, so that two runs can be compared.
func (s *faultScene) outcome() []string {
	return s.rows(
		"'cart ' || kind || ' ' || status || ' ' || customer_id FROM cart_carts",
		"'line ' || kind || ' ' || status || ' ' || variant_id || ' ' || quantity FROM cart_lines",
		"'event ' || type FROM cart_event_queue",
		"'held ' || variant_id || ' ' || quantity FROM cart_stock_holds", "'held ' || discount_id FROM cart_coupon_holds",
		"'stock ' || variant_id || ' ' || on_hand FROM cart_stock", "'spent ' || discount_id FROM cart_coupon_uses",
	)
}

func (s *faultScene) rows(selections ...string) (rows []string) {
	query := fmt.Sprintf("SELECT %s ORDER BY 1", strings.Join(selections, " UNION ALL SELECT "))
	require.NoError(s.t, s.db.NewRaw(query, s.now.UnixMilli()).Scan(s.t.Context(), &rows))
	return rows
}

// faultOperation is a call to the service, and the state that it starts from.
type faultOperation struct {
	name   string
	before func(*faultScene)
	call   func(context.Context, *faultScene, ...cart.Option) error
}

func faultOf[T any](_ T, err error) error { return err }

func faultRead(ctx context.Context, s *faultScene, opts ...cart.Option) error {
	return faultOf(s.svc.Current(ctx, s.customer, opts...))
}

func faultAdd(ctx context.Context, s *faultScene, opts ...cart.Option) error {
	return faultOf(s.svc.AddLine(ctx, s.customer, cart.LineInput{VariantID: "mug"}, opts...))
}

func faultCheckout(ctx context.Context, s *faultScene, opts ...cart.Option) error {
	return faultOf(s.svc.Checkout(ctx, s.customer, opts...))
}

func faultConvert(ctx context.Context, s *faultScene, _ ...cart.Option) error {
	return s.svc.MarkConverted(ctx, s.view.CartID, "order")
}

var faultOperations = []faultOperation{
	{"read", nil, faultRead},
	{"add", nil, faultAdd},
	{"first add", nil, func(ctx context.Context, s *faultScene, opts ...cart.Option) error {
		return faultOf(s.svc.AddLine(ctx, cart.Shopper{CustomerID: "bob"}, cart.LineInput{VariantID: "mug"}, opts...))
	}},
	{"apply coupon", nil, func(ctx context.Context, s *faultScene, opts ...cart.Option) error {
		return faultOf(s.svc.ApplyCoupon(ctx, s.customer, "FIVE", opts...))
	}},
	{"move", nil, func(ctx context.Context, s *faultScene, opts ...cart.Option) error {
		in := cart.MoveInput{LineID: s.view.Lines()[0].ID, From: cart.KindCart, To: cart.KindSaved}
		return faultOf(s.svc.Move(ctx, s.customer, in, opts...))
	}},
	{"merge", (*faultScene).guestHolds, func(ctx context.Context, s *faultScene, opts ...cart.Option) error {
		return faultOf(s.svc.Merge(ctx, s.customer, cart.MergeInput{GuestCartToken: s.guest.Token}, opts...))
	}},
	{"checkout", nil, faultCheckout},
	{"checkout again", (*faultScene).holdAndEdit, faultCheckout},
	{"convert", (*faultScene).hold, faultConvert},
	{"convert unprepared", nil, faultConvert},
	{"convert lapsed", (*faultScene).holdAndLapse, faultConvert},
	{"place order", nil, func(ctx context.Context, s *faultScene, opts ...cart.Option) error {
		return faultOf(s.svc.PlaceOrder(ctx, s.customer, cart.OrderInput{OrderID: "order"}, opts...))
	}},
	{"release", (*faultScene).hold, func(ctx context.Context, s *faultScene, _ ...cart.Option) error {
		return faultOf(s.svc.ReleaseHold(ctx, s.view.CartID))
	}},
	{"discard", (*faultScene).hold, func(ctx context.Context, s *faultScene, _ ...cart.Option) error {
		return s.svc.Discard(ctx, s.view.CartID)
	}},
	{"erase", (*faultScene).hold, func(ctx context.Context, s *faultScene, _ ...cart.Option) error {
		return s.svc.EraseCustomer(ctx, "ann")
	}},
}

// faultEach runs test for every operation on both databases.
func faultEach(t *testing.T, test func(*testing.T, *faultScene, faultOperation)) {
	storagetest.Each(t, func(t *testing.T, db *storagetest.DB) { newFaultScene(t, db).each(test) })
}

func (s *faultScene) each(test func(*testing.T, *faultScene, faultOperation)) {
	parent := s.t
	for _, op := range faultOperations {
		parent.Run(op.name, func(t *testing.T) {
			s.t = t
			test(t, s, op)
		})
	}
}

// faultPatience is how long a test waits before it takes a call to be stuck.
const faultPatience = time.Minute

// run calls the operation with a deadline, so that a lock that was left behind fails the test instead of hanging it.
func (s *faultScene) run(op faultOperation, opts ...cart.Option) error {
	ctx, cancel := context.WithTimeout(s.t.Context(), faultPatience)
	defer cancel()
	return op.call(ctx, s, opts...)
}

// rehearse runs an operation with no fault. It returns the ports that it calls, in order, and its outcome.
func (s *faultScene) rehearse(op faultOperation, opts ...cart.Option) (calls, outcome []string) {
	s.stage(op)
	s.ports.intercept = func(call faultCall) error {
		calls = append(calls, call.name)
		return call.proceed()
	}
	require.NoError(s.t, s.run(op, opts...))
	s.ports.intercept = nil
	return calls, s.outcome()
}

// at hands the nth call from now, counting from 0, to fault.
func (s *faultScene) at(n int, fault func(faultCall) error) {
	s.ports.intercept = func(call faultCall) error {
		if n--; n == -1 {
			return fault(call)
		}
		return call.proceed()
	}
}

package cart_test

import (
	"context"
	"database/sql"
	"errors"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/uptrace/bun"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/storage"
	"github.com/cartwright/cartwright/storage/storagetest"
)

const checkoutShop = `{"variants": [{"id": "a", "price": 3500, "stock": 10}, {"id": "b", "price": 2000, "stock": 1},
	{"id": "sale", "price": 1000, "specialPrice": 700, "specialUntil": "2030-03-01T13:00:00Z"}, {"id": "pin", "price": 100, "stock": 10}],
	"discounts": [{"id": "1", "code": "ONCE", "discountType": "FIXED", "value": 500, "usageLimit": 1},
		{"id": "2", "code": "BRIEF", "discountType": "FIXED", "value": 500, "endsAt": "2030-03-01T12:05:00Z"},
		{"id": "3", "code": "PIN", "discountType": "FIXED", "value": 0}],
	"giftRules": [{"id": "pin", "type": "COUPON_BASED", "couponCode": "PIN", "variantIds": ["pin"], "endsAt": "2030-03-01T12:05:00Z"}]}`

func TestPreparingAgainReturnsTheSameHold(t *testing.T) {
	onBoth(t, checkoutShop, func(t *testing.T, s *testShop) {
		guest := s.guestWith("a", 2)
		first := s.prepare(guest)
		assert.Equal(t, opening.Add(15*time.Minute), first.ReservationExpiresAt)
		assert.EqualValues(t, 1, first.Version)

		s.wait(time.Minute)
		s.ok(s.UpdateDetails(s.ctx, guest, cart.DetailsInput{Notes: new("ring twice")}))
		s.wait(time.Minute)
		again, err := s.PrepareCheckout(s.ctx, first.CartID)
		require.NoError(t, err)
		assert.Equal(t, []any{first.ReservationBatchID, first.ReservationExpiresAt}, []any{again.ReservationBatchID, again.ReservationExpiresAt})
		assert.Equal(t, opening.Add(2*time.Minute), again.LastActivityAt)
		assert.EqualValues(t, 10, *lineOf(t, &again.View, "a").Stock, "a cart's own hold does not count against it")
		assert.EqualValues(t, 8, s.sellable("a"))

		require.NoError(t, s.MarkConverted(s.ctx, first.CartID, "order", cart.AsPrepared(first.ReservationBatchID)))
		assert.Equal(t, "ring twice", s.ok(s.GetCart(s.ctx, first.CartID)).Notes)
		assert.Equal(t, []cart.EventType{cart.EventCreated, cart.EventItemAdded, cart.EventCheckoutPrepared, cart.EventConverted}, s.eventTypes(first.CartID))
	})
}

func TestStaleCheckouts(t *testing.T) {
	onBoth(t, checkoutShop, func(t *testing.T, s *testShop) {
		guest := s.guestWith("a", 1)
		first := s.prepare(guest)
		s.change(`{"variants": [{"id": "a", "price": 3600}]}`)
		second := s.prepare(guest)
		require.NotEqual(t, first.ReservationBatchID, second.ReservationBatchID)
		assert.True(t, lineOf(t, &second.View, "a").PriceDrifted)
		require.ErrorIs(t, s.MarkConverted(s.ctx, first.CartID, "order", cart.AsPrepared(first.ReservationBatchID)), cart.ErrCheckoutStale)

		assert.True(t, s.add(guest, "b", 1).Hold.Stale)
		require.ErrorIs(t, s.MarkConverted(s.ctx, first.CartID, "order"), cart.ErrCheckoutStale)

		s.prepare(guest)
		s.wait(15*time.Minute + 24*time.Hour)
		require.ErrorIs(t, s.MarkConverted(s.ctx, first.CartID, "order"), cart.ErrCheckoutStale)

		unprepared := s.add(cart.Shopper{}, "a", 1).CartID
		require.ErrorIs(t, s.MarkConverted(s.ctx, unprepared, "order", cart.AsPrepared(second.ReservationBatchID)), cart.ErrCheckoutStale)
	})
}

func TestAConvertedCartShowsWhatWasPrepared(t *testing.T) {
	onBoth(t, checkoutShop, func(t *testing.T, s *testShop) {
		guest := s.guestWith("a", 1)
		s.apply(guest, "BRIEF")
		s.apply(guest, "PIN")
		checkout := s.prepare(guest)
		s.wait(10 * time.Minute)
		view := s.read(cart.Shopper{CustomerID: "ann", Token: guest.Token})
		require.EqualValues(t, 3500, view.Totals.Total, "the read drops the coupon")
		require.Empty(t, free(view))

		require.NoError(t, s.MarkConverted(s.ctx, checkout.CartID, "order"), "neither that nor adoption is an edit")
		s.change(`{"variants": [{"id": "a", "price": 1, "active": false}]}`)
		bought := s.ok(s.GetCart(s.ctx, checkout.CartID))
		assert.Equal(t, checkout.Bags, bought.Bags)
		assert.Equal(t, []any{int64(3000), cart.StatusConverted, "order", "ann"}, []any{bought.Totals.Total, bought.Status, bought.OrderID, bought.CustomerID})
		assert.EqualValues(t, 9, s.sellable("pin"))
		assert.Equal(t, 2, s.count("SELECT count(*) FROM cart_lines WHERE cart_id = ?", checkout.CartID))
		assert.Empty(t, s.read(customer("ann")).Bags)
		refused(t, cart.ErrAlreadyConverted)(s.PrepareCheckout(s.ctx, checkout.CartID))
	})
}

func TestCheckoutRefusals(t *testing.T) {
	onBoth(t, checkoutShop, func(t *testing.T, s *testShop) {
		guest := s.guest()
		refused(t, cart.ErrCartEmpty)(s.Checkout(s.ctx, guest))
		s.apply(guest, "PIN")
		refused(t, cart.ErrNoProductLines)(s.Checkout(s.ctx, guest))

		onSale := s.guestWith("sale", 1)
		s.wait(time.Hour)
		assert.EqualValues(t, 1000, *refused(t, cart.ErrTotalChanged)(s.Checkout(s.ctx, onSale, cart.ExpectTotal(700))).Details.Total)

		s.add(guest, "a", 1)
		s.add(guest, "b", 1)
		s.apply(guest, "ONCE")
		s.change(`{"variants": [{"id": "b", "stock": 0}]}`)
		assert.Equal(t, []cart.NoticeCode{cart.NoticeInsufficientInventory}, noticeCodes(s.read(guest)))
		refusal := refused(t, cart.ErrInsufficientInventory)(s.Checkout(s.ctx, guest))
		assert.Equal(t, []any{"b", int64(0)}, []any{refusal.Details.VariantID, *refusal.Details.Available})
		assert.Zero(t, s.count("SELECT (SELECT count(*) FROM cart_stock_holds) + (SELECT count(*) FROM cart_coupon_holds)"))

		s.change(`{"variants": [{"id": "b", "stock": 5, "minQuantityPerCart": 2}]}`)
		refused(t, cart.ErrBelowMinQuantity)(s.Checkout(s.ctx, guest))
		refused(t, cart.ErrNotFound)(s.GetCart(s.ctx, "unknown"))
		refused(t, cart.ErrValidation)(nil, s.MarkConverted(s.ctx, s.read(guest).CartID, ""))
	})
}

func TestANewHoldReplacesTheOld(t *testing.T) {
	onBoth(t, checkoutShop, func(t *testing.T, s *testShop) {
		guest := s.guestWith("b", 1)
		s.prepare(guest)
		s.apply(guest, "ONCE")
		s.prepare(guest)
		s.add(guest, "sale", 1)
		checkout := s.prepare(guest)
		assert.Equal(t, 1, s.count("SELECT sum(quantity) FROM cart_stock_holds WHERE variant_id = 'b'"))
		assert.EqualValues(t, 2200, checkout.Totals.Total)

		s.wait(time.Hour - time.Minute) // The payment failed, and the hold lapsed.
		assert.NotEqual(t, checkout.ReservationBatchID, s.prepare(guest).ReservationBatchID)
		require.NoError(t, s.MarkConverted(s.ctx, checkout.CartID, "order"))
		assert.EqualValues(t, 2200, s.ok(s.GetCart(s.ctx, checkout.CartID)).Totals.Total)
		assert.Equal(t, 1, s.count("SELECT count(*) FROM cart_coupon_uses"))
	})
}

func TestLapsedHolds(t *testing.T) {
	onBoth(t, checkoutShop, func(t *testing.T, s *testShop) {
		first, second, couponed, patient := s.guestWith("b", 1), s.guestWith("b", 1), s.guestWith("a", 1), s.guestWith("sale", 1)
		s.apply(couponed, "ONCE")
		firstID, couponedID, patientID := s.prepare(first).CartID, s.prepare(couponed).CartID, s.prepare(patient).CartID
		s.wait(15*time.Minute - time.Millisecond)
		refused(t, cart.ErrInsufficientInventory)(s.Checkout(s.ctx, second))

		s.wait(time.Millisecond)
		s.apply(second, "ONCE")
		s.prepare(second)
		require.ErrorIs(t, s.MarkConverted(s.ctx, firstID, "order"), cart.ErrInsufficientInventory)
		require.ErrorIs(t, s.MarkConverted(s.ctx, couponedID, "order"), cart.ErrUsageLimitReached)
		assert.EqualValues(t, 10, s.sellable("a"))

		s.abandonAll()
		require.NoError(t, s.MarkConverted(s.ctx, patientID, "order"), "an abandoned cart converts")
		assert.EqualValues(t, 700, s.ok(s.GetCart(s.ctx, patientID)).Totals.Total, "at the prepared price")
	})
}

func TestStockCutBelowItsHoldsIsNeverOversold(t *testing.T) {
	onBoth(t, checkoutShop, func(t *testing.T, s *testShop) {
		first, second := s.prepare(s.guestWith("a", 2)), s.prepare(s.guestWith("a", 2))
		s.change(`{"variants": [{"id": "a", "stock": 3}]}`)
		assert.EqualValues(t, 1, *s.read(cart.Shopper{Token: first.CartToken}).Lines()[0].Stock, "3 on hand, less the other's 2")
		require.NoError(t, s.MarkConverted(s.ctx, second.CartID, "1"))
		require.ErrorIs(t, s.MarkConverted(s.ctx, first.CartID, "2"), cart.ErrInsufficientInventory)
	})
}

func TestPlaceOrder(t *testing.T) {
	onBoth(t, checkoutShop, func(t *testing.T, s *testShop) {
		guest, order := s.guestWith("a", 2), cart.OrderInput{OrderID: "order", Details: cart.DetailsInput{Notes: new("by Friday")}}
		refused(t, cart.ErrTotalChanged)(s.PlaceOrder(s.ctx, guest, order, cart.ExpectTotal(1)))
		assert.Empty(t, s.read(guest).Notes)
		for range 2 {
			bought := s.ok(s.PlaceOrder(s.ctx, guest, order))
			assert.Equal(t, []any{cart.StatusConverted, "by Friday", int64(7000)}, []any{bought.Status, bought.Notes, bought.Totals.Total})
		}
		assert.EqualValues(t, 8, s.sellable("a"))
		assert.Zero(t, s.count("SELECT count(*) FROM cart_stock_holds"))
	})
}

func TestConversionCommitsWithTheHostsTransaction(t *testing.T) {
	onBoth(t, checkoutShop, func(t *testing.T, s *testShop) {
		guest, errDeclined := s.guestWith("a", 2), errors.New("declined")
		s.apply(guest, "ONCE")
		id := s.prepare(guest).CartID
		before := s.read(guest)
		convert := func(outcome error) error {
			return s.db.RunInTx(s.ctx, nil, func(ctx context.Context, tx bun.Tx) error {
				require.NoError(t, s.MarkConverted(storage.WithTx(ctx, tx), id, "order"))
				assert.Equal(t, cart.StatusConverted, s.ok(s.GetCart(storage.WithTx(ctx, tx), id)).Status)
				return outcome
			})
		}
		const onHand, uses = "SELECT on_hand FROM cart_stock WHERE variant_id = 'a'", "SELECT count(*) FROM cart_coupon_uses"

		require.ErrorIs(t, convert(errDeclined), errDeclined)
		assert.Equal(t, before, s.read(guest))
		assert.Equal(t, []int{10, 0}, []int{s.count(onHand), s.count(uses)})
		assert.NotContains(t, s.eventTypes(id), cart.EventConverted)

		require.NoError(t, convert(nil))
		assert.Equal(t, []int{8, 1}, []int{s.count(onHand), s.count(uses)})
	})
}

func TestARefusalLeavesTheHostsTransactionUsable(t *testing.T) {
	onBoth(t, checkoutShop, func(t *testing.T, s *testShop) {
		late, other := s.prepare(s.guestWith("b", 1)), s.guestWith("a", 1)
		s.wait(time.Hour)
		s.prepare(s.guestWith("b", 1))
		require.NoError(t, s.db.RunInTx(s.ctx, nil, func(ctx context.Context, tx bun.Tx) error {
			ctx = storage.WithTx(ctx, tx)
			require.ErrorIs(t, s.MarkConverted(ctx, late.CartID, "order"), cart.ErrInsufficientInventory)
			_, err := s.AddLine(ctx, other, cart.LineInput{VariantID: "a"})
			return err
		}))
		assert.Equal(t, cart.StatusActive, s.ok(s.GetCart(s.ctx, late.CartID)).Status)
		assert.EqualValues(t, 2, paid(s.read(other))["a"])
	})
}

func TestARepeatableReadTransactionIsToldToRetry(t *testing.T) {
	t.Parallel()
	s := openShop(t, storagetest.Postgres(t), checkoutShop)
	guest, rival := s.guestWith("b", 1), s.guestWith("b", 1)
	for name, meanwhile := range map[string]func(){
		"the cart changes":         func() { s.add(guest, "a", 1) },
		"another cart takes stock": func() { s.prepare(rival) },
	} {
		id := s.read(guest).CartID
		tx, err := s.db.BeginTx(s.ctx, &sql.TxOptions{})
		require.NoError(t, err)
		_, err = tx.ExecContext(s.ctx, "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ; SELECT count(*) FROM cart_carts")
		require.NoError(t, err)
		meanwhile()
		assert.ErrorIs(t, s.MarkConverted(storage.WithTx(s.ctx, tx), id, "order"), cart.ErrRetry, name)
		require.NoError(t, tx.Rollback())
		_, err = s.ReleaseHold(s.ctx, s.read(rival).CartID)
		require.NoError(t, err)
	}
}

func TestARolledBackSaleTakesStockElsewhereOnce(t *testing.T) {
	onBoth(t, checkoutShop, func(t *testing.T, s *testShop) {
		warehouse, errLost := openShop(t, storagetest.SQLite(t), checkoutShop), errors.New("lost")
		s = s.with(func(c *cart.Config) { c.Inventory = warehouse.db.Store })
		unprepared, guest := s.add(cart.Shopper{}, "a", 2).CartID, s.guestWith("a", 3)
		for _, outcome := range []error{errLost, nil} {
			require.ErrorIs(t, s.db.Store.Transact(s.ctx, func(ctx context.Context) error {
				require.NoError(t, s.MarkConverted(ctx, unprepared, "1"))
				s.ok(s.PlaceOrder(ctx, guest, cart.OrderInput{OrderID: "2"}))
				return outcome
			}), outcome)
		}
		assert.EqualValues(t, 5, warehouse.sellable("a"))
	})
}

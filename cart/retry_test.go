package cart_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/cartwright/cartwright/cart"
)

func TestIdempotencyKeys(t *testing.T) {
	onBoth(t, linesShop, func(t *testing.T, s *testShop) {
		guest, apple := s.guest(), cart.LineInput{VariantID: "a"}
		for range 2 {
			for i := range 32 {
				s.ok(s.AddLine(s.ctx, guest, apple, cart.IdempotencyKey(fmt.Sprint(i)), cart.IfVersion(int64(i))))
			}
		}
		assert.EqualValues(t, 32, paid(s.read(guest))["a"], "a repeat passes the version that it has itself raised")
		refused(t, cart.ErrIdempotencyKeyReused)(s.AddLine(s.ctx, guest, cart.LineInput{VariantID: "b"}, cart.IdempotencyKey("0")))
		refused(t, cart.ErrIdempotencyKeyReused)(s.Clear(s.ctx, guest, cart.IdempotencyKey("0")))

		ann := customer("ann")
		s.ok(s.AddLine(s.ctx, ann, apple, cart.IdempotencyKey("own")))
		s.merge(ann, guest, "")
		for _, key := range []string{"own", "0", "31"} {
			assert.EqualValues(t, 33, paid(s.ok(s.AddLine(s.ctx, ann, apple, cart.IdempotencyKey(key))))["a"], "key %s crosses the merge", key)
		}
	})
}

func TestARefusedRequestDoesNotUseItsKey(t *testing.T) {
	onBoth(t, linesShop, func(t *testing.T, s *testShop) {
		guest, six, key := s.guest(), cart.LineInput{VariantID: "five", Quantity: 6}, cart.IdempotencyKey("k")
		refused(t, cart.ErrInsufficientInventory)(s.AddLine(s.ctx, guest, six, key))
		s.change(`{"variants": [{"id": "five", "stock": 6}]}`)
		assert.EqualValues(t, 6, paid(s.ok(s.AddLine(s.ctx, guest, six, key)))["five"])
	})
}

func TestARepeatThatChangedNothingStillChangesNothing(t *testing.T) {
	onBoth(t, linesShop, func(t *testing.T, s *testShop) {
		guest := s.guest()
		assert.Zero(t, s.ok(s.Clear(s.ctx, guest, cart.IdempotencyKey("k"))).Version)
		s.add(guest, "a", 1)
		assert.Len(t, s.ok(s.Clear(s.ctx, guest, cart.IdempotencyKey("k"))).Lines(), 1)
	})
}

func TestIfVersion(t *testing.T) {
	onBoth(t, linesShop, func(t *testing.T, s *testShop) {
		guest := s.guestWith("a", 1)
		assert.EqualValues(t, 1, *refused(t, cart.ErrVersionConflict)(s.Clear(s.ctx, guest, cart.IfVersion(0))).Details.Version)
		refused(t, cart.ErrVersionConflict)(s.PrepareCheckout(s.ctx, s.read(guest).CartID, cart.IfVersion(2)))
		assert.Empty(t, s.ok(s.Clear(s.ctx, guest, cart.IfVersion(1))).Bags)
	})
}

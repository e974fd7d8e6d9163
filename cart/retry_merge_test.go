package cart_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/cart"
)

// signedIn returns a customer who has one apple, and still sends the token of a guest cart with another.
func (s *testShop) signedIn() cart.Shopper {
	s.t.Helper()
	s.add(customer("ann"), "a", 1)
	return cart.Shopper{CustomerID: "ann", Token: s.guestWith("a", 1).Token}
}

func TestTheLatestKeysOfBothCartsOutliveAMerge(t *testing.T) {
	onBoth(t, linesShop, func(t *testing.T, s *testShop) {
		guest, ann := s.guest(), customer("ann")
		add := func(who cart.Shopper, key string) int64 {
			return paid(s.ok(s.AddLine(s.ctx, who, cart.LineInput{VariantID: "a"}, cart.IdempotencyKey(key))))["a"]
		}
		for i := range 32 {
			add(guest, fmt.Sprint("guest", i))
			add(ann, fmt.Sprint("ann", i))
		}
		add(cart.Shopper{CustomerID: "ann", Token: guest.Token}, "merging")
		add(ann, "next")
		// Two keys have come since, so the last 32 of either cart start at its third.
		for _, key := range []string{"next", "merging", "ann31", "ann2", "guest31", "guest2"} {
			assert.EqualValues(t, 66, add(ann, key), "key %s", key)
		}
	})
}

func TestARepeatOfAMergingRequestLeavesTheNextCartAlone(t *testing.T) {
	onBoth(t, linesShop, func(t *testing.T, s *testShop) {
		ann, key := s.signedIn(), cart.IdempotencyKey("k")
		s.ok(s.Delete(s.ctx, ann, key))
		s.add(customer("ann"), "b", 1)
		s.ok(s.Delete(s.ctx, ann, key))
		assert.Equal(t, map[string]int64{"b": 1}, paid(s.read(customer("ann"))))
	})
}

func TestARepeatedOrderNeverSellsTheNextCart(t *testing.T) {
	onBoth(t, linesShop, func(t *testing.T, s *testShop) {
		merging, guest := s.signedIn(), s.guestWith("a", 1)
		for name, test := range map[string]struct{ first, again cart.Shopper }{
			"the order merged the token's cart": {merging, merging},
			"the guest has signed in since":     {guest, cart.Shopper{CustomerID: "bob", Token: guest.Token}},
		} {
			order, owner := cart.OrderInput{OrderID: name}, customer(test.again.CustomerID)
			sold := s.ok(s.PlaceOrder(s.ctx, test.first, order))
			s.add(owner, "b", 1)
			assert.Equal(t, sold.CartID, s.ok(s.PlaceOrder(s.ctx, test.again, order)).CartID, name)
			assert.Equal(t, map[string]int64{"b": 1}, paid(s.read(owner)), name)
		}
	})
}

func TestAnotherShopperCannotRepeatACustomersOrder(t *testing.T) {
	onBoth(t, linesShop, func(t *testing.T, s *testShop) {
		ann, order := s.signedIn(), cart.OrderInput{OrderID: "1"}
		sold := s.ok(s.PlaceOrder(s.ctx, ann, order))
		for _, token := range []string{ann.Token, sold.CartToken} {
			for _, other := range []string{"", "bob"} {
				_, err := s.PlaceOrder(s.ctx, cart.Shopper{CustomerID: other, Token: token}, order)
				require.ErrorIs(t, err, cart.ErrCartEmpty)
			}
		}
	})
}

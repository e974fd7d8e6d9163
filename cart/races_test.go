package cart_test

import (
	"errors"
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/cart"
)

// The calls of these tests alternate between two replicas, so that only the database can make them safe.

func countCodes(errs []error) map[cart.Code]int {
	counts := map[cart.Code]int{}
	for _, err := range errs {
		if err == nil {
			counts[""]++
		} else {
			counts[cart.AsError(err).Code]++
		}
	}
	return counts
}

func TestParallelAddsAreAllKept(t *testing.T) {
	onBoth(t, `{"variants": [{"id": "a", "price": 100}, {"id": "b", "price": 100}]}`, func(t *testing.T, s *testShop) {
		replicas, guest := []*testShop{s, s.replica()}, s.guest()
		require.NoError(t, errors.Join(atOnce(41, func(i int) (err error) {
			switch r := replicas[i%2]; {
			case i < 20:
				_, err = r.AddLine(s.ctx, guest, cart.LineInput{VariantID: "a"})
			case i == 20:
				_, err = r.AddLine(s.ctx, guest, cart.LineInput{VariantID: "b"})
			default:
				_, err = r.Current(s.ctx, guest)
			}
			return err
		})...))
		view := s.read(guest)
		assert.Len(t, view.Lines(), 2)
		assert.Equal(t, map[string]int64{"a": 20, "b": 1}, paid(view))
		assert.EqualValues(t, 21, view.Version)
		assert.Len(t, s.events(view.CartID), 22)
	})
}

func TestACustomersFirstAddsMakeOneCart(t *testing.T) {
	onBoth(t, `{"variants": [{"id": "a", "price": 100}]}`, func(t *testing.T, s *testShop) {
		replicas := []*testShop{s, s.replica()}
		require.NoError(t, errors.Join(atOnce(10, func(i int) error {
			_, err := replicas[i%2].addWith(customer("ann"), "a", 1, fmt.Sprintf(`{"n": %d}`, i))
			return err
		})...))
		assert.Len(t, s.read(customer("ann")).Lines(), 10)
		assert.Equal(t, 1, s.count("SELECT count(*) FROM cart_carts"))
	})
}

func TestTheLastUnitsAreHeldOnce(t *testing.T) {
	onBoth(t, `{"variants": [{"id": "a", "price": 100, "stock": 5}]}`, func(t *testing.T, s *testShop) {
		replicas, guests := []*testShop{s, s.replica()}, make([]cart.Shopper, 50)
		for i := range guests {
			guests[i] = s.guestWith("a", 1)
		}
		errs := atOnce(50, func(i int) error {
			_, err := replicas[i%2].Checkout(s.ctx, guests[i])
			return err
		})
		assert.Equal(t, map[cart.Code]int{"": 5, cart.ErrInsufficientInventory: 45}, countCodes(errs))
		assert.Equal(t, 5, s.count("SELECT sum(quantity) FROM cart_stock_holds"))
	})
}

func TestTheLastCouponUseGoesToOneCart(t *testing.T) {
	onBoth(t, `{"variants": [{"id": "a", "price": 1000}],
		"discounts": [{"id": "d", "code": "ONCE", "discountType": "FIXED", "value": 100, "usageLimit": 1}]}`, func(t *testing.T, s *testShop) {
		replicas, guests, totals := []*testShop{s, s.replica()}, make([]cart.Shopper, 10), make([]int64, 10)
		for i := range guests {
			guests[i] = s.guestWith("a", 1)
			s.apply(guests[i], "ONCE")
		}
		require.NoError(t, errors.Join(atOnce(10, func(i int) error {
			checkout, err := replicas[i%2].Checkout(s.ctx, guests[i])
			if err != nil {
				return err
			}
			if totals[i] = checkout.Totals.Total; totals[i] == 1000 && assert.Len(t, checkout.Notices, 1) {
				assert.Equal(t, cart.ErrUsageLimitReached, checkout.Notices[0].Reason)
			}
			return nil
		})...))
		slices.Sort(totals)
		assert.Equal(t, append([]int64{900}, slices.Repeat([]int64{1000}, 9)...), totals)
	})
}

func TestTheLastGiftNeverBlocksACheckout(t *testing.T) {
	onBoth(t, `{"variants": [{"id": "a", "price": 1000}, {"id": "gift", "price": 100, "stock": 1}],
		"giftRules": [{"id": "g", "type": "AUTOMATIC", "variantIds": ["gift"]}]}`, func(t *testing.T, s *testShop) {
		replicas, guests := []*testShop{s, s.replica()}, make([]cart.Shopper, 10)
		for i := range guests {
			guests[i] = s.guestWith("a", 1)
		}
		require.NoError(t, errors.Join(atOnce(10, func(i int) error {
			_, err := replicas[i%2].Checkout(s.ctx, guests[i])
			return err
		})...))
		assert.Equal(t, 1, s.count("SELECT sum(quantity) FROM cart_stock_holds WHERE variant_id = 'gift'"))
	})
}

func TestACartBecomesOneOrder(t *testing.T) {
	onBoth(t, `{"variants": [{"id": "a", "price": 100, "stock": 10}]}`, func(t *testing.T, s *testShop) {
		replicas, id := []*testShop{s, s.replica()}, s.prepare(s.guestWith("a", 2)).CartID
		errs := atOnce(2, func(i int) error { return replicas[i].MarkConverted(s.ctx, id, fmt.Sprint("order", i)) })
		require.Equal(t, map[cart.Code]int{"": 1, cart.ErrAlreadyConverted: 1}, countCodes(errs))

		require.NoError(t, s.MarkConverted(s.ctx, id, fmt.Sprint("order", slices.Index(errs, nil))))
		assert.EqualValues(t, 8, s.sellable("a"))
		assert.Equal(t, []cart.EventType{cart.EventCreated, cart.EventItemAdded, cart.EventCheckoutPrepared, cart.EventConverted}, s.eventTypes(id))
	})
}

func TestParallelMergesCountOnce(t *testing.T) {
	onBoth(t, `{"variants": [{"id": "a", "price": 100}]}`, func(t *testing.T, s *testShop) {
		replicas, ann, guest := []*testShop{s, s.replica()}, customer("ann"), s.guestWith("a", 2)
		own, already := s.add(ann, "a", 1).CartToken, make([]bool, 5)
		require.NoError(t, errors.Join(atOnce(5, func(i int) error {
			merged, err := replicas[i%2].Merge(s.ctx, ann, cart.MergeInput{GuestCartToken: guest.Token})
			already[i] = err == nil && merged.AlreadyMerged
			return err
		})...))
		assert.ElementsMatch(t, []bool{false, true, true, true, true}, already)

		merged := s.merge(ann, cart.Shopper{Token: own}, "")
		assert.True(t, merged.AlreadyMerged)
		assert.Equal(t, map[string]int64{"a": 3}, paid(&merged.View))
	})
}

func TestParallelRepeatsOfOneKeyAddOnce(t *testing.T) {
	onBoth(t, `{"variants": [{"id": "a", "price": 100}]}`, func(t *testing.T, s *testShop) {
		replicas := []*testShop{s, s.replica()}
		for _, who := range []cart.Shopper{s.guest(), customer("new")} {
			require.NoError(t, errors.Join(atOnce(8, func(i int) error {
				_, err := replicas[i%2].AddLine(s.ctx, who, cart.LineInput{VariantID: "a"}, cart.IdempotencyKey("k"))
				return err
			})...))
			assert.Equal(t, map[string]int64{"a": 1}, paid(s.read(who)))
		}
	})
}

func TestTheSweepNeverAbandonsACartThatIsTouched(t *testing.T) {
	onBoth(t, `{"variants": [{"id": "a", "price": 100}]}`, func(t *testing.T, s *testShop) {
		guests, touched := make([]cart.Shopper, 30), make([]*cart.View, 30)
		for i := range guests {
			guests[i] = s.guestWith("a", 1)
		}
		s.wait(2 * time.Hour)
		sweeper, abandoned := s.replica(), 0
		require.NoError(t, errors.Join(atOnce(31, func(i int) (err error) {
			if i == 30 {
				abandoned, err = sweeper.AbandonIdle(s.ctx, time.Hour, 100)
			} else {
				touched[i], err = s.AddLine(s.ctx, guests[i], cart.LineInput{VariantID: "a"})
			}
			return err
		})...))
		fresh := 0
		for i, view := range touched {
			assert.Equal(t, cart.StatusActive, s.ok(s.GetCart(s.ctx, view.CartID)).Status)
			if view.CartToken != guests[i].Token {
				fresh++
			}
		}
		assert.Equal(t, fresh, abandoned, "each cart was either touched or abandoned")
	})
}

package ports_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/sync/errgroup"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/pricing"
)

func (f *fixture) buy(svc *cart.Service, ids ...string) error {
	var shopper cart.Shopper
	var view *cart.View
	for _, id := range ids {
		var err error
		if view, err = svc.AddLine(f.t.Context(), shopper, cart.LineInput{VariantID: id, Quantity: 1}); err != nil {
			return err
		}
		shopper.Token = view.CartToken
	}
	return svc.MarkConverted(f.t.Context(), view.CartID, "order-"+view.CartID)
}

func TestImportTouchesOnlyTheStockItNames(t *testing.T) {
	eachShop(t, func(t *testing.T, f *fixture) {
		f.load(`{"variants": [{"id": "a", "price": 1, "stock": 2}, {"id": "b", "price": 1, "backorder": true}]}`)
		svc := f.service()
		require.NoError(t, f.buy(svc, "a"))
		f.load(`{"variants": [{"id": "a", "price": 2, "backorder": true}, {"id": "b", "stock": 0}]}`)
		assert.Equal(t, new(int64(1)), f.variant("a").Stock)

		require.NoError(t, f.buy(svc, "a", "a", "b"), "both are on backorder")
		assert.Equal(t, new(int64(-1)), f.variant("b").Stock)
		assert.Equal(t, [3]int{0, 2, 0}, reportCounts(f.load(`{"variants": [{"id": "a", "backorder": false}, {"id": "b", "stock": null}]}`)))
		assert.ErrorIs(t, f.buy(svc, "a"), cart.ErrInsufficientInventory)
		assert.Nil(t, f.variant("b").Stock)
	})
}

func TestAdjustStockBounds(t *testing.T) {
	eachShop(t, func(t *testing.T, f *fixture) {
		f.load(`{"variants": [{"id": "a", "price": 1, "stock": 5}, {"id": "owed", "price": 1, "stock": -4},
			{"id": "later", "price": 1, "stock": 0, "backorder": true}, {"id": "untracked", "price": 1}]}`)
		for _, c := range []struct {
			id          string
			delta, want int64
			refusal     error
		}{
			{"a", -6, 5, cart.ErrInsufficientInventory},
			{"a", pricing.MaxAmount - 4, 5, cart.ErrValidation},
			{"a", math.MaxInt64, 5, cart.ErrValidation},
			{"a", math.MinInt64, 5, cart.ErrValidation},
			{"a", -5, 0, nil},
			{"a", pricing.MaxAmount, pricing.MaxAmount, nil},
			{"owed", 1, -3, nil},
			{"later", -2, -2, nil},
			{"later", -pricing.MaxAmount, -2, cart.ErrValidation},
		} {
			variant, err := f.AdjustStock(t.Context(), "", c.id, c.delta)
			require.ErrorIs(t, err, c.refusal, "%+v", c)
			if err != nil {
				variant = f.variant(c.id)
			}
			assert.Equal(t, c.want, *variant.Stock, "%+v", c)
		}
		_, err := f.AdjustStock(t.Context(), "", "untracked", 1)
		assert.ErrorIs(t, err, cart.ErrConflict)
		_, err = f.AdjustStock(t.Context(), "", "ghost\x00", 1)
		assert.ErrorIs(t, err, cart.ErrNotFound)
	})
}

// The imports name the variants in another order than checkouts lock them, and change each in another way.
func TestStockUnderSalesDeliveriesAndImports(t *testing.T) {
	eachShop(t, func(t *testing.T, f *fixture) {
		f.load(`{"variants": [{"id": "B", "price": 1, "stock": 100}, {"id": "a", "price": 1, "stock": 100}, {"id": "é", "price": 1, "stock": 100}]}`)
		svc, other := f.service(), f.replica()
		var all errgroup.Group
		for i := range 10 {
			all.Go(func() error { return f.buy(svc, "é", "a", "B") })
			all.Go(func() error {
				_, err := other.AdjustStock(t.Context(), "", "B", 3)
				return err
			})
			all.Go(func() error {
				_, err := other.try(fmt.Sprintf(`{"variants": [{"id": "é", "stock": %d}, {"id": "a", "stock": %[1]d}, {"id": "B", "backorder": %t}]}`, 200+i, i%2 == 0))
				return err
			})
		}
		require.NoError(t, all.Wait())
		assert.EqualValues(t, 100-10+30, *f.variant("B").Stock)
	})
}

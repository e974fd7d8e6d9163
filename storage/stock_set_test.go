package storage_test

import (
	"context"
	"errors"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/cart/carttest"
	"github.com/cartwright/cartwright/ports"
	"github.com/cartwright/cartwright/storage/storagetest"
)

func TestSetStockServesAHostsOwnCatalog(t *testing.T) {
	storagetest.Each(t, func(t *testing.T, db *storagetest.DB) {
		ctx, store, ann := t.Context(), db.Store, cart.Shopper{CustomerID: "ann"}
		svc, err := cart.New(cart.Config{Store: store, Inventory: store, Catalog: carttest.Catalog(cart.Variant{ID: "mug", Price: 1200})})
		require.NoError(t, err)
		add := func(quantity int64) error {
			_, err := svc.AddLine(ctx, ann, cart.LineInput{VariantID: "mug", Quantity: quantity})
			return err
		}
		onHand := func() map[string]int64 {
			stock, err := store.StockOnHand(ctx, cart.DefaultTenant, []string{"mug", "tea"})
			require.NoError(t, err)
			return stock
		}
		tea := ports.StockChange{VariantID: "tea", OnHand: new(int64(9))}
		require.NoError(t, store.SetStock(ctx, "", tea, ports.StockChange{VariantID: "mug", OnHand: new(int64(3))}))
		require.ErrorIs(t, add(4), cart.ErrInsufficientInventory)

		require.NoError(t, store.SetStock(ctx, "", ports.StockChange{VariantID: "mug", Backorder: true}, ports.StockChange{VariantID: "tea", Untrack: true}))
		require.NoError(t, add(4))
		_, err = svc.PlaceOrder(ctx, ann, cart.OrderInput{OrderID: "order-1"})
		require.NoError(t, err)
		assert.Equal(t, map[string]int64{"mug": -1}, onHand())

		undo := errors.New("undo")
		require.ErrorIs(t, store.Transact(ctx, func(ctx context.Context) error { return errors.Join(store.SetStock(ctx, "", tea), undo) }), undo)
		for _, bad := range []ports.StockChange{
			{}, {VariantID: "a\x00"}, tea, {VariantID: "mug", OnHand: new(int64(1 << 53))}, {VariantID: "mug", OnHand: new(int64), Untrack: true},
		} {
			err := store.SetStock(ctx, "", tea, bad)
			require.ErrorIs(t, err, cart.ErrValidation)
			assert.ErrorContains(t, err, "changes[1].")
		}
		assert.Equal(t, map[string]int64{"mug": -1}, onHand(), "neither a rollback nor a refusal changes anything")
	})
}

package main

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/cart/carttest"
	"github.com/cartwright/cartwright/storage/storagetest"
)

func Example() {
	main()
	// Output: cart converted as order-1, total 2400
}

func TestOrderAndCartCommitTogether(t *testing.T) {
	storagetest.Each(t, func(t *testing.T, db *storagetest.DB) {
		ctx, host := t.Context(), db.DB.DB
		svc, err := openShop(ctx, host)
		require.NoError(t, err)
		checkOut := func(customerID string) *cart.Checkout {
			shopper := cart.Shopper{CustomerID: customerID}
			_, err := svc.AddLine(ctx, shopper, cart.LineInput{VariantID: "tea"})
			require.NoError(t, err)
			checkout, err := svc.Checkout(ctx, shopper)
			require.NoError(t, err)
			return checkout
		}
		ann, bob := checkOut("ann"), checkOut("bob")
		require.NoError(t, placeOrder(ctx, host, svc, ann, "order-1"))

		// The id is taken, so the insert fails after Bob's cart has been converted in the transaction.
		require.ErrorContains(t, placeOrder(ctx, host, svc, bob, "order-1"), "constraint")
		view, err := svc.GetCart(ctx, bob.CartID)
		require.NoError(t, err)
		assert.Equal(t, cart.StatusActive, view.Status)
		assert.Empty(t, view.OrderID)

		require.ErrorIs(t, placeOrder(ctx, host, svc, ann, "order-2"), cart.ErrAlreadyConverted)
		require.NoError(t, placeOrder(ctx, host, svc, bob, "order-3"))
		var orders []order
		require.NoError(t, host.NewSelect().Model(&orders).Order("id").Scan(ctx))
		assert.Equal(t, []order{{"order-1", ann.CartID, 650}, {"order-3", bob.CartID, 650}}, orders)
	})
}

func TestCatalogConforms(t *testing.T) {
	storagetest.Each(t, func(t *testing.T, db *storagetest.DB) {
		_, err := openShop(t.Context(), db.DB.DB)
		require.NoError(t, err)
		carttest.TestPorts(t, carttest.PortsHarness{
			Config:     cart.Config{Store: db.Store, Catalog: catalog{db.DB.DB}},
			VariantIDs: []string{"mug", "tea"},
		})
	})
}

package main

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/cart/carttest"
	"github.com/cartwright/cartwright/storage/connect"
	"github.com/cartwright/cartwright/storage/storagetest"
)

func Example() {
	main()
	// Output:
	// ann: held
	// bob: only 1 mug left
}

func TestShelfOnSQLite(t *testing.T) { testShelf(t, storagetest.SQLite) }

func TestShelfOnPostgres(t *testing.T) { testShelf(t, storagetest.Postgres) }

func testShelf(t *testing.T, open func(testing.TB, ...connect.Option) *storagetest.DB) {
	carttest.TestInventory(t, func(t *testing.T) carttest.InventoryHarness {
		db := open(t)
		stock := shelf{db.DB.DB}
		require.NoError(t, stock.exec(t.Context(), schema))
		return carttest.InventoryHarness{
			Inventory:    stock,
			SetStock:     func(_, variantID string, onHand int64) error { return stock.put(t.Context(), variantID, onHand) },
			Store:        db.Store,
			SingleTenant: true,
		}
	})
}

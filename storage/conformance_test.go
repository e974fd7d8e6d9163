package storage_test

import (
	"testing"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/cart/carttest"
	"github.com/cartwright/cartwright/cart/events"
	"github.com/cartwright/cartwright/ports"
	"github.com/cartwright/cartwright/storage/connect"
	"github.com/cartwright/cartwright/storage/storagetest"
)

func TestConformanceOnSQLite(t *testing.T) { testConformance(t, storagetest.SQLite) }

func TestConformanceOnPostgres(t *testing.T) { testConformance(t, storagetest.Postgres) }

func testConformance(t *testing.T, open func(testing.TB, ...connect.Option) *storagetest.DB) {
	t.Parallel()
	t.Run("Store", func(t *testing.T) {
		carttest.TestStore(t, func(t *testing.T) carttest.StoreHarness {
			store := open(t).Store
			return carttest.StoreHarness{Store: store, Events: func(tenant string) ([]cart.Event, error) {
				stream, err := events.New(events.Config{Store: store})
				if err != nil {
					return nil, err
				}
				page, err := stream.Page(t.Context(), events.Query{Tenant: tenant})
				return page.Events, err
			}}
		})
	})
	t.Run("Inventory", func(t *testing.T) {
		carttest.TestInventory(t, func(t *testing.T) carttest.InventoryHarness {
			db := open(t)
			return carttest.InventoryHarness{Inventory: db.Store, Store: db.Store, SetStock: func(tenant, variantID string, onHand int64) error {
				return db.Store.SetStock(t.Context(), tenant, ports.StockChange{VariantID: variantID, OnHand: &onHand})
			}}
		})
	})
	t.Run("CouponUses", func(t *testing.T) {
		carttest.TestCouponUses(t, func(t *testing.T) carttest.CouponUsesHarness {
			store := open(t).Store
			return carttest.CouponUsesHarness{CouponUses: store, Store: store}
		})
	})
}

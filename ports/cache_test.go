package ports_test

import (
	"context"
	"fmt"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/sync/errgroup"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/ports"
	"github.com/cartwright/cartwright/storage"
	"github.com/cartwright/cartwright/storage/connect"
)

func mugAt(price int) string { return fmt.Sprintf(`{"variants": [{"id": "mug", "price": %d}]}`, price) }

func after(d time.Duration) cart.Scope { return cart.Scope{Now: noon.Add(d)} }

func TestFreshness(t *testing.T) {
	eachShop(t, func(t *testing.T, f *fixture) {
		other := f.replica()
		expect := func(scope cart.Scope, price int64, statements int, why string) {
			t.Helper()
			f.sql.take()
			assert.Equal(t, price, f.price(t.Context(), scope, "mug"), why)
			assert.Len(t, f.sql.take(), statements, why)
		}
		expect(after(0), -1, 1, "an empty shop")
		f.load(mugAt(1))
		expect(after(0), 1, 0, "its own change")
		other.load(mugAt(2))
		expect(after(999*time.Millisecond), 1, 0, "within the second")
		expect(after(time.Second), 2, 2, "another's change")
		expect(after(2*time.Second), 2, 1, "no change")
		other.load(mugAt(3))
		checkout := cart.Scope{Now: noon.Add(2 * time.Second), FreshAfter: time.Now().Add(-time.Nanosecond)}
		expect(checkout, 3, 2, "checkout")
		expect(checkout, 3, 0, "the same checkout")
		other.load(mugAt(4))
		expect(after(0), 4, 2, "a clock that was set back")
	})
}

func TestReloadReadsOnlyWhatChanged(t *testing.T) {
	eachShop(t, func(t *testing.T, f *fixture) {
		f.load(manyVariants(5))
		f.replica().load(mugAt(1))
		rows, err := f.db.Store.ReadShop(t.Context(), ports.ShopQuery{Tenant: "default", After: 1})
		require.NoError(t, err)
		assert.Len(t, rows, 2, "the mug and the shop's own row")
		f.sql.take()
		assert.Len(t, f.export().Variants, 6)
		assert.Contains(t, f.sql.take()[1], "revision > 1")
	})
}

func TestUnknownTenantIsNotRemembered(t *testing.T) {
	eachShop(t, func(t *testing.T, f *fixture) {
		scope := cart.Scope{Tenant: "soon", Now: noon}
		_, err := f.Tenant(t.Context(), scope)
		require.ErrorIs(t, err, cart.ErrTenantNotFound)
		_, err = f.replica().ImportData(t.Context(), ports.Data{}, ports.ImportOptions{Tenant: "soon"})
		require.NoError(t, err)
		_, err = f.Tenant(t.Context(), scope)
		assert.NoError(t, err)
	})
}

func TestAnOutageIsNeverAnEmptyShop(t *testing.T) {
	eachShop(t, func(t *testing.T, f *fixture) {
		f.load(mugAt(1))
		rename := func(from, to string) {
			_, err := f.db.ExecContext(t.Context(), "ALTER TABLE "+from+" RENAME TO "+to)
			require.NoError(t, err)
		}
		rename("cart_shop_entities", "away")
		for _, tenant := range []string{"default", "other"} {
			_, err := f.Variants(t.Context(), cart.CatalogRequest{Scope: cart.Scope{Tenant: tenant, Now: noon}})
			assert.ErrorIs(t, err, cart.ErrUnavailable)
		}
		rename("away", "cart_shop_entities")
		assert.EqualValues(t, 1, f.price(t.Context(), after(0), "mug"))
	})
}

func TestImportInAHostsTransaction(t *testing.T) {
	eachShop(t, func(t *testing.T, f *fixture) {
		f.load(mugAt(1))
		f.price(t.Context(), after(0), "mug")
		inTx := func(price, outside int, commit bool) {
			tx, err := f.db.BeginTx(t.Context(), nil)
			require.NoError(t, err)
			ctx := storage.WithTx(t.Context(), tx)
			_, err = f.Import(ctx, strings.NewReader(mugAt(price)), ports.ImportOptions{})
			require.NoError(t, err)
			assert.EqualValues(t, price, f.price(ctx, after(0), "mug"))
			assert.EqualValues(t, outside, f.price(t.Context(), after(0), "mug"), "not before the commit")
			if commit {
				require.NoError(t, tx.Commit())
			} else {
				require.NoError(t, tx.Rollback())
			}
		}
		inTx(2, 1, false)
		assert.EqualValues(t, 1, f.price(t.Context(), after(0), "mug"))
		f.replica().load(mugAt(3))
		assert.EqualValues(t, 3, f.price(t.Context(), after(0), "mug"), "the same revision as the change that was undone")
		inTx(4, 3, true)
		assert.EqualValues(t, 4, f.price(t.Context(), after(0), "mug"), "at once after the commit")
	})
}

func TestTransactionsLoadAChangeOnlyOnce(t *testing.T) {
	eachShop(t, func(t *testing.T, f *fixture) {
		f.replica().load(mugAt(1))
		for _, statements := range []int{2, 1} {
			require.NoError(t, f.db.Store.Transact(t.Context(), func(ctx context.Context) error {
				f.sql.take()
				assert.EqualValues(t, 1, f.price(ctx, after(0), "mug"))
				assert.Len(t, f.sql.take(), statements)
				return nil
			}))
		}
	})
}

func TestATransactionNeverWaitsForARefreshThatNeedsItsConnection(t *testing.T) {
	eachShop(t, func(t *testing.T, f *fixture) {
		f.load(mugAt(1))
		small := f.replica(connect.WithPoolSize(1))
		ctx, cancel := context.WithTimeout(t.Context(), 20*time.Second)
		defer cancel()
		var outside sync.WaitGroup
		refreshing, answered := make(chan struct{}), make(chan struct{})
		require.NoError(t, small.db.Store.Transact(ctx, func(inside context.Context) error {
			small.sql.once("cart_shop_entities", func() { close(refreshing); <-answered })
			outside.Go(func() { assert.EqualValues(t, 1, small.price(ctx, after(0), "mug")) })
			<-refreshing
			assert.EqualValues(t, 1, small.price(inside, after(0), "mug"))
			close(answered)
			return nil
		}))
		outside.Wait()
	})
}

func TestShoppersAreAnsweredDuringASlowReload(t *testing.T) {
	eachShop(t, func(t *testing.T, f *fixture) {
		f.load(mugAt(1))
		f.replica().load(mugAt(2))
		var checkout sync.WaitGroup
		f.sql.once("revision >", func() {
			scope := cart.Scope{Now: noon, FreshAfter: time.Now()}
			checkout.Go(func() { assert.EqualValues(t, 2, f.price(t.Context(), scope, "mug"), "checkout waits") })
			assert.EqualValues(t, 1, f.price(t.Context(), after(0), "mug"))
		})
		assert.EqualValues(t, 2, f.price(t.Context(), after(0), "mug"))
		checkout.Wait()
	})
}

func TestShoppersAreAnsweredDuringAnImport(t *testing.T) {
	eachShop(t, func(t *testing.T, f *fixture) {
		f.load(mugAt(1))
		during := int64(0)
		f.sql.once("INSERT INTO cart_stock", func() { during = f.price(t.Context(), cart.Scope{FreshAfter: time.Now()}, "mug") })
		f.load(`{"variants": [{"id": "mug", "price": 2, "stock": 1}]}`)
		assert.EqualValues(t, 1, during)
	})
}

func TestACancelledRefreshFailsNobodyElse(t *testing.T) {
	eachShop(t, func(t *testing.T, f *fixture) {
		f.replica().load(mugAt(1))
		ctx, cancel := context.WithCancel(t.Context())
		var others sync.WaitGroup
		f.sql.once("cart_shop_entities", func() {
			for range 8 {
				others.Go(func() { assert.EqualValues(t, 1, f.price(t.Context(), after(0), "mug")) })
			}
			cancel()
		})
		_, err := f.Tenant(ctx, after(0))
		assert.ErrorIs(t, err, context.Canceled)
		others.Wait()
		assert.Len(t, f.sql.take(), 3, "the cancelled check, and one check and one load for the rest")
	})
}

func TestImportsOnSeveralServersSerialise(t *testing.T) {
	eachShop(t, func(t *testing.T, f *fixture) {
		f.load(mugAt(1))
		var all errgroup.Group
		servers := []*fixture{f, f.replica(), f.replica()}
		keys := []string{"name", "slug", "image", "sku", "taxClass", "warehouseId"}
		codes := make([]error, len(keys))
		for i, key := range keys {
			all.Go(func() error {
				_, err := servers[i%3].try(fmt.Sprintf(`{"variants": [{"id": "mug", %q: "x"}]}`, key))
				_, codes[i] = servers[i%3].try(fmt.Sprintf(`{"discounts": [{"id": %q, "code": "ONE", "value": 0}]}`, key))
				return err
			})
		}
		require.NoError(t, all.Wait())
		for _, server := range servers {
			assert.Equal(t, ports.Variant{
				ID: "mug", ProductID: "mug", VendorID: "default", Price: 1, Name: "x", Slug: "x", Image: "x", SKU: "x", TaxClass: "x", WarehouseID: "x",
			}, server.variant("mug"))
			assert.Len(t, server.export().Discounts, 1, "%v", codes)
		}
	})
}

func TestAnImportThatLosesTheRaceIsCheckedAgain(t *testing.T) {
	eachShop(t, func(t *testing.T, f *fixture) {
		f.load(mugAt(1))
		other := f.replica()
		_, err := f.Import(t.Context(), strings.NewReader(`{"giftRules": [{"id": "g", "type": "AUTOMATIC", "variantIds": ["mug"]}]}`),
			ports.ImportOptions{Progress: func(ports.ImportProgress) {
				if other != nil {
					require.NoError(t, ports.Delete[ports.Variant](t.Context(), other.Shop, "", "mug"))
				}
				other = nil
			}})
		assert.Contains(t, faultPaths(t, err), "giftRules[0].variantIds[0]")
	})
}

func TestARestoredDatabaseIsReadAfresh(t *testing.T) {
	eachShop(t, func(t *testing.T, f *fixture) {
		f.load(mugAt(1))
		_, err := f.db.ExecContext(t.Context(), "CREATE TABLE backup AS SELECT * FROM cart_shop_entities")
		require.NoError(t, err)
		f.load(manyVariants(2))
		_, err = f.db.ExecContext(t.Context(), "DELETE FROM cart_shop_entities; INSERT INTO cart_shop_entities SELECT * FROM backup")
		require.NoError(t, err)
		assert.Len(t, f.export().Variants, 1)
	})
}

func TestAConditionFromANewerVersionIsNotIgnored(t *testing.T) {
	f := sqliteFixture(t, `{"discounts": [{"id": "d", "code": "D", "value": 0}]}`)
	_, err := f.db.ExecContext(t.Context(), `UPDATE cart_shop_entities SET document = replace(document, '}', ',"weekday":1}') WHERE id = 'd'`)
	require.NoError(t, err)
	_, err = f.replica().Discounts(t.Context(), cart.DiscountRequest{Codes: []string{"D"}})
	assert.ErrorIs(t, err, cart.ErrInternal)
}

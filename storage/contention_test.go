package storage_test

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/uptrace/bun"
	"golang.org/x/sync/errgroup"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/ports"
	"github.com/cartwright/cartwright/storage"
	"github.com/cartwright/cartwright/storage/connect"
	"github.com/cartwright/cartwright/storage/storagetest"
)

func contendedShop(t *testing.T, db *storagetest.DB) *cart.Service {
	t.Helper()
	shop := ports.NewShop(db.Store)
	_, err := shop.Import(t.Context(), strings.NewReader(`{"variants": [{"id": "a", "price": 100, "stock": 150}, {"id": "b", "price": 100, "stock": 500}],
		"discounts": [{"id": "d", "code": "FEW", "discountType": "FIXED", "value": 10, "usageLimit": 40}]}`), ports.ImportOptions{})
	require.NoError(t, err)
	service, err := cart.New(shop.Config())
	require.NoError(t, err)
	return service
}

func TestTwoHundredCheckoutsShareTwoConnections(t *testing.T) {
	t.Parallel()
	for name, open := range map[string]func(testing.TB, ...connect.Option) *storagetest.DB{"sqlite": storagetest.SQLite, "postgres": storagetest.Postgres} {
		t.Run(name, func(t *testing.T) {
			db := open(t, connect.WithPoolSize(2))
			service, cartIDs := contendedShop(t, db), make([]string, 200)
			for i := range cartIDs {
				order := [][2]string{{"a", "b"}, {"b", "a"}}[i%2]
				view, err := service.Batch(t.Context(), cart.Shopper{}, []cart.Operation{
					{Op: cart.OpAdd, VariantID: order[0]}, {Op: cart.OpAdd, VariantID: order[1]}, {Op: cart.OpApplyCoupon, Code: "FEW"},
				})
				require.NoError(t, err)
				cartIDs[i] = view.CartID
			}

			var shoppers errgroup.Group
			var sold, revenue atomic.Int64
			for i, id := range cartIDs {
				shoppers.Go(func() error {
					checkout, err := service.PrepareCheckout(t.Context(), id)
					if errors.Is(err, cart.ErrInsufficientInventory) {
						return nil
					} else if err != nil {
						return err
					}
					sold.Add(1)
					revenue.Add(checkout.Totals.Total)
					return db.RunInTx(t.Context(), nil, func(ctx context.Context, tx bun.Tx) error {
						return service.MarkConverted(storage.WithTx(ctx, tx), id, fmt.Sprint("order", i))
					})
				})
			}
			require.NoError(t, shoppers.Wait())
			assert.Equal(t, []int64{150, 150*200 - 40*10}, []int64{sold.Load(), revenue.Load()})
			var onHand []int
			require.NoError(t, db.NewRaw("SELECT on_hand FROM cart_stock ORDER BY variant_id").Scan(t.Context(), &onHand))
			assert.Equal(t, []int{0, 350}, onHand)
		})
	}
}

func TestALockedCartHoldsUpNoOther(t *testing.T) {
	t.Parallel()
	db := storagetest.Postgres(t)
	service, one := contendedShop(t, db), cart.LineInput{VariantID: "b"}
	view, err := service.AddLine(t.Context(), cart.Shopper{}, one)
	require.NoError(t, err)
	locked := cart.Shopper{Token: view.CartToken}

	var waiting errgroup.Group
	require.NoError(t, db.RunInTx(t.Context(), nil, func(ctx context.Context, tx bun.Tx) error {
		if _, err := service.AddLine(storage.WithTx(ctx, tx), locked, one); err != nil {
			return err
		}
		waiting.Go(func() error {
			_, err := service.AddLine(t.Context(), locked, one)
			return err
		})
		for blocked := 0; blocked == 0; {
			if _, err := service.AddLine(t.Context(), cart.Shopper{}, one); err != nil {
				return err
			}
			const patientSaves = `SELECT count(*) FROM pg_stat_activity
				WHERE datname = current_database() AND wait_event_type = 'Lock' AND xact_start < query_start`
			if err := db.NewRaw(patientSaves).Scan(t.Context(), &blocked); err != nil {
				return err
			}
		}
		// The other call holds the service's lock for this cart, which a host's transaction must not need.
		_, err := service.AddLine(storage.WithTx(ctx, tx), locked, one)
		return err
	}))
	require.NoError(t, waiting.Wait())
	view, err = service.Current(t.Context(), locked)
	require.NoError(t, err)
	assert.EqualValues(t, 4, view.Lines()[0].Quantity)
}

func TestOneBadSaveFailsNoOther(t *testing.T) {
	t.Parallel()
	storagetest.Each(t, func(t *testing.T, db *storagetest.DB) {
		var saves errgroup.Group
		for i := range 60 {
			saves.Go(func() error {
				id := fmt.Sprint("cart", i)
				record := cart.Record{Tenant: "t", ID: id, Token: id, Kind: cart.KindCart, Status: cart.StatusActive, Document: []byte("{}")}
				bad := i%10 == 5
				if bad {
					record.Document = []byte("\x00")
				}
				if err := db.Store.Save(t.Context(), cart.SaveRequest{Carts: []cart.Record{record}}); (err != nil) != bad {
					return fmt.Errorf("save %d: %w", i, errors.Join(errors.New("wrong outcome"), err))
				}
				return nil
			})
		}
		require.NoError(t, saves.Wait())
	})
}

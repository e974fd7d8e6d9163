// Order embeds the cart in a shop with its own products and orders tables, and places an order in one
// transaction: the order row and the converted cart commit together or not at all.
package main

import (
	"context"
	"fmt"
	"io"

	"github.com/uptrace/bun"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/examples/internal/scratch"
	"github.com/cartwright/cartwright/storage"
	"github.com/cartwright/cartwright/storage/connect"
)

type order struct {
	ID     string `bun:",pk"`
	CartID string
	Total  int64
}

// placeOrder needs only cart.Port. The checkout's batch id ties the order to exactly the view that was paid for.
func placeOrder(ctx context.Context, db *bun.DB, carts cart.Port, checkout *cart.Checkout, orderID string) error {
	return db.RunInTx(ctx, nil, func(ctx context.Context, tx bun.Tx) error {
		err := carts.MarkConverted(storage.WithTx(ctx, tx), checkout.CartID, orderID, cart.AsPrepared(checkout.ReservationBatchID))
		if err != nil {
			return err
		}
		_, err = tx.NewInsert().Model(&order{ID: orderID, CartID: checkout.CartID, Total: checkout.Totals.Total}).Exec(ctx)
		return err
	})
}

// openShop creates the host's tables, and a cart service on the same database.
func openShop(ctx context.Context, db *bun.DB) (*cart.Service, error) {
	for _, model := range []any{(*product)(nil), (*order)(nil)} {
		if _, err := db.NewCreateTable().Model(model).Exec(ctx); err != nil {
			return nil, err
		}
	}
	products := []product{{ID: "mug", Name: "Mug", Cents: 1200}, {ID: "tea", Name: "Green tea", Cents: 650}}
	if _, err := db.NewInsert().Model(&products).Exec(ctx); err != nil {
		return nil, err
	}
	return cart.New(cart.Config{Store: storage.New(db), Catalog: catalog{db}})
}

func run(ctx context.Context, db *connect.DB, out io.Writer) error {
	svc, err := openShop(ctx, db.DB)
	if err != nil {
		return err
	}
	view, err := svc.AddLine(ctx, cart.Shopper{CustomerID: "ann"}, cart.LineInput{VariantID: "mug", Quantity: 2})
	if err != nil {
		return err
	}
	checkout, err := svc.PrepareCheckout(ctx, view.CartID, cart.ExpectTotal(view.Totals.Total))
	if err != nil {
		return err
	}
	// Authorize a payment of checkout.Totals.Total here, with no transaction open.
	if err := placeOrder(ctx, db.DB, svc, checkout, "order-1"); err != nil {
		return err
	}
	bought, err := svc.GetCart(ctx, view.CartID)
	if err != nil {
		return err
	}
	fmt.Fprintf(out, "cart %s as %s, total %d\n", bought.Status, bought.OrderID, bought.Totals.Total)
	return nil
}

func main() { scratch.Main(run) }

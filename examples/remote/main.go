// Remote is an order module that runs apart from the cart. It is written against cart.Port, so one line
// decides whether the cart is in-process or behind HTTP.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/examples/internal/scratch"
	"github.com/cartwright/cartwright/httpapi/client"
	"github.com/cartwright/cartwright/storage/connect"
)

// placeOrder sells a cart at the total that the shopper saw.
func placeOrder(ctx context.Context, carts cart.Port, cartID, orderID string, total int64) error {
	checkout, err := carts.PrepareCheckout(ctx, cartID, cart.ExpectTotal(total))
	if err != nil {
		return err
	}
	// Save the order as pending here. No transaction spans both systems, so the conversion is repeated until
	// it is settled: success confirms the order, and a refusal cancels it.
	for wait := 50 * time.Millisecond; ; wait = min(2*wait, 5*time.Second) {
		err := carts.MarkConverted(ctx, cartID, orderID, cart.AsPrepared(checkout.ReservationBatchID))
		if !errors.Is(err, cart.ErrUnavailable) && !errors.Is(err, cart.ErrRetry) {
			return err
		}
		select {
		case <-ctx.Done():
			return err
		case <-time.After(wait):
		}
	}
}

func run(ctx context.Context, db *connect.DB, out io.Writer) error {
	server, err := startCartServer(ctx, db.Store)
	if err != nil {
		return err
	}
	defer server.Close()

	carts, err := client.New(client.Config{URL: server.URL, Token: server.bearer}) // in-process: carts := svc
	if err != nil {
		return err
	}
	err = placeOrder(ctx, carts, server.cartID, "order-1", 1000)
	if !errors.Is(err, cart.ErrTotalChanged) {
		return errors.Join(errors.New("a wrong total should be refused"), err)
	}
	total := *cart.AsError(err).Details.Total
	fmt.Fprintln(out, "the total is now", total)

	if err := placeOrder(ctx, carts, server.cartID, "order-1", total); err != nil {
		return err
	}
	view, err := carts.GetCart(ctx, server.cartID)
	if err != nil {
		return err
	}
	fmt.Fprintf(out, "cart %s as %s\n", view.Status, view.OrderID)
	return nil
}

func main() { scratch.Main(run) }

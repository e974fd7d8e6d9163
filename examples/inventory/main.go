// Inventory plugs the host's own stock tables into the cart. The port, in shelf.go, joins the cart's
// transaction through storage.Conn, and its test is the conformance suite.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/examples/internal/scratch"
	"github.com/cartwright/cartwright/storage/connect"
)

func run(ctx context.Context, db *connect.DB, out io.Writer) error {
	stock := shelf{db.DB}
	if err := errors.Join(stock.exec(ctx, schema), stock.put(ctx, "mug", 3)); err != nil {
		return err
	}
	svc, err := cart.New(cart.Config{Store: db.Store, Catalog: scratch.Catalog(), Inventory: stock})
	if err != nil {
		return err
	}

	// Both can put two of the three mugs in their carts. Only the first to check out gets them.
	shoppers := []cart.Shopper{{CustomerID: "ann"}, {CustomerID: "bob"}}
	for _, shopper := range shoppers {
		if _, err := svc.AddLine(ctx, shopper, cart.LineInput{VariantID: "mug", Quantity: 2}); err != nil {
			return err
		}
	}
	for _, shopper := range shoppers {
		switch _, err := svc.Checkout(ctx, shopper); {
		case err == nil:
			fmt.Fprintf(out, "%s: held\n", shopper.CustomerID)
		case errors.Is(err, cart.ErrInsufficientInventory):
			details := cart.AsError(err).Details
			fmt.Fprintf(out, "%s: only %d %s left\n", shopper.CustomerID, *details.Available, details.VariantID)
		default:
			return err
		}
	}
	return nil
}

func main() { scratch.Main(run) }

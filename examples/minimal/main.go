// Minimal is the smallest embed: a catalog, a store in cart.db, and one line in a cart.
package main

import (
	"context"
	"fmt"
	"log"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/storage/connect"
)

func main() {
	ctx := context.Background()
	db, err := connect.Open(ctx, "sqlite:cart.db") // or postgres://...
	check(err)
	defer func() { _ = db.Close() }()
	check(db.Store.Migrate(ctx))

	catalog := cart.CatalogFunc(func(context.Context, cart.CatalogRequest) ([]cart.Variant, error) {
		return []cart.Variant{{ID: "mug", Price: 1200}}, nil
	})
	svc, err := cart.New(cart.Config{Store: db.Store, Catalog: catalog})
	check(err)

	view, err := svc.AddLine(ctx, cart.Shopper{}, cart.LineInput{VariantID: "mug", Quantity: 2})
	check(err)
	fmt.Println(view.Totals.Total, view.Currency) // view.CartToken opens this cart again
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

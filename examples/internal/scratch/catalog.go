package scratch

import (
	"context"

	"github.com/cartwright/cartwright/cart"
)

// Catalog sells a mug for 12.00. Example order has a catalog on a real table.
func Catalog() cart.Catalog {
	return cart.CatalogFunc(func(context.Context, cart.CatalogRequest) ([]cart.Variant, error) {
		return []cart.Variant{{ID: "mug", Name: "Mug", Price: 1200}}, nil
	})
}

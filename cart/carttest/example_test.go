package carttest_test

import (
	"context"
	"fmt"
	"time"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/cart/carttest"
)

func ExampleClock() {
	var clock carttest.Clock // pass clock.Now as cart.Config.Now
	clock.Advance(15 * time.Minute)
	fmt.Println(clock.Now())

	clock.Set(time.Date(2031, time.May, 4, 9, 0, 0, 0, time.UTC))
	fmt.Println(clock.Now())
	// Output:
	// 2030-01-01 12:15:00 +0000 UTC
	// 2031-05-04 09:00:00 +0000 UTC
}

func ExampleCatalog() {
	catalog := carttest.Catalog(cart.Variant{ID: "mug", Price: 1200}, cart.Variant{ID: "tea", Price: 650})
	variants, err := catalog.Variants(context.Background(), cart.CatalogRequest{VariantIDs: []string{"tea", "spoon"}})
	fmt.Println(len(variants), variants[0].Price, err)
	// Output: 1 650 <nil>
}

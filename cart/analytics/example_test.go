package analytics_test

import (
	"context"
	"fmt"
	"time"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/cart/analytics"
	"github.com/cartwright/cartwright/cart/internal/testkit"
	"github.com/cartwright/cartwright/storage"
	"github.com/cartwright/cartwright/storage/connect"
)

func ExampleReports_Funnel() {
	store, svc, done := openShop(time.Now)
	defer done()
	ctx := context.Background()
	for _, variantID := range []string{"acme/mug", "acme/teapot", "bolt/lamp"} {
		testkit.Must(svc.AddLine(ctx, cart.Shopper{}, cart.LineInput{VariantID: variantID}))
	}

	reports := testkit.Must(analytics.New(analytics.Config{Store: store}))
	shop := testkit.Must(reports.Funnel(ctx, analytics.Query{}))
	acme := testkit.Must(reports.Funnel(ctx, analytics.Query{VendorID: "acme"}))
	fmt.Println(len(shop.Buckets), "days,", shop.Totals.CartsCreated, "carts,", acme.Totals.CartsCreated, "with a line of acme's")
	// Output: 31 days, 3 carts, 2 with a line of acme's
}

// openShop returns a store and a service that sells anything for 1000.
func openShop(now func() time.Time) (store *storage.Store, svc *cart.Service, done func()) {
	url, remove := testkit.TempSQLite()
	db := testkit.Must(connect.Open(context.Background(), url))
	testkit.Check(db.Store.Migrate(context.Background()))
	svc = testkit.Must(cart.New(cart.Config{Store: db.Store, Catalog: cart.CatalogFunc(testkit.Catalog), Now: now}))
	return db.Store, svc, func() { _ = db.Close(); remove() }
}

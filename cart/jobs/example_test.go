package jobs_test

import (
	"context"
	"fmt"
	"time"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/cart/internal/testkit"
	"github.com/cartwright/cartwright/cart/jobs"
	"github.com/cartwright/cartwright/storage"
	"github.com/cartwright/cartwright/storage/connect"
)

func ExampleRunner_RunOnce() {
	var clock testkit.Clock
	store, svc, done := openShop(clock.Now)
	defer done()
	ctx := context.Background()
	testkit.Must(svc.AddLine(ctx, cart.Shopper{}, cart.LineInput{VariantID: "acme/mug"}))
	clock.Advance(3 * time.Hour)

	runner := testkit.Must(jobs.New(jobs.Config{Service: svc, Store: store, AbandonAfter: 2 * time.Hour, Now: clock.Now}))
	fmt.Println(runner.RunOnce(ctx, jobs.AbandonSweep))
	// Output: 1 <nil>
}

// openShop returns a store and a service that sells anything for 1000.
func openShop(now func() time.Time) (store *storage.Store, svc *cart.Service, done func()) {
	url, remove := testkit.TempSQLite()
	db := testkit.Must(connect.Open(context.Background(), url))
	testkit.Check(db.Store.Migrate(context.Background()))
	svc = testkit.Must(cart.New(cart.Config{Store: db.Store, Catalog: cart.CatalogFunc(testkit.Catalog), Now: now}))
	return db.Store, svc, func() { _ = db.Close(); remove() }
}

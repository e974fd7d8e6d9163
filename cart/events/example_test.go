package events_test

import (
	"context"
	"fmt"
	"time"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/cart/events"
	"github.com/cartwright/cartwright/cart/internal/testkit"
	"github.com/cartwright/cartwright/storage"
	"github.com/cartwright/cartwright/storage/connect"
)

func ExampleStream_Subscribe() {
	store, svc, done := openShop(time.Now)
	defer done()
	ctx, stop := context.WithCancel(context.Background())
	defer stop()
	testkit.Must(svc.AddLine(ctx, cart.Shopper{}, cart.LineInput{VariantID: "acme/mug", Quantity: 2}))

	stream := testkit.Must(events.New(events.Config{Store: store}))
	testkit.Check(stream.Subscribe(ctx, events.Subscriber{
		Name:  "recommendations",
		Types: []cart.EventType{cart.EventItemAdded},
		Handle: func(_ context.Context, event cart.Event) error {
			fmt.Println(event.Type, event.Line.Quantity, event.Line.VariantID)
			stop() // A real subscriber runs until the server stops.
			return nil
		},
	}))
	// Output: cart.item.added 2 acme/mug
}

func ExampleStream_Page() {
	store, svc, done := openShop(time.Now)
	defer done()
	ctx := context.Background()
	view := testkit.Must(svc.AddLine(ctx, cart.Shopper{}, cart.LineInput{VariantID: "acme/mug"}))

	stream := testkit.Must(events.New(events.Config{Store: store}))
	for page := (events.Page{HasMore: true}); page.HasMore; {
		page = testkit.Must(stream.Page(ctx, events.Query{CartID: view.CartID, After: page.Next}))
		for _, event := range page.Events {
			fmt.Println(event.Type)
		}
	}
	// Output:
	// cart.created
	// cart.item.added
}

// openShop returns a store and a service that sells anything for 1000.
func openShop(now func() time.Time) (store *storage.Store, svc *cart.Service, done func()) {
	url, remove := testkit.TempSQLite()
	db := testkit.Must(connect.Open(context.Background(), url))
	testkit.Check(db.Store.Migrate(context.Background()))
	svc = testkit.Must(cart.New(cart.Config{Store: db.Store, Catalog: cart.CatalogFunc(testkit.Catalog), Now: now}))
	return db.Store, svc, func() { _ = db.Close(); remove() }
}

package ports_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/ports"
	"github.com/cartwright/cartwright/pricing"
	"github.com/cartwright/cartwright/storage"
	"github.com/cartwright/cartwright/storage/connect"
)

func orExit[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

func exampleStore(ctx context.Context) (store *storage.Store, remove func()) {
	dir := orExit(os.MkdirTemp("", "shop"))
	db := orExit(connect.Open(ctx, "sqlite:"+filepath.Join(dir, "cart.db")))
	return orExit(db.Store, db.Store.Migrate(ctx)), func() { _, _ = db.Close(), os.RemoveAll(dir) }
}

func ExampleNewShop() {
	ctx := context.Background()
	store, remove := exampleStore(ctx)
	defer remove()

	shop := ports.NewShop(store)
	orExit(shop.ImportData(ctx, ports.Data{
		Variants:  []ports.Variant{{ID: "mug", Price: 1200, Stock: new(int64(40))}},
		Discounts: []ports.Discount{{ID: "welcome", Code: "HELLO", Type: pricing.Percentage, Value: decimal.NewFromInt(10)}},
	}, ports.ImportOptions{Currency: "EUR"}))

	svc := orExit(cart.New(shop.Config()))
	view := orExit(svc.AddLine(ctx, cart.Shopper{}, cart.LineInput{VariantID: "mug", Quantity: 2}))
	view = orExit(svc.ApplyCoupon(ctx, cart.Shopper{Token: view.CartToken}, "hello"))
	fmt.Println(view.Totals.Total, view.Currency)
	// Output: 2160 EUR
}

func ExampleShop_Import() {
	ctx := context.Background()
	store, remove := exampleStore(ctx)
	defer remove()
	shop := ports.NewShop(store)

	report := orExit(shop.Import(ctx, strings.NewReader("sku,name,price\nMUG-1,Mug,12.00\n"), ports.ImportOptions{}))
	fmt.Println(report.Format, "sheet:", report.New, "new")

	_, err := shop.Import(ctx, strings.NewReader(`{"variants": [{"id": "MUG-1", "Stock": 5}]}`), ports.ImportOptions{})
	for _, fault := range cart.AsError(err).Fields {
		fmt.Println(fault.Path, fault.Message)
	}
	// Output:
	// plain sheet: 1 new
	// variants[0].Stock is not a known key: did you mean "stock"? (id "MUG-1")
}

func ExamplePut() {
	ctx := context.Background()
	store, remove := exampleStore(ctx)
	defer remove()
	shop := ports.NewShop(store)

	_, created, err := ports.Put[ports.Variant](ctx, shop, "", "mug", []byte(`{"price": 1200, "stock": 40}`))
	fmt.Println(created, err)
	orExit(shop.AdjustStock(ctx, "", "mug", -3))
	mug := orExit(ports.Get[ports.Variant](ctx, shop, "", "mug"))
	fmt.Println(mug.Price, *mug.Stock)
	// Output:
	// true <nil>
	// 1200 37
}

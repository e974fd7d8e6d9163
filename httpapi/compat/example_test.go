package compat_test

import (
	"context"
	"encoding/json"
	"fmt"
	"log"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/httpapi"
	"github.com/cartwright/cartwright/httpapi/compat/cartservice"
	"github.com/cartwright/cartwright/httpapi/compat/ecommercen"
	"github.com/cartwright/cartwright/httpapi/compat/nextgate"
	"github.com/cartwright/cartwright/ports"
	"github.com/cartwright/cartwright/storage/connect"
)

// One customer fills a cart through NextGate, changes it through Ecommercen and reads it through Cart Service.
func Example() {
	ctx, dir := context.Background(), must(os.MkdirTemp("", "compat"))
	defer func() { _ = os.RemoveAll(dir) }()
	db := must(connect.Open(ctx, "sqlite:"+dir+"/cart.db"))
	defer func() { _ = db.Close() }()
	shop := must(ports.NewShop(db.Store), db.Store.Migrate(ctx))
	must(shop.Import(ctx, strings.NewReader(`{"variants": [{"id": "7", "sku": "MUG", "price": 1200}]}`), ports.ImportOptions{}))

	api := must(httpapi.New(httpapi.Config{
		Service: must(cart.New(shop.Config())),
		Authenticator: httpapi.AuthenticatorFunc(func(*http.Request) (*httpapi.Identity, error) {
			return &httpapi.Identity{CustomerID: "ann"}, nil
		}),
		Dialects: []httpapi.Dialect{
			nextgate.New(nextgate.Config{}),
			cartservice.New(cartservice.Config{}),
			ecommercen.New(ecommercen.Config{
				Recommend: func(_ context.Context, req ecommercen.RecommendRequest) any {
					return map[string][]string{"goesWith": req.VariantIDs}
				},
			}),
		},
	}))

	show := func(key, method, target, body string) {
		response := httptest.NewRecorder()
		api.ServeHTTP(response, httptest.NewRequest(method, target, strings.NewReader(body)))
		reply := map[string]json.RawMessage{}
		err := json.Unmarshal(response.Body.Bytes(), &reply)
		fmt.Println(string(must(reply[key], err)))
	}
	show("message", "POST", "/api/v1/cart/add", `{"productId": "7", "quantity": 1}`)
	show("recommendation", "POST", "/api/cart/update?aatcr=true", `{"productCodeId": 7, "quantity": 3}`)
	show("items", "GET", "/api/v1/Cart?userGuid=ann", "")
	// Output:
	// "Product added to cart successfully"
	// {"goesWith":["7"]}
	// [{"sku":"MUG","quantity":3}]
}

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

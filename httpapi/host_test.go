package httpapi_test

import (
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/httpapi"
)

func ExampleShopperOf() {
	r := httptest.NewRequest(http.MethodPost, "/orders", nil)
	r.Header.Set("x-cart-token", "ct_token")
	r.Header.Set("x-platform", "APP")

	shopper := httpapi.ShopperOf(r, &httpapi.Identity{CustomerID: "ann", PriceList: "trade"})
	fmt.Println(shopper.Token, shopper.Platform, shopper.CustomerID, shopper.PriceList)
	// Output: ct_token APP ann trade
}

func ExampleStatusOf() {
	for _, err := range []error{nil, cart.Invalid("quantity", "is required"), cart.OutOfStock("mug", 0), errors.New("no route to host")} {
		fmt.Println(httpapi.StatusOf(err))
	}
	// Output:
	// 200
	// 400
	// 409
	// 503
}

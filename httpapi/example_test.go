package httpapi_test

import (
	"context"
	"encoding/json"
	"fmt"
	"log"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/httpapi"
	"github.com/cartwright/cartwright/storage/connect"
)

func ExampleNew() {
	service, cleanUp := exampleService()
	defer cleanUp()

	sessions := map[string]*httpapi.Identity{"Bearer s3cret": {CustomerID: "ann"}}
	api, err := httpapi.New(httpapi.Config{
		Service: service,
		Authenticator: httpapi.AuthenticatorFunc(func(r *http.Request) (*httpapi.Identity, error) {
			credentials := r.Header.Get("Authorization")
			if credentials != "" && sessions[credentials] == nil {
				return nil, cart.ErrUnauthorized
			}
			return sessions[credentials], nil
		}),
	})
	check(err)
	site := httpapi.Mount("/api", api, http.NewServeMux())

	request := httptest.NewRequest(http.MethodPost, "/api/store/cart/lines", strings.NewReader(`{"variantId":"mug","quantity":2}`))
	request.Header.Set("Authorization", "Bearer s3cret")
	response := httptest.NewRecorder()
	site.ServeHTTP(response, request)

	var body struct{ Data cart.View }
	check(json.Unmarshal(response.Body.Bytes(), &body))
	fmt.Println(response.Code, body.Data.CustomerID, body.Data.Totals.Total)
	// Output: 201 ann 2400
}

// exampleService sells one mug from a temporary database.
func exampleService() (service *cart.Service, cleanUp func()) {
	ctx := context.Background()
	dir, err := os.MkdirTemp("", "cart")
	check(err)
	db, err := connect.Open(ctx, "sqlite:"+filepath.Join(dir, "cart.db"))
	check(err)
	check(db.Store.Migrate(ctx))
	service, err = cart.New(cart.Config{
		Store: db.Store,
		Catalog: cart.CatalogFunc(func(context.Context, cart.CatalogRequest) ([]cart.Variant, error) {
			return []cart.Variant{{ID: "mug", Price: 1200}}, nil
		}),
	})
	check(err)
	return service, func() {
		check(db.Close())
		check(os.RemoveAll(dir))
	}
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

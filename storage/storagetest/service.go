package storagetest

import (
	"testing"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/cart/carttest"
)

// NewService returns a working service that sells these variants, on a fresh SQLite database.
func NewService(t testing.TB, variants ...cart.Variant) *cart.Service {
	t.Helper()
	service, err := cart.New(cart.Config{Store: SQLite(t).Store, Catalog: carttest.Catalog(variants...)})
	if err != nil {
		t.Fatal(err)
	}
	return service
}

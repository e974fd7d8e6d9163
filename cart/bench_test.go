package cart_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/ports"
	"github.com/cartwright/cartwright/storage/connect"
	"github.com/cartwright/cartwright/storage/storagetest"
)

// BenchmarkService reads a cart with a coupon, and adds to one of its lines, in-process.
func BenchmarkService(b *testing.B) {
	for _, database := range []struct {
		name string
		open func(testing.TB, ...connect.Option) *storagetest.DB
	}{{"sqlite", storagetest.SQLite}, {"postgres", storagetest.Postgres}} {
		for _, lines := range []int{10, 100, 1000} {
			b.Run(fmt.Sprintf("%s/lines=%d", database.name, lines), func(b *testing.B) {
				service, guest := benchmarkCart(b, database.open(b), lines)
				b.Run("read", func(b *testing.B) {
					b.ReportAllocs()
					for b.Loop() {
						_, err := service.Current(b.Context(), guest)
						require.NoError(b, err)
					}
				})
				b.Run("add", func(b *testing.B) {
					b.ReportAllocs()
					for b.Loop() {
						_, err := service.AddLine(b.Context(), guest, cart.LineInput{VariantID: "v0"})
						require.NoError(b, err)
					}
				})
			})
		}
	}
}

func benchmarkCart(b *testing.B, db *storagetest.DB, lines int) (*cart.Service, cart.Shopper) {
	b.Helper()
	variants, ops := make([]string, lines), make([]cart.Operation, lines)
	for i := range lines {
		variants[i] = fmt.Sprintf(`{"id": "v%d", "vendorId": "vendor%d", "price": %d, "stock": 1000000000}`, i, i%5, 1000+i)
		ops[i] = cart.Operation{Op: cart.OpAdd, VariantID: fmt.Sprint("v", i)}
	}
	shop := ports.NewShop(db.Store)
	_, err := shop.Import(b.Context(), strings.NewReader(`{"variants": [`+strings.Join(variants, ",")+`],
		"discounts": [{"id": "d", "code": "TEN", "discountType": "PERCENTAGE", "value": 10}]}`), ports.ImportOptions{})
	require.NoError(b, err)
	service, err := cart.New(shop.Config())
	require.NoError(b, err)
	view, err := service.Batch(b.Context(), cart.Shopper{}, ops)
	require.NoError(b, err)
	guest := cart.Shopper{Token: view.CartToken}
	_, err = service.ApplyCoupon(b.Context(), guest, "TEN")
	require.NoError(b, err)
	return service, guest
}

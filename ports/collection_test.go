package ports_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/ports"
)

func TestListPagesAndSearches(t *testing.T) {
	eachShop(t, func(t *testing.T, f *fixture) {
		f.load(manyVariants(600))
		f.load(`{"variants": [{"id": "Zed", "name": "GRÜNER 100%", "price": 1}]}`)
		list := func(opts ports.ListOptions) (summary string) {
			page, err := ports.List[ports.Variant](t.Context(), f.Shop, "", opts)
			require.NoError(t, err)
			for _, variant := range page.Items {
				summary += variant.ID + "=" + asJSON(t, variant.Stock) + " "
			}
			return summary + fmt.Sprint("of ", page.Total)
		}
		assert.Equal(t, "Zed=null v000000=0 of 601", list(ports.ListOptions{Limit: 2}))
		assert.Equal(t, "v000599=599 of 601", list(ports.ListOptions{Offset: 600}))
		assert.Equal(t, "Zed=null of 1", list(ports.ListOptions{Search: " grün"}))
		assert.Equal(t, "Zed=null of 1", list(ports.ListOptions{Search: "%"}))
		assert.Equal(t, "v000431=431 of 10", list(ports.ListOptions{Search: "sku-00043", Limit: 1, Offset: 1}))
		assert.Equal(t, "v000007=7 of 1", list(ports.ListOptions{Search: "V000007"}))
		assert.Equal(t, "of 0", list(ports.ListOptions{Search: "price"}))

		page, err := ports.List[ports.Offer](t.Context(), f.Shop, "", ports.ListOptions{})
		require.NoError(t, err)
		assert.Equal(t, cart.Page[ports.Offer]{Items: []ports.Offer{}, Limit: 50}, page)
		_, err = ports.List[ports.Offer](t.Context(), f.Shop, "", ports.ListOptions{Search: "\x00", Limit: 501, Offset: -1})
		assert.Len(t, faultPaths(t, err), 3)
	})
}

func TestPutMergesOneEntity(t *testing.T) {
	eachShop(t, func(t *testing.T, f *fixture) {
		const id = `a/"b"`
		put := func(body string) (ports.Variant, bool, error) {
			return ports.Put[ports.Variant](t.Context(), f.Shop, "", id, []byte(body))
		}
		_, created, err := put(` {"price": 5, "stock": 2} `)
		require.NoError(t, err)
		assert.True(t, created)
		want := ports.Variant{ID: id, ProductID: id, SKU: id, VendorID: "default", Name: "A", Price: 5, Stock: new(int64(2))}
		for _, body := range []string{`{"name": "A"}`, `{ }`, asJSON(t, want)} {
			variant, created, err := put(body)
			require.NoError(t, err)
			assert.False(t, created)
			assert.Equal(t, want, variant)
		}
		for body, path := range map[string]string{
			`{"id": "other"}`: "id", `{"price": -1}`: "price", `{"colour": 1}`: "colour", `[]`: "body", ``: "body", "{\"name\": \"\xff\"}": "name",
		} {
			_, _, err := put(body)
			assert.Contains(t, faultPaths(t, err), path)
		}
		assert.Equal(t, want, f.replica().variant(id))

		_, _, err = ports.Put[ports.GiftRule](t.Context(), f.Shop, "", "g", []byte(`{"type": "AUTOMATIC", "variantIds": ["ghost"]}`))
		assert.Contains(t, faultPaths(t, err), "variantIds[0]")
		_, _, err = ports.Put[ports.Vendor](t.Context(), f.Shop, "", "\x00", []byte(`{}`))
		assert.Contains(t, faultPaths(t, err), "id")
		_, _, err = ports.Put[ports.Vendor](t.Context(), f.Shop, "ghost", "v", []byte(`{}`))
		assert.ErrorIs(t, err, cart.ErrTenantNotFound)
	})
}

func TestDeleteWaitsForWhatRefersToIt(t *testing.T) {
	eachShop(t, func(t *testing.T, f *fixture) {
		f.load(everyKey)
		ctx, other := t.Context(), f.replica()
		other.export()
		refused := func(err error, referrer string) {
			t.Helper()
			require.ErrorIs(t, err, cart.ErrConflict)
			assert.ErrorContains(t, err, referrer)
		}
		refused(ports.Delete[ports.Vendor](ctx, f.Shop, "", "kiln"), `variant "bowl"`)
		refused(ports.Delete[ports.Discount](ctx, f.Shop, "", "spring"), `gift rule "thanks"`)
		require.NoError(t, ports.Delete[ports.GiftRule](ctx, f.Shop, "", "thanks"))
		refused(ports.Delete[ports.Variant](ctx, f.Shop, "", "cup"), `discount "spring"`)
		require.NoError(t, ports.Delete[ports.Discount](ctx, f.Shop, "", "spring"))
		refused(ports.Delete[ports.Variant](ctx, f.Shop, "", "cup"), `offer "pair"`)
		refused(ports.Delete[ports.Variant](ctx, f.Shop, "", "bowl"), `price list "trade"`)
		require.NoError(t, ports.Delete[ports.PriceList](ctx, f.Shop, "", "trade"))
		require.NoError(t, ports.Delete[ports.Variant](ctx, f.Shop, "", "bowl"))
		require.NoError(t, ports.Delete[ports.Vendor](ctx, f.Shop, "", "kiln"))

		assert.ErrorIs(t, ports.Delete[ports.Variant](ctx, f.Shop, "", "bowl"), cart.ErrNotFound)
		_, err := ports.Get[ports.Variant](ctx, other.Shop, "", "bowl")
		assert.ErrorIs(t, err, cart.ErrNotFound)
		assert.Equal(t, f.export(), other.export())
		assert.Equal(t, f.export(), f.replica().export())

		assert.Equal(t, 1, f.load(`{"variants": [{"id": "bowl", "price": 1}]}`).New)
		assert.Nil(t, f.variant("bowl").Stock, "stock went with the variant")
	})
}

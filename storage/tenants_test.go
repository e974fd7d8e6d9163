package storage_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/cart/carttest"
	"github.com/cartwright/cartwright/ports"
	"github.com/cartwright/cartwright/storage/storagetest"
)

func TestTenantsInUseHaveShopDataOrACartWithLines(t *testing.T) {
	storagetest.Each(t, func(t *testing.T, db *storagetest.DB) {
		ctx := t.Context()
		inUse := func() []string {
			tenants, err := db.Store.TenantsInUse(ctx)
			require.NoError(t, err)
			return tenants
		}
		service, err := cart.New(cart.Config{Store: db.Store, Catalog: carttest.Catalog(cart.Variant{ID: "mug", Price: 100})})
		require.NoError(t, err)
		_, err = service.Current(ctx, cart.Shopper{})
		require.NoError(t, err)
		assert.Empty(t, inUse(), "an empty cart is no use")

		_, err = ports.NewShop(db.Store).Import(ctx, strings.NewReader(`{"vendors": [{"id": "acme"}]}`), ports.ImportOptions{Tenant: "eu"})
		require.NoError(t, err)
		assert.Equal(t, []string{"eu"}, inUse())

		_, err = service.AddLine(ctx, cart.Shopper{}, cart.LineInput{VariantID: "mug"})
		require.NoError(t, err)
		assert.Equal(t, []string{cart.DefaultTenant, "eu"}, inUse())
	})
}

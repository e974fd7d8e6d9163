package ports_test

import (
	"bytes"
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/ports"
	"github.com/cartwright/cartwright/storage/storagetest"
)

// FuzzShopFile checks that a file is refused as invalid and changes nothing, or else gives a shop that a cart
// can be priced from, that a second import leaves alone, and whose export is that same shop.
func FuzzShopFile(f *testing.F) {
	for _, seed := range []string{everyKey, sharedSKUs, ruleShop, `{"variants":[{"id":"\u0061","price":1e2}]}`, "sku;price\na;1,50", `{"":{}}`} {
		f.Add([]byte(seed))
	}
	store, run := storagetest.SQLite(f).Store, 0
	f.Fuzz(func(t *testing.T, file []byte) {
		run++
		ctx, shop, tenant := t.Context(), ports.NewShop(store), fmt.Sprint(run)
		_, err := shop.Import(ctx, bytes.NewReader(file), ports.ImportOptions{Tenant: tenant})
		data, exportErr := ports.NewShop(store).Export(ctx, tenant)
		if err != nil {
			require.ErrorIs(t, err, cart.ErrValidation)
			require.True(t, cart.ValidText(err.Error()))
			require.ErrorIs(t, exportErr, cart.ErrTenantNotFound)
			return
		}
		require.NoError(t, exportErr)
		for _, again := range []string{string(file), asJSON(t, data)} {
			report, err := shop.Import(ctx, strings.NewReader(again), ports.ImportOptions{Tenant: tenant})
			require.NoError(t, err)
			require.True(t, report.New+report.Changed == 0 && !report.SettingsChanged, "%+v", report)
		}
		svc, err := cart.New(shop.Config())
		require.NoError(t, err)
		for _, variant := range data.Variants[:min(3, len(data.Variants))] {
			_, err := svc.ForTenant(tenant).AddLine(ctx, cart.Shopper{}, cart.LineInput{VariantID: variant.ID, Quantity: 1})
			require.NotErrorIs(t, err, cart.ErrUnavailable)
		}
	})
}

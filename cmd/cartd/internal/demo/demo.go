// Package demo is the sample shop behind "cartd --demo". Start with [Fill].
package demo

import (
	"bytes"
	"context"
	"crypto/rand"
	_ "embed"
	"encoding/json"
	"errors"
	"slices"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/ports"
	"github.com/cartwright/cartwright/storage"
)

//go:embed shop.json
var shopFile []byte

var errRealShop = errors.New("--demo needs a database of its own, and this one holds another shop: add --database-url sqlite:demo.db")

// NewSecret returns a random secret for signing tokens.
func NewSecret() string { return rand.Text() + rand.Text() }

// Fill puts the sample shop in an empty database, and leaves one that holds it already as it is. It refuses
// any other, and so one into which real products have been imported since.
func Fill(ctx context.Context, store *storage.Store, shop *ports.Shop) error {
	tenants, err := store.TenantsInUse(ctx)
	if err != nil {
		return err
	}
	if len(tenants) == 0 {
		_, err := shop.Import(ctx, bytes.NewReader(shopFile), ports.ImportOptions{})
		return err
	}
	if !slices.Equal(tenants, []string{cart.DefaultTenant}) {
		return errRealShop
	}
	present, err := shop.Export(ctx, cart.DefaultTenant)
	if err != nil {
		return err
	}
	var sample ports.Data
	if err := json.Unmarshal(shopFile, &sample); err != nil {
		return err
	}
	if !sellsOnly(present, sample) {
		return errRealShop
	}
	return nil
}

// sellsOnly reports whether a shop has variants, each of them the sample's and from the sample's vendor.
func sellsOnly(shop, sample ports.Data) bool {
	vendorOf := make(map[string]string)
	for _, variant := range sample.Variants {
		vendorOf[variant.ID] = variant.VendorID
	}
	foreign := func(variant ports.Variant) bool { return vendorOf[variant.ID] != variant.VendorID }
	return len(shop.Variants) > 0 && !slices.ContainsFunc(shop.Variants, foreign)
}

// Present reports whether a tenant is known to hold the sample shop.
func Present(ctx context.Context, shop *ports.Shop, tenant string) bool {
	_, err := ports.Get[ports.Vendor](ctx, shop, tenant, "demo-roastery")
	return err == nil
}

package testkit

import (
	"context"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/cart"
)

// Catalog sells any variant with an id of the form "vendor/thing" for 1000.
func Catalog(_ context.Context, req cart.CatalogRequest) ([]cart.Variant, error) {
	variants := make([]cart.Variant, len(req.VariantIDs))
	for i, id := range req.VariantIDs {
		vendorID, _, _ := strings.Cut(id, "/")
		variants[i] = cart.Variant{ID: id, VendorID: vendorID, Price: 1000}
	}
	return variants, nil
}

// Service returns a service over [Catalog], with the tenants "default" and "other".
func Service(t *testing.T, config cart.Config) *cart.Service {
	config.Catalog, config.Tenants = cart.CatalogFunc(Catalog), cart.TenantMap{cart.DefaultTenant: {}, "other": {}}
	svc, err := cart.New(config)
	require.NoError(t, err)
	return svc
}

// Add puts one unit of a variant in a shopper's cart.
func Add(ctx context.Context, t *testing.T, svc *cart.Service, shopper cart.Shopper, variantID string) *cart.View {
	t.Helper()
	view, err := svc.AddLine(ctx, shopper, cart.LineInput{VariantID: variantID})
	require.NoError(t, err)
	return view
}

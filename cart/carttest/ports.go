package carttest

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/pricing"
)

// PortsHarness is a set of ports under test, and names some of the data behind them.
type PortsHarness struct {
	// Config holds the ports. Catalog is required, and each other that is set is tested.
	Config cart.Config
	// Tenant has the data named below. Empty is [cart.DefaultTenant].
	Tenant string
	// EmptyTenant, if set, is a tenant that exists and has none of that data.
	EmptyTenant string
	// VariantIDs are active variants, at least one. The baskets that rules are asked about are made of them.
	VariantIDs []string
	// CouponCodes are active coupons.
	CouponCodes []string
	// CustomerID is a customer, and AddressID one of their addresses. [cart.Addresses] needs both.
	CustomerID, AddressID string
	// SetPrice, if set, changes a variant's price as another process would, past any cache.
	SetPrice func(variantID string, price int64) error
}

// TestPorts checks the ports that only answer questions: Tenants, Catalog, Discount, FreeGift, Shipping, Tax and
// Addresses. Each must answer what was asked with terms that can be priced, say "not found" in the agreed way,
// leave its request alone, and give the same answer to calls made at once. Only SetPrice changes any data.
func TestPorts(t *testing.T, harness PortsHarness) {
	require.NotNil(t, harness.Config.Catalog, "the harness needs a Catalog")
	require.NotEmpty(t, harness.VariantIDs, "the harness needs VariantIDs")
	if harness.Tenant == "" {
		harness.Tenant = cart.DefaultTenant
	}
	config := harness.Config
	_, findsSKUs := config.Catalog.(cart.SKUFinder)
	for _, test := range []struct {
		name    string
		applies bool
		run     func(portsTest)
	}{
		{"Tenants", config.Tenants != nil, testTenants},
		{"Catalog", true, testCatalog},
		{"SKUFinder", findsSKUs, testSKUFinder},
		{"Discount", config.Discount != nil, testDiscount},
		{"FreeGift", config.FreeGift != nil, testFreeGift},
		{"Shipping", config.Shipping != nil, testShipping},
		{"Tax", config.Tax != nil, testTax},
		{"Addresses", config.Addresses != nil, testAddresses},
		{"JoinsTheTransaction", config.Store != nil, testCatalogInTransaction},
		{"FreshAtCheckout", harness.SetPrice != nil, testFreshAtCheckout},
	} {
		if test.applies {
			t.Run(test.name, func(t *testing.T) { test.run(portsTest{t, harness}) })
		}
	}
}

type portsTest struct {
	*testing.T
	PortsHarness
}

func (p portsTest) scope() cart.Scope {
	now := time.Now
	if p.Config.Now != nil {
		now = p.Config.Now
	}
	return cart.Scope{Tenant: p.Tenant, Now: now()}
}

func (p portsTest) emptyScope() cart.Scope {
	scope := p.scope()
	scope.Tenant = p.EmptyTenant
	return scope
}

// ask makes one call, then many at once, and returns the answer if they agree and the request is as it was.
func ask[Request, Answer any](p portsTest, call func(context.Context, Request) (Answer, error), req Request) Answer {
	p.Helper()
	before, err := json.Marshal(req)
	require.NoError(p, err)
	answer, err := call(p.Context(), req)
	require.NoError(p, err)
	after, err := json.Marshal(req)
	require.NoError(p, err)
	require.JSONEq(p, string(before), string(after), "a port must not change its request")

	require.NoError(p, errors.Join(race(racers, func(int) error {
		again, err := call(p.Context(), req)
		if err != nil {
			return err
		}
		if diff := cmp.Diff(answer, again, cmpopts.EquateEmpty(), cmpopts.SortSlices(variantBefore), cmpopts.SortSlices(textBefore)); diff != "" {
			return fmt.Errorf("the same request got another answer (-first +later):\n%s", diff)
		}
		return nil
	})...))
	return answer
}

func variantBefore(a, b cart.Variant) bool { return a.ID < b.ID }

func textBefore(a, b string) bool { return a < b }

func (p portsTest) variants(scope cart.Scope, ids ...string) []cart.Variant {
	p.Helper()
	return ask(p, p.Config.Catalog.Variants, cart.CatalogRequest{Scope: scope, VariantIDs: slices.Clone(ids)})
}

func testTenants(p portsTest) {
	tenant := ask(p, p.Config.Tenants.Tenant, p.scope())
	require.Regexp(p, `^([A-Z]{3})?$`, tenant.Currency)
	require.GreaterOrEqual(p, tenant.GiftWrapCost, int64(0))

	_, err := p.Config.Tenants.Tenant(p.Context(), cart.Scope{Tenant: awkwardText, Now: p.scope().Now})
	require.ErrorIs(p, err, cart.ErrTenantNotFound)
}

func testCatalog(p portsTest) {
	var ids []string
	for _, variant := range p.variants(p.scope(), append([]string{awkwardText}, p.VariantIDs...)...) {
		ids = append(ids, variant.ID)
		require.False(p, variant.Inactive, "variant %q", variant.ID)
		require.True(p, 0 <= variant.Price && variant.Price <= pricing.MaxAmount, "variant %q has the price %d", variant.ID, variant.Price)
		require.True(p, variant.MaxQuantity == 0 || variant.MinQuantity <= variant.MaxQuantity, "variant %q has its minimum above its maximum", variant.ID)
		require.True(p, cart.ValidText(variant.Name+variant.SKU+variant.ProductID+variant.VendorID), "variant %q has text that cannot be stored", variant.ID)
	}
	require.ElementsMatch(p, p.VariantIDs, ids, "each variant that exists comes once, and an unknown one is absent")
	require.Len(p, p.variants(p.scope(), p.VariantIDs[0]), 1, "only what was asked for")
	require.Empty(p, p.variants(p.scope(), "%", "*", "0"+p.VariantIDs[0]), "ids match exactly, as text")
	require.Empty(p, p.variants(p.scope()), "no ids, no variants")
	if p.EmptyTenant != "" {
		require.Empty(p, p.variants(p.emptyScope(), p.VariantIDs...), "no variant crosses tenants")
	}
}

func testSKUFinder(p portsTest) {
	finder := p.Config.Catalog.(cart.SKUFinder)
	for _, item := range p.basket(1).Items {
		sku := item.Variant.SKU
		found := ask(p, finder.FindSKUs, cart.SKURequest{Scope: p.scope(), SKUs: []string{sku, awkwardText}})
		require.Contains(p, found[sku], item.Variant.ID)
		require.Len(p, found, 1, "an unknown SKU is absent")
		if p.EmptyTenant != "" {
			require.Empty(p, ask(p, finder.FindSKUs, cart.SKURequest{Scope: p.emptyScope(), SKUs: []string{sku}}), "no SKU crosses tenants")
		}
	}
}

// testCatalogInTransaction finds a catalog that waits for the one connection that a checkout already has.
func testCatalogInTransaction(p portsTest) {
	require.NoError(p, p.Config.Store.Transact(p.Context(), func(ctx context.Context) error {
		ctx, cancel := context.WithTimeout(ctx, 10*time.Second)
		defer cancel()
		req := cart.CatalogRequest{Scope: p.scope(), VariantIDs: p.VariantIDs}
		req.FreshAfter = time.Now()
		_, err := p.Config.Catalog.Variants(ctx, req)
		return err
	}), "a port on the store's database must use the context's transaction")
}

func testFreshAtCheckout(p portsTest) {
	id := p.VariantIDs[0]
	was := p.variants(p.scope(), id)
	require.Len(p, was, 1)
	for _, price := range []int64{was[0].Price + 1, was[0].Price} {
		require.NoError(p, p.SetPrice(id, price))
		scope := p.scope()
		scope.FreshAfter = time.Now()
		now := p.variants(scope, id)
		require.Len(p, now, 1)
		require.Equal(p, price, now[0].Price, "a request with FreshAfter must not be answered from an older cache")
	}
}

func testAddresses(p portsTest) {
	require.True(p, p.CustomerID != "" && p.AddressID != "", "the harness needs a CustomerID and an AddressID")
	req := cart.AddressRequest{Scope: p.scope(), CustomerID: p.CustomerID, AddressID: p.AddressID}
	address := ask(p, p.Config.Addresses.Address, req)
	_, isCountry := cart.NormalizeCountry(address.Country)
	require.True(p, isCountry, "%q is not an ISO 3166 alpha-2 code", address.Country)

	refused := map[string]cart.AddressRequest{
		"an unknown address":         {Scope: req.Scope, CustomerID: p.CustomerID, AddressID: awkwardText},
		"another customer's address": {Scope: req.Scope, CustomerID: awkwardText, AddressID: p.AddressID},
	}
	if p.EmptyTenant != "" {
		refused["another tenant's address"] = cart.AddressRequest{Scope: p.emptyScope(), CustomerID: p.CustomerID, AddressID: p.AddressID}
	}
	for why, req := range refused {
		_, err := p.Config.Addresses.Address(p.Context(), req)
		require.ErrorIs(p, err, cart.ErrNotFound, why)
	}
}

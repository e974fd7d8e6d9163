package ports_test

import (
	"context"
	"fmt"
	"strings"
	"testing"

	"github.com/shopspring/decimal"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/ports"
	"github.com/cartwright/cartwright/pricing"
)

const ruleShop = `{"variants": [
	{"id": "mug", "price": 1000, "productId": "mugs", "vendorId": "kiln", "tags": ["clay", "blue"], "sku": "M"},
	{"id": "book", "price": 2000, "specialPrice": 1500, "vendorId": "press", "taxClass": "books", "sku": "M"},
	{"id": "pin", "price": 100}]}`

func (f *fixture) discounts(req cart.DiscountRequest) cart.Discounts {
	req.Now = noon
	answer, err := f.Discounts(f.t.Context(), req)
	require.NoError(f.t, err)
	return answer
}

func TestCouponConditions(t *testing.T) {
	f := sqliteFixture(t, ruleShop)
	for i, c := range []struct {
		terms, customer string
		refusal         cart.Code
		excluded        []string
	}{
		{terms: `"minOrderAmount": 2500`},
		{terms: `"minOrderAmount": 2501`, refusal: cart.ErrBelowMinOrder},
		{terms: `"startsAt": "2030-06-01T12:00:00Z", "endsAt": "2030-06-01T12:00:01Z"`},
		{terms: `"startsAt": "2030-06-01T12:00:01Z"`, refusal: cart.ErrNotStarted},
		{terms: `"endsAt": "2030-06-01T12:00:00Z"`, refusal: cart.ErrExpired},
		{terms: `"platform": "WEB"`},
		{terms: `"platform": "APP"`, refusal: cart.ErrWrongPlatform},
		{terms: `"customerIds": ["zoe", "bob", "ann"]`, customer: "zoe"},
		{terms: `"customerIds": ["zoe"]`, customer: "ann", refusal: cart.ErrExcludesCustomer},
		{terms: `"customerIds": ["zoe"]`, refusal: cart.ErrLoginRequired},
		{terms: `"excludeCustomerIds": ["zoe"]`, customer: "ann"},
		{terms: `"excludeCustomerIds": ["zoe", "bob", "ann"]`, customer: "zoe", refusal: cart.ErrExcludesCustomer},
		{terms: `"excludeCustomerIds": ["zoe"]`, refusal: cart.ErrLoginRequired},
		{terms: `"usageLimitPerCustomer": 1`, refusal: cart.ErrLoginRequired},
		{terms: `"usageLimit": 0`, refusal: cart.ErrUsageLimitReached},
		{terms: `"excludeSaleItems": true`, excluded: []string{"book"}},
		{terms: `"include": {"tags": ["x", "y", "blue"]}`, excluded: []string{"book"}},
		{terms: `"include": {"productIds": ["mugs"], "vendorIds": ["press"]}`},
		{terms: `"include": {"vendorIds": ["kiln", "press"]}, "exclude": {"variantIds": ["mug"]}`, excluded: []string{"mug"}},
		{terms: `"include": {"variantIds": ["pin"]}`, refusal: cart.ErrNoEligibleItems, excluded: []string{"mug", "book"}},
	} {
		code := fmt.Sprint("C", i)
		f.load(fmt.Sprintf(`{"discounts": [{"id": %q, "code": %[1]q, "value": 0, %s}]}`, code, c.terms))
		b := f.basket("mug 1", "book 1")
		b.CustomerID = c.customer
		coupon := f.discounts(cart.DiscountRequest{Basket: b, Codes: []string{code}}).Coupons[0]
		assert.Equal(t, c.refusal, coupon.Refusal, c.terms)
		assert.Equal(t, c.excluded, coupon.ExcludedLineIDs, c.terms)
	}
	assert.Empty(t, f.discounts(cart.DiscountRequest{Codes: []string{"C19"}}).Coupons[0].Refusal, "an empty cart is no reason")
}

func TestCouponsInPlay(t *testing.T) {
	f := sqliteFixture(t, `{"discounts": [
		{"id": "2", "code": "AUTO2", "value": 0, "autoApply": true, "showOnCart": true},
		{"id": "1", "code": "AUTO1", "value": 0, "autoApply": true},
		{"id": "3", "code": "SHOWN", "value": 0, "showOnCart": true, "usageLimit": 5},
		{"id": "4", "code": "OFF", "value": 0, "showOnCart": true, "autoApply": true, "active": false},
		{"id": "5", "code": "SECRET", "name": "Secret", "discountType": "PERCENTAGE", "value": 10, "maxDiscountAmount": 7,
		 "individualUse": true, "freeShipping": true, "usageLimit": 9}]}`)
	ask := func(showable bool, codes ...string) (got string, statements int) {
		f.discounts(cart.DiscountRequest{})
		f.sql.take()
		for _, coupon := range f.discounts(cart.DiscountRequest{Codes: codes, Showable: showable}).Coupons {
			got += coupon.Code + " "
		}
		return strings.TrimSpace(got), len(f.sql.take())
	}
	got, statements := ask(false, "AUTO2", "OFF", "GHOST")
	assert.Equal(t, "AUTO1 AUTO2", got)
	assert.Zero(t, statements)
	got, statements = ask(true, "SHOWN", "SECRET", "SECRET")
	assert.Equal(t, "AUTO1 AUTO2 SECRET SHOWN", got)
	assert.Equal(t, 1, statements, "one count for all limited coupons")
	assert.Equal(t, cart.Coupon{
		Code: "SECRET", DiscountID: "5", Name: "Secret", Type: pricing.Percentage, Value: decimal.NewFromInt(10),
		MaxAmount: new(int64(7)), IndividualUse: true, FreeShipping: true, UsageLimit: new(int64(9)),
	}, f.discounts(cart.DiscountRequest{Codes: []string{"SECRET"}}).Coupons[2])
}

func TestOffersThatAreOpen(t *testing.T) {
	f := sqliteFixture(t, ruleShop)
	f.load(`{"offers": [
		{"id": "b", "type": "CHEAPEST_FREE", "every": 3, "exclude": {"tags": ["clay"]}},
		{"id": "a", "name": "Set", "type": "BUNDLE", "price": 900, "items": [{"variantId": "mug"}, {"variantId": "pin", "quantity": 2}]},
		{"id": "off", "type": "CHEAPEST_FREE", "every": 2, "active": false},
		{"id": "app", "type": "CHEAPEST_FREE", "every": 2, "platform": "APP"}]}`)
	assert.Equal(t, []pricing.Offer{
		{ID: "a", Name: "Set", Type: pricing.Bundle, Price: 900, Items: []pricing.BundleItem{{VariantID: "mug", Quantity: 1}, {VariantID: "pin", Quantity: 2}}},
		{ID: "b", Name: "b", Type: pricing.CheapestFree, Every: 3, ExcludedLineIDs: []string{"mug"}},
	}, f.discounts(cart.DiscountRequest{Basket: f.basket("mug 1", "pin 1")}).Offers)
}

func TestGiftRules(t *testing.T) {
	f := sqliteFixture(t, ruleShop)
	f.load(`{"discounts": [{"id": "d", "code": "HI", "value": 0}], "giftRules": [
		{"id": "spend", "type": "AUTOMATIC", "variantIds": ["pin"], "minSubtotal": 3000, "exclude": {"vendorIds": ["kiln"]}},
		{"id": "sets", "type": "BUYXGETY", "variantIds": ["pin"], "buyQuantity": 4, "quantity": 2, "maxRepeats": 3, "exclude": {"variantIds": ["book"]}},
		{"id": "code", "type": "COUPON_BASED", "variantIds": ["pin", "mug"], "couponCode": "hi", "picker": true},
		{"id": "past", "type": "AUTOMATIC", "variantIds": ["pin"], "endsAt": "2030-06-01T12:00:00Z"},
		{"id": "unused", "type": "AUTOMATIC", "variantIds": ["pin"], "active": false},
		{"id": "with-mug", "type": "AUTOMATIC", "variantIds": ["pin"], "include": {"variantIds": ["mug"]}}]}`)
	for _, c := range []struct {
		lines, codes []string
		want         string
	}{
		{nil, nil, ""},
		{nil, []string{"HI"}, "code=1 "},
		{[]string{"book 1", "mug 3"}, nil, "with-mug=1 "},
		{[]string{"book 2"}, []string{"OTHER", "HI"}, "code=1 spend=1 "},
		{[]string{"book 1", "pin 4"}, nil, "sets=2pin "},
		{[]string{"mug 3", "pin 4"}, nil, "sets=2mug with-mug=1 "},
		{[]string{"pin 8"}, nil, "sets=4pin "},
		{[]string{"pin 29"}, nil, "sets=6pin "},
	} {
		gifts, err := f.Gifts(t.Context(), cart.GiftRequest{Scope: cart.Scope{Now: noon}, Basket: f.basket(c.lines...), CouponCodes: c.codes})
		require.NoError(t, err)
		got := ""
		for _, gift := range gifts {
			got += fmt.Sprintf("%s=%d%s ", gift.RuleID, gift.Quantity, gift.SourceLineID)
			assert.Equal(t, gift.RuleID == "code", gift.Picker)
		}
		assert.Equal(t, c.want, got, c.lines)
	}
}

func TestTaxRows(t *testing.T) {
	f := sqliteFixture(t, ruleShop)
	f.load(`{"taxInclusive": false, "vendors": [{"id": "press", "taxes": [
		{"type": "any", "rate": 1}, {"type": "ca", "rate": 5, "country": "ca", "exemptOnInvoice": true},
		{"type": "qc", "rate": 9.975, "country": "CA", "region": "QC"}, {"type": "books", "rate": 2, "taxClass": "books"},
		{"type": "food", "rate": 3, "taxClass": "food"}]}]}`)
	types := func(rates []pricing.TaxRate) (names string) {
		for _, rate := range rates {
			names += rate.Type + " "
		}
		return names
	}
	for _, c := range []struct {
		place          cart.Address
		exempt         bool
		line, shipping string
	}{
		{cart.Address{}, false, "any books ", "any "},
		{cart.Address{Country: "CA", State: "ON"}, false, "any ca books ", "any ca "},
		{cart.Address{Country: "CA", State: " qc"}, false, "any ca qc books ", "any ca qc "},
		{cart.Address{Country: "CA", State: "QC"}, true, "any qc books ", "any qc "},
		{cart.Address{Country: "US", State: "QC"}, false, "any books ", "any "},
	} {
		taxes, err := f.TaxRates(t.Context(), cart.TaxRequest{Basket: f.basket("mug 1", "book 1"), Place: c.place, Exempt: c.exempt})
		require.NoError(t, err)
		assert.True(t, taxes.Exclusive)
		assert.Empty(t, taxes.Lines["mug"])
		assert.Equal(t, c.line, types(taxes.Lines["book"]), c.place)
		assert.Equal(t, c.shipping, types(taxes.Shipping["press"]), c.place)
	}
}

func TestCatalogAndPriceLists(t *testing.T) {
	f := sqliteFixture(t, everyKey)
	f.load(`{"priceLists": [{"id": "default", "prices": [
		{"variantId": "cup", "minQuantity": 5, "price": 2}, {"variantId": "bowl", "price": 9}, {"variantId": "cup", "price": 3}]}]}`)
	variants := func(list string, ids ...string) []cart.Variant {
		found, err := f.Variants(t.Context(), cart.CatalogRequest{VariantIDs: ids, PriceList: list})
		require.NoError(t, err)
		return found
	}
	stored := f.variant("bowl")
	assert.Equal(t, []cart.Variant{{
		ID: "bowl", ProductID: "bowls", SKU: "007", Name: stored.Name, VendorID: "kiln", Slug: "bowl", Image: "/bowl.png",
		Vendor: &cart.Vendor{Name: "Kiln & Söhne", Slug: "kiln", Logo: "/kiln.png"}, Price: pricing.MaxAmount,
		Tiers: []pricing.Tier{{MinQuantity: 1, Price: 5}}, Sale: &pricing.Sale{From: stored.SpecialFrom, Until: stored.SpecialUntil},
		MinQuantity: 2, MaxQuantity: 6, Tags: []string{"clay", "blue"}, TaxClass: "books", WarehouseID: "north", Digital: true, Inactive: true,
	}}, variants("trade", "ghost", "bowl"))
	for _, list := range []string{"", "unknown"} {
		cup := variants(list, "bowl", "cup")[1]
		assert.Equal(t, cart.Variant{
			ID: "cup", ProductID: "cup", SKU: "cup", Name: "cup", VendorID: "default",
			Tiers: []pricing.Tier{{MinQuantity: 1, Price: 3}, {MinQuantity: 5, Price: 2}},
		}, cup)
	}
	tenant, err := f.Tenant(t.Context(), cart.Scope{})
	require.NoError(t, err)
	assert.Equal(t, cart.Tenant{Currency: "EUR", Country: "DE", GiftWrapCost: 250, PublicPriceLists: []string{"trade"}}, tenant)
}

func TestFindSKUsFollowsChanges(t *testing.T) {
	f := sqliteFixture(t, ruleShop)
	find := func() map[string][]string {
		found, err := f.FindSKUs(t.Context(), cart.SKURequest{SKUs: []string{"M", "pin", "mug", "", "M\x00mug"}})
		require.NoError(t, err)
		return found
	}
	assert.Equal(t, map[string][]string{"M": {"book", "mug"}, "pin": {"pin"}}, find())
	f.load(`{"variants": [{"id": "mug", "sku": "pin"}, {"id": "book", "active": false}]}`)
	assert.Equal(t, map[string][]string{"pin": {"mug", "pin"}}, find())
}

func TestAHostsCatalogUnderTheShopsRules(t *testing.T) {
	eachShop(t, func(t *testing.T, f *fixture) {
		prices := map[string]int64{"desk": 10000, "lamp": 500}
		catalog := cart.CatalogFunc(func(_ context.Context, req cart.CatalogRequest) (found []cart.Variant, _ error) {
			for _, id := range req.VariantIDs {
				if price, known := prices[id]; known {
					found = append(found, cart.Variant{ID: id, Price: price})
				}
			}
			return found, nil
		})
		f.Shop = ports.NewShop(f.db.Store, ports.WithCatalog(catalog))
		_, err := f.try(`{"giftRules": [{"id": "g", "type": "AUTOMATIC", "variantIds": ["lamb"]}]}`)
		assert.Contains(t, faultPaths(t, err), "giftRules[0].variantIds[0]")
		f.load(`{"country": "GB", "taxInclusive": false,
			"vendors": [{"id": "default", "shipping": {"flatRate": 700, "freeAbove": 9001}, "taxes": [{"type": "VAT", "rate": 20, "country": "GB"}]}],
			"discounts": [{"id": "ten", "autoApply": true, "discountType": "PERCENTAGE", "value": 10, "include": {"productIds": ["desk"]}}],
			"giftRules": [{"id": "g", "type": "AUTOMATIC", "variantIds": ["lamp"]}]}`)

		view, err := f.service().AddLine(t.Context(), cart.Shopper{}, cart.LineInput{VariantID: "desk", Quantity: 1})
		require.NoError(t, err)
		assert.Equal(t, pricing.Totals{Subtotal: 10000, Discount: 1000, Shipping: 700, Tax: 1940, Total: 11640}, view.Totals)
		require.Len(t, view.Lines(), 2)
		assert.Equal(t, "lamp", view.Lines()[1].VariantID)
	})
}

func TestConfigKeepsTheStoresIdentity(t *testing.T) {
	f := sqliteFixture(t, "{}")
	config := f.Config()
	for _, port := range []any{config.Store, config.Inventory, config.CouponUses} {
		assert.Same(t, f.db.Store, port)
	}
}

func TestALimitedCouponFollowsItsCartIntoAMerge(t *testing.T) {
	eachShop(t, func(t *testing.T, f *fixture) {
		f.load(`{"variants": [{"id": "mug", "price": 1000}],
			"discounts": [{"id": "d", "code": "ONCE", "discountType": "FIXED", "value": 100, "usageLimit": 1}]}`)
		ctx, svc, mug := t.Context(), f.service(), cart.LineInput{VariantID: "mug", Quantity: 1}
		view, err := svc.AddLine(ctx, cart.Shopper{}, mug)
		require.NoError(t, err)
		guest, ann := cart.Shopper{Token: view.CartToken}, cart.Shopper{CustomerID: "ann"}
		_, err = svc.ApplyCoupon(ctx, guest, "ONCE")
		require.NoError(t, err)
		_, err = svc.Checkout(ctx, guest)
		require.NoError(t, err)
		_, err = svc.AddLine(ctx, ann, mug)
		require.NoError(t, err)
		_, err = svc.ApplyCoupon(ctx, ann, "ONCE")
		require.ErrorIs(t, err, cart.ErrUsageLimitReached)

		merged, err := svc.Merge(ctx, ann, cart.MergeInput{GuestCartToken: guest.Token})
		require.NoError(t, err)
		assert.EqualValues(t, 2000-100, merged.Totals.Total)
	})
}

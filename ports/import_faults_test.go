package ports_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/cart"
)

func TestImportJSONRefusals(t *testing.T) {
	f := sqliteFixture(t, everyKey)
	in := func(list string) func(string) string {
		return func(members string) string { return fmt.Sprintf(`{%q: [{"id": "n", %s}]}`, list, members) }
	}
	vendor, variant, discount, gift, offer, prices := in("vendors"), in("variants"), in("discounts"), in("giftRules"), in("offers"), in("priceLists")
	for _, c := range []struct{ file, path, problem string }{
		{" \n", "file", "is empty"},
		{"{\n \"variants\": [,]}", "file", "line 2, column 15"},
		{`{} {}`, "file", "not valid JSON"},
		{`{"variants": [`, "file", "unexpected end"},
		{`{"a":` + strings.Repeat("[", 20000), "file", "depth"},
		{`[{"id": "a"}]`, "file", "must be a JSON object"},
		{"{\"country\": \"\xff\"}", "file", "not valid UTF-8"},
		{`{"gift_rules": []}`, "gift_rules", `did you mean "giftRules"`},
		{`{"products": []}`, "products", "use currency, country"},
		{`{"offers": [], "offers": []}`, "offers", "twice"},
		{`{"variants": {}}`, "variants", "must be a list, not {}"},
		{`{"variants": [7]}`, "variants[0]", "must be an object, not 7"},
		{`{"variants": [null]}`, "variants[0]", "must be an object, not null"},
		{`{"currency": "EURO"}`, "currency", `not "EURO"`},
		{`{"country": "Germany"}`, "country", `not "Germany"`},
		{`{"giftWrapCost": -1}`, "giftWrapCost", "not -1"},
		{`{"variants": [{"price": 1}]}`, "variants[0].id", "is required"},
		{`{"variants": [{"id": 5, "price": 1}]}`, "variants[0].id", "must be text, not 5"},
		{`{"variants": [{"id": "..", "price": 1}]}`, "variants[0].id", "no URL"},
		{`{"variants": [{"id": "\ud800", "price": 1}]}`, "variants[0].id", "surrogate"},
		{`{"variants": [{"id": "` + strings.Repeat("é", 256) + `", "price": 1}]}`, "variants[0].id", "limit of 255"},
		{`{"variants": [{"id": "cup"}, {"id": "cup"}]}`, "variants[1].id", `repeats the variant "cup"`},
		{`{"variants": [{"id": "cup", "price": null}]}`, "variants[0].price", "cannot be null"},
		{`{"variants": [{"id": "bowl", "minQuantityPerCart": 7}]}`, "variants[0].maxQuantityPerCart", "from 7"},
		{variant(`"name": "x"`), "variants[0].price", `is required (id "n")`},
		{variant(`"price": 1, "Price": 1`), "variants[0].Price", `did you mean "price"`},
		{variant(`"price": 1, "price": 2`), "variants[0].price", "twice"},
		{variant(`"price": 19.99`), "variants[0].price", "subunits, such as cents), not 19.99"},
		{variant(`"price": "12"`), "variants[0].price", `not "12"`},
		{variant(`"price": -1`), "variants[0].price", "not -1"},
		{variant(`"price": 9007199254740992`), "variants[0].price", "to 9007199254740991"},
		{variant(`"price": 18446744073709551617`), "variants[0].price", "limit"},
		{variant(`"price": 1e999999999`), "variants[0].price", "limit"},
		{variant(`"price": 1, "stock": 9007199254740992`), "variants[0].stock", "not 9007199254740992"},
		{variant(`"price": 1, "maxQuantityPerCart": 0`), "variants[0].maxQuantityPerCart", "at least 1, or null"},
		{variant(`"price": 1, "name": "a\u0000"`), "variants[0].name", "NUL"},
		{variant(`"price": 1, "tags": ["\udc00"]`), "variants[0].tags[0]", "surrogate"},
		{variant(`"price": 1, "active": "yes"`), "variants[0].active", "true or false"},
		{variant(`"price": 1, "specialFrom": "2030-01-01"`), "variants[0].specialFrom", "RFC 3339"},
		{variant(`"price": 1, "specialFrom": "9999-12-31T23:00:00-05:00"`), "variants[0].specialFrom", "years"},
		{vendor(`"shipping": {"freeAbove": 1}`), "vendors[0].shipping.flatRate", "is required"},
		{vendor(`"taxes": [{"type": "VAT", "rate": 101}]`), "vendors[0].taxes[0].rate", "not 101"},
		{vendor(`"taxes": [{"type": "VAT", "rate": 1, "country": "UK"}]`), "vendors[0].taxes[0].country", `not "UK"`},
		{vendor(`"taxes": [{"type": "VAT", "rate": 1, "zip": "1"}]`), "vendors[0].taxes[0].zip", "not a known key"},
		{discount(`"value": 0`), "discounts[0].code", "is required"},
		{discount(`"code": "..", "value": 0`), "discounts[0].code", "no URL"},
		{discount(`"code": "` + strings.Repeat("a", 65) + `", "value": 0`), "discounts[0].code", "limit of 64"},
		{discount(`"code": "grün/10%", "value": 0`), "discounts[0].code", `also the code of "spring"`},
		{discount(`"code": "A", "discountType": "FIXED"`), "discounts[0].value", "is required"},
		{discount(`"code": "A", "value": 5`), "discounts[0].discountType", "is required"},
		{discount(`"code": "A", "discountType": "percent", "value": 5`), "discounts[0].discountType", "PERCENTAGE, FIXED"},
		{discount(`"code": "A", "discountType": "PERCENTAGE", "value": 100.5`), "discounts[0].value", "not 100.5"},
		{discount(`"code": "A", "discountType": "FIXED", "value": 2.5`), "discounts[0].value", "whole number"},
		{discount(`"code": "A", "value": 0, "platform": "TV"`), "discounts[0].platform", "WEB, APP, BOTH"},
		{discount(`"code": "A", "value": 0, "exclude": {"variantIds": ["cup", "x"]}`), "discounts[0].exclude.variantIds[1]", `"x", which does not exist`},
		{`{"discounts": [{"id": "spring", "endsAt": "2030-03-01T00:00:00Z"}]}`, "discounts[0].endsAt", "after startsAt"},
		{`{"discounts": [{"id": "spring", "code": "NEW"}]}`, "discounts[0].code", `gift rule "thanks" needs it`},
		{gift(`"type": "AUTOMATIC", "variantIds": []`), "giftRules[0].variantIds", "at least one"},
		{gift(`"type": "AUTOMATIC", "variantIds": ["x"]`), "giftRules[0].variantIds[0]", "does not exist"},
		{gift(`"type": "AUTOMATIC", "variantIds": ["cup"], "quantity": 0`), "giftRules[0].quantity", "at least 1"},
		{gift(`"type": "BUYXGETY", "variantIds": ["cup"]`), "giftRules[0].buyQuantity", "is required"},
		{gift(`"type": "COUPON_BASED", "variantIds": ["cup"], "couponCode": "x"`), "giftRules[0].couponCode", "no discount has"},
		{offer(`"type": "CHEAPEST_FREE"`), "offers[0].every", "is required"},
		{offer(`"type": "BUNDLE", "items": [{"variantId": "cup"}]`), "offers[0].price", "is required"},
		{offer(`"type": "BUNDLE", "price": 1, "items": [{"variantId": "x"}]`), "offers[0].items[0].variantId", "does not exist"},
		{offer(`"type": "BUNDLE", "price": 1, "items": [{"variantId": "cup"}, {"variantId": "cup"}]`), "offers[0].items[1].variantId", "repeats"},
		{prices(`"prices": [{"variantId": "x", "price": 1}]`), "priceLists[0].prices[0].variantId", "does not exist"},
		{prices(`"prices": [{"variantId": "cup", "price": 1}, {"variantId": "cup", "minQuantity": 1, "price": 2}]`), "priceLists[0].prices[1]", "repeats"},
		{`{"discounts": [{"id": "d", "code": "D", "value": "x"}], "giftRules": [{"id": "thanks", "couponCode": "D"}]}`, "discounts[0].value", "a number"},
		{`{"variants": [{"id": "ok", "price": 1, "stock": 1}, {"id": "bad"}], "offers": [{"id": "pair", "items": [{"variantId": "bad"}]}]}`, "variants[1].price", "is required"},
	} {
		_, err := f.try(c.file)
		require.Error(t, err, c.file)
		problems := faultPaths(t, err)
		assert.Len(t, problems, 1, "%.200s: %v", c.file, problems)
		assert.Contains(t, problems[c.path], c.problem, "%.200s: %v", c.file, problems)
	}
	assert.JSONEq(t, everyKey, asJSON(t, f.replica().export()))
}

func TestImportJSONListsTheFirstTwentyFaults(t *testing.T) {
	f := sqliteFixture(t, "{}")
	_, err := f.try(strings.ReplaceAll(manyVariants(50), `"price":`, `"price":-`))
	refusal := cart.AsError(err)
	require.Len(t, refusal.Fields, 20)
	assert.Equal(t, "variants[19].price", refusal.Fields[19].Path)
	assert.Regexp(t, `^variants\[0\]\.price must be .* more than 20 faults`, refusal.Message)
}

func TestImportJSONUndoesAFailedWrite(t *testing.T) {
	eachShop(t, func(t *testing.T, f *fixture) {
		_, err := f.db.ExecContext(t.Context(), "ALTER TABLE cart_stock RENAME COLUMN backorder TO broken")
		require.NoError(t, err)
		_, err = f.try(everyKey)
		require.ErrorIs(t, err, cart.ErrUnavailable)
		assert.Empty(t, f.export().Variants)
		assert.Empty(t, f.replica().export().Vendors)
	})
}

func TestImportJSONMaySwapCodesAndDescribeInAnyOrder(t *testing.T) {
	f := sqliteFixture(t, `{"giftRules": [{"id": "g", "type": "COUPON_BASED", "couponCode": "a", "variantIds": ["v"]}],
		"discounts": [{"id": "1", "code": "A", "value": 0}, {"id": "2", "code": "B", "value": 0}], "variants": [{"id": "v", "price": 1}]}`)
	assert.Equal(t, 2, f.load(`{"discounts": [{"id": "1", "code": "B"}, {"id": "2", "code": "A"}]}`).Changed)
}

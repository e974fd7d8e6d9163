package httpapi_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/httpapi"
	"github.com/cartwright/cartwright/storage/storagetest"
)

const addLine = "POST /store/cart/lines"

var badBodies = []struct{ request, body, path, says string }{
	{addLine, ``, "variantId", "required"},
	{addLine, `{`, "body", "not valid JSON"},
	{addLine, `{"variantId":"mug"} x`, "body", "not valid JSON"},
	{addLine, `{"variantId":"mug","quantity":1x}`, "body", "not valid JSON"},
	{addLine, `{"variantId":mug}`, "variantId", "not valid JSON"},
	{addLine, `variantId=mug`, "body", "not valid JSON"},
	{addLine, `[]`, "body", "an object"},
	{addLine, `"mug"`, "body", "an object"},
	{addLine, `{"variantId":7}`, "variantId", "a string"},
	{addLine, `{"variantId":{"a":1}}`, "variantId", "a string"},
	{addLine, `{"variantId":"mug","quantity":"2"}`, "quantity", "whole number"},
	{addLine, `{"quantity" : [1] , "variantId":"mug"}`, "quantity", "whole number"},
	{addLine, `{"quantity":true,"variantId":"mug"}`, "quantity", "whole number"},
	{addLine, `{"variantId":"mug","quantity":1.5}`, "quantity", "fraction"},
	{addLine, `{"variantId":"mug","quantity":1e400}`, "quantity", "exponent"},
	{addLine, `{"variantId":"mug","quantity":0}`, "quantity", "1"},
	{addLine, `{"variantId":"mug","quantity":-1}`, "quantity", "1"},
	{addLine, `{"variantId":"mug","quantity":9223372036854775807}`, "quantity", "1000000"},
	{addLine, `{"variantId":"mug","quantity":9223372036854775808}`, "quantity", "fewer digits"},
	{addLine, `{"variantId":"m\u0000g"}`, "variantId", "NUL"},
	{addLine, "{\"variantId\":\"m\x00g\"}", "variantId", "not valid JSON"},
	{addLine, "{\"variantId\":\"m\xffg\"}", "variantId", "UTF-8"},
	{addLine, `{"variantId":"m\ud800g"}`, "variantId", "UTF-8"},
	{addLine, `{"variantId":"mug","options":{"a":[{},"ok",{"b":"\udc00"}]}}`, "options.a[2].b", "UTF-8"},
	{addLine, `{"variantId":"mug","options":{"\u0000":1}}`, "options", "NUL"},
	{addLine, `{"variantId":"mug","options":[1]}`, "options", "object"},
	{addLine, `{"variantId":"mug","attribution":{"id":1}}`, "attribution.id", "a string"},
	{"PATCH /store/cart/lines/{lineId}", `{}`, "quantity", "required"},
	{"PATCH /store/cart/lines/{lineId}", `{"quantity":0}`, "quantity", "1"},
	{"POST /store/cart/coupons", `{"code":"  "}`, "code", "required"},
	{"POST /store/cart/gifts/select", `{"ruleId":"pick"}`, "variantId", "required"},
	{"POST /store/cart/gifts/decline", `{}`, "ruleId", "required"},
	{"POST /store/cart/batch", `{}`, "operations", ""},
	{"POST /store/cart/batch", `{"operations":{}}`, "operations", "an array"},
	{"POST /store/cart/batch", `{"operations":[{"op":"add","variantId":"mug"},{"op":"add","quantity":0.5}]}`, "operations[1].quantity", "fraction"},
	{"POST /store/cart/batch", `{"operations":[{"op":"jump"}]}`, "operations[0].op", "applyCoupon"},
	{"PATCH /store/cart", `null`, "body", "an object"},
	{"PATCH /store/cart", `{"giftWrap":"yes"}`, "giftWrap", "true or false"},
	{"PATCH /store/cart", `{"metadata":{"po":7}}`, "metadata.po", "a string"},
	{"PATCH /store/cart", `{"deliveryAddress":{}}`, "deliveryAddress.country", "required"},
	{"PATCH /store/cart", `{"billingAddress":{"country":null}}`, "billingAddress.country", "required"},
	{"POST /store/cart/preview", `{"billingAddress":{"country":"XX"}}`, "billingAddress.country", ""},
	{"POST /store/cart/move", `{"lineId":"{lineId}","from":"cart","to":"bin"}`, "to", "wishlist"},
	{"POST /store/cart/sync", `{}`, "guestCartToken", "required"},
	{"POST /store/cart/sync", `{"guestCartToken":"ct_x","strategy":"min"}`, "strategy", "replace"},
	{"POST /store/cart/recover", `{}`, "cartToken", "required"},
	{"POST /store/cart/prepare-checkout", `{"expectedTotal":"17.00"}`, "expectedTotal", "whole number"},
	{"POST /admin/carts/{cartId}/convert", `{}`, "orderId", "required"},
	{"POST /admin/shop/variants/mug/stock", `{}`, "delta", "required"},
	{"PUT /admin/shop/variants/mug", `{"name":"\u0000"}`, "name", "NUL"},
}

func TestBadInputNamesItsFieldAndChangesNothing(t *testing.T) {
	onBoth(t, func(t *testing.T, c *caller) {
		c = insiderOf(c, "default")
		before := c.add("mug", 1)
		ids := strings.NewReplacer("{lineId}", before.lineID(), "{cartId}", before.cartID())
		for _, row := range badBodies {
			t.Run(fmt.Sprintf("%s %+q", row.request, row.body), func(t *testing.T) {
				r := c.in(t).do(ids.Replace(row.request), ids.Replace(row.body)).names(row.path).lacks("Go ", "int64", "json:")
				assert.Contains(t, r.text("errors.0.message"), row.says)
			})
		}
		for request, path := range map[string]string{
			"DELETE /store/cart/lines/a%00":                                   "lineId",
			"DELETE /store/cart/coupons/%ff":                                  "code",
			"GET /admin/carts/%2F%00":                                         "id",
			"GET /admin/carts?customerId=%00":                                 "customerId",
			"GET /admin/carts?vendorId=%c3":                                   "vendorId",
			"GET /admin/carts?status=%zz":                                     "query",
			"GET /admin/carts?status=lost":                                    "status",
			"GET /admin/carts?status=active&status=converted":                 "status",
			"GET /admin/carts?limit=0":                                        "limit",
			"GET /admin/carts?limit=501":                                      "limit",
			"GET /admin/carts?limit=1.5":                                      "limit",
			"GET /vendor/carts?offset=-1":                                     "offset",
			"GET /admin/carts?offset=99999999999999999999":                    "offset",
			"GET /admin/carts?activeSince=yesterday":                          "activeSince",
			"GET /admin/cart-events?after=x":                                  "after",
			"GET /admin/cart-events?limit=0":                                  "limit",
			"GET /admin/cart-analytics/funnel?granularity=weekly":             "granularity",
			"GET /admin/cart-analytics/funnel?from=0001-01-01T00:00:00Z":      "from",
			"GET /admin/cart-analytics/abandonment?from=2030-01-01T00:00:00Z": "from",
			"GET /vendor/cart-analytics/coupon-usage?to=2026-02-30T00:00:00Z": "to",
			"GET /admin/cart-analytics/top-abandoned-variants?limit=0":        "limit",
			"GET /admin/cart-analytics/top-abandoned-variants?limit=101":      "limit",
			"GET /admin/shop/variants?search=%00":                             "search",
			"POST /admin/shop/import?dryRun=maybe":                            "dryRun",
		} {
			t.Run(request, func(t *testing.T) { c.in(t).do(request).names(path) })
		}
		for _, header := range [][2]string{
			{"x-cart-token", "ct_\xff"}, {"x-tenant", "\xff"}, {"x-price-list", "\xff"}, {"idempotency-key", "\xff"}, {"x-platform", "\xff"},
			{"x-cart-version", "one"}, {"x-cart-version", "-1"}, {"x-cart-version", ""},
		} {
			t.Run(fmt.Sprintf("%+q", header), func(t *testing.T) {
				c.in(t).with(header[:]...).do(addLine, `{"variantId":"mug"}`).names(header[0]).lacks("\xff")
			})
		}
		long := c.do(addLine, `{"`+strings.Repeat("é", 100_000)+`":"\u0000"}`).is(400)
		assert.Less(t, len(long.raw), 1000, "a long key is quoted back whole")
		c.with("x-platform", "fridge").do(addLine, `{"variantId":"mug"}`).names("platform")
		assert.Equal(t, before.value("data"), c.cart().value("data"))
	})
}

func TestUnknownRoutesAndMethods(t *testing.T) {
	c := serve(t, storagetest.SQLite(t))
	for _, path := range []string{"/", "/store", "/store/cart/", "/STORE/cart", "//store/cart", "/store/./cart", "/store%2Fcart", "/admin/shop/import/x"} {
		c.do("GET "+path).fails(404, "NOT_FOUND")
	}
	for _, method := range []string{"PUT", "OPTIONS", "BREW"} {
		assert.Equal(t, "GET, PATCH, DELETE", c.do(method+" /store/cart").fails(405, "METHOD_NOT_ALLOWED").header.Get("Allow"))
	}
	c.do("HEAD /store/cart").is(405)
	c.admin().do("GET /admin/carts").has(`[]`)
}

func TestOptionalRoutesAreAbsentUntilConfigured(t *testing.T) {
	c := serve(t, storagetest.SQLite(t), configured(func(config *httpapi.Config) { config.Shop, config.Analytics, config.Events = nil, nil, nil }))
	for _, path := range []string{"/admin/shop", "/admin/shop/variants", "/admin/cart-events", "/admin/cart-analytics/funnel", "/vendor/cart-analytics/funnel"} {
		res, err := c.server.Client().Get(c.server.URL + prefix + path)
		require.NoError(t, err)
		require.NoError(t, res.Body.Close())
		assert.Equal(t, 404, res.StatusCode, path)
	}
	c.add("mug", 1)
}

package httpapi_test

import (
	"encoding/json"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/cartwright/cartwright/storage/storagetest"
)

func TestShopCollections(t *testing.T) {
	onBoth(t, func(t *testing.T, c *caller) {
		for name, entity := range map[string]string{
			"vendors":     `{"name":"New","taxes":[{"type":"GST","rate":2.5}]}`,
			"variants":    `{"price":700,"stock":3}`,
			"discounts":   `{"code":"NEW","discountType":"FIXED","value":50}`,
			"gift-rules":  `{"type":"AUTOMATIC","variantIds":["pin"]}`,
			"offers":      `{"type":"BUNDLE","items":[{"variantId":"mug","quantity":2}],"price":1500}`,
			"price-lists": `{"public":true,"prices":[{"variantId":"mug","minQuantity":10,"price":1}]}`,
		} {
			t.Run(name, func(t *testing.T) {
				admin, list := c.in(t).admin(), "/admin/shop/"+name
				path := list + "/new%2F1"
				admin.do("GET "+path).fails(404, "NOT_FOUND")
				admin.do("PUT "+path, entity).is(200).has("%s", entity).has(`{"id":"new/1"}`)
				admin.do("PUT "+path, `{"colour":"red"}`).names("colour")
				admin.do("PUT " + path).is(400)
				admin.do("GET "+path).is(200).has("%s", entity)
				admin.do("GET "+list+"?search=new%2F").is(200).has(`[{"id":"new/1"}]`).at("metadata", `{"total":1}`)
				admin.do("GET "+list+"?limit=1").at("metadata", `{"limit":1,"hasMore":true}`)
				admin.do("GET " + list + "?offset=500").has(`[]`)
				admin.do("DELETE " + path).is(204)
				admin.do("DELETE "+path).fails(404, "NOT_FOUND")
			})
		}
		c.admin().do("GET /admin/shop/things").fails(404, "NOT_FOUND")
	})
}

func TestShopChangesReachCarts(t *testing.T) {
	onBoth(t, func(_ *testing.T, c *caller) {
		admin := c.admin()
		c.add("rare", 2)
		admin.do("PUT /admin/shop/variants/rare", `{"price":4000}`).has(`{"price":4000,"stock":2,"vendorId":"acme"}`)
		admin.do("POST /admin/shop/variants/rare/stock", `{"delta":3}`).is(200).has(`{"stock":5}`)
		admin.do("POST /admin/shop/variants/nothing/stock", `{"delta":3}`).fails(404, "NOT_FOUND")
		c.cart().at("data.bags.0.lines.0", `{"unitPrice":4000,"unitPriceAtAdd":3500,"priceDrifted":true,"stock":5}`)
	})
}

func TestImportAndExport(t *testing.T) {
	onBoth(t, func(t *testing.T, c *caller) {
		admin := c.admin()
		before := admin.do("GET /admin/shop").is(200).has(`{"currency":"USD","giftWrapCost":300}`).value("data")

		csv := admin.with("Content-Type", "text/csv")
		const sheet = "sku;name;price\nCAF\xc9;Caf\xe9;1,250\n"
		csv.do("POST /admin/shop/import?dryRun=true&decimal=comma&encoding=windows-1252", sheet).is(200).
			has(`{"format":"plain","dryRun":true,"new":1}`)
		csv.do("POST /admin/shop/import?dryRun&decimal=comma", sheet).is(200)
		csv.do("POST /admin/shop/import?dryrun=true&decimal=comma", sheet).names("dryrun")
		csv.do("POST /admin/shop/import?decimal=comma&encoding=klingon", sheet).names("encoding")
		csv.do("POST /admin/shop/import?decimal=comma&currency=EUR", sheet).names("currency")
		admin.do("POST /admin/shop/import", `{"variants":[{"id":"a","price":1},{"id":"b"}]}`).fails(400, "VALIDATION_ERROR")
		admin.do("POST /admin/shop/import", string(must(json.Marshal(before)))).is(200)
		assert.Equal(t, before, admin.do("GET /admin/shop").value("data"))

		csv.do("POST /admin/shop/import?decimal=comma&encoding=windows-1252", sheet).is(200)
		admin.do("GET /admin/shop/variants?search=caf").has(`[{"name":"Café","price":125}]`)
	})
}

func TestImportFromAForm(t *testing.T) {
	admin := serve(t, storagetest.SQLite(t)).admin()
	form := admin.with("Content-Type", "multipart/form-data; boundary=b")
	part := func(name, content string) string {
		return "--b\r\nContent-Disposition: form-data; name=" + name + "\r\n\r\n" + content + "\r\n"
	}
	const route, end = "POST /admin/shop/import", "--b--\r\n"
	sheet := part("file", "\ufeffid,sku,price\nbowl,B-1,2.50\n")

	form.do(route, sheet, part("dryRun", "true"), end).names("body")
	form.do(route, part("dryRun", "true"), sheet, end).names("body")
	form.do(route, end).names("body")
	form.do(route, sheet).is(400)
	admin.do("GET /admin/shop/variants/bowl").is(404)

	form.do(route, sheet, end).is(200).has(`{"new":1,"skipped":{}}`)
	form.do(route, part("file", `{"variants":[{"id":"bowl","stock":3}]}`), end).is(200)
	admin.do("GET /admin/shop/variants/bowl").has(`{"sku":"B-1","price":250,"stock":3}`)
}

package httpapi_test

import (
	"net/url"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/cartwright/cartwright/httpapi"
)

func TestFreshCart(t *testing.T) {
	onBoth(t, func(t *testing.T, c *caller) {
		fresh := c.cart().at("", `{"message":"Success","statusCode":200}`).has(`{
			"cartToken":%q, "customerId":null, "orderId":null, "kind":"cart", "status":"active", "platform":"WEB",
			"currency":"USD", "version":0, "bags":[], "appliedCoupons":[], "appliedOffers":[], "pendingGifts":[], "notices":[],
			"cartTotals":{"subtotal":0,"discountTotal":0,"shippingTotal":0,"giftWrapTotal":0,"taxTotal":0,"total":0},
			"notes":null, "email":null, "metadata":{}, "deliveryAddressId":null, "deliveryAddress":null, "billingAddress":null,
			"hold":null, "createdAt":"2026-05-07T10:00:00.000Z"}`, c.token).lacks("errorCode", "details")
		assert.Equal(t, fresh.cartID(), c.cart().cartID())

		c.token = "ct_unknown"
		assert.NotEqual(t, fresh.cartID(), c.add("mug", 1).cartID())
		assert.NotEqual(t, "ct_unknown", c.token)
		c.with("x-platform", "app").cart().has(`{"platform":"APP"}`)
	})
}

func TestLines(t *testing.T) {
	onBoth(t, func(_ *testing.T, c *caller) {
		mug := c.do("POST /store/cart/lines", `{"variantId":"mug","unknown":[1]}`).at("", `{"statusCode":201}`).lineID()
		c.add("mug", 1)
		c.add("tee", 1).has(`{"version":3, "cartTotals":{"subtotal":4477,"shippingTotal":500,"total":4977}, "bags":[
			{"vendorId":"acme", "vendor":{"name":"Acme","slug":"acme","logo":null}, "subtotal":2400, "shipping":{"cost":500}, "tax":null,
			 "lines":[{"id":%q, "type":"PRODUCT", "productId":"mugs", "sku":"MUG-1", "quantity":2, "unitPrice":1200, "stock":1000, "options":{},
				"slug":null, "image":null, "freeGiftRuleId":null, "sourceLineId":null, "specialPriceAtAdd":null, "attribution":null}]},
			{"vendorId":"bolt", "vendor":{"logo":"https://img.example/bolt.png"}, "shipping":null,
			 "lines":[{"slug":"tee", "image":"https://img.example/tee.png", "stock":null}]}]}`, mug)
		c.do("PATCH /store/cart/lines/"+mug, `{"quantity":5}`).is(200).has(`{"cartTotals":{"subtotal":8077,"shippingTotal":0}}`)
		c.do("DELETE /store/cart/lines/" + mug).is(200).has(`{"bags":[{"vendorId":"bolt"}]}`).lacks(mug)
		c.do("DELETE /store/cart").is(200).has(`{"version":6,"bags":[]}`)
		c.add("sock", 3).has(`{"appliedOffers":[{"offerId":"socks","discountAmount":400}],"cartTotals":{"total":800}}`)
	})
}

func TestOptionsKeepEveryDigit(t *testing.T) {
	onBoth(t, func(_ *testing.T, c *caller) {
		c.do("POST /store/cart/lines", `{"variantId":"mug","options":{"n":12345678901234567890.123,"text":"<b>\ud83d\ude00"},"attribution":{"id":"r1","type":"ai"}}`)
		c.do("POST /store/cart/lines", `{"variantId":"mug","options":{"text":"<b>😀","n":12345678901234567890.123}}`)
		c.do("POST /store/cart/lines", `{"variantId":"mug","options":null,"quantity":null}`).at("data.bags.0.lines", `[
			{"quantity":2, "options":{"n":12345678901234567890.123,"text":"<b>😀"}, "attribution":{"id":"r1","type":"ai"}},
			{"quantity":1, "options":{}}]`).lacks("<b>")
	})
}

func TestRefusals(t *testing.T) {
	onBoth(t, func(t *testing.T, c *caller) {
		c.add("tent", 1)
		c.add("rare", 1)
		c.apply("TEN").is(200)
		before := c.add("kettle", 1)
		ids := strings.NewReplacer("RARE", before.lineID(), "GIFT", before.text("data.bags.0.lines.2.id"))
		for _, row := range []struct {
			request, body string
			status        int
			code, details string
		}{
			{"POST /store/cart/lines", `{"variantId":"pack","quantity":2}`, 400, "BELOW_MIN_QUANTITY_PER_CART", `{"limit":3}`},
			{"POST /store/cart/lines", `{"variantId":"pack","quantity":6}`, 400, "ABOVE_MAX_QUANTITY_PER_CART", `{"limit":5}`},
			{"POST /store/cart/lines", `{"variantId":"nothing"}`, 404, "NOT_FOUND", ""},
			{"POST /store/cart/lines", `{"variantId":"rare","quantity":2}`, 409, "INSUFFICIENT_INVENTORY", `{"variantId":"rare","available":2}`},
			{"PATCH /store/cart/lines/RARE", `{"quantity":3}`, 409, "INSUFFICIENT_INVENTORY", `{"available":2}`},
			{"PATCH /store/cart/lines/nothing", `{"quantity":1}`, 404, "NOT_FOUND", ""},
			{"PATCH /store/cart/lines/GIFT", `{"quantity":2}`, 409, "CONFLICT", ""},
			{"DELETE /store/cart/lines/nothing", ``, 404, "NOT_FOUND", ""},
			{"DELETE /store/cart/lines/GIFT", ``, 409, "CONFLICT", ""},
			{"POST /store/cart/coupons", `{"code":"nothing"}`, 409, "DISCOUNT_NOT_VALID", `{"couponCode":"NOTHING"}`},
			{"POST /store/cart/coupons", `{"code":"SOLO"}`, 409, "COUPON_INDIVIDUAL_USE_CONFLICT", `{"couponCode":"SOLO","conflictingCode":"TEN"}`},
			{"POST /store/cart/coupons", `{"code":"BIG"}`, 409, "BELOW_MIN_ORDER", ""},
			{"POST /store/cart/coupons", `{"code":"APP"}`, 409, "WRONG_PLATFORM", ""},
			{"POST /store/cart/coupons", `{"code":"OLD"}`, 409, "EXPIRED", ""},
			{"POST /store/cart/coupons", `{"code":"SOON"}`, 409, "NOT_STARTED", ""},
			{"POST /store/cart/coupons", `{"code":"ONCE"}`, 409, "LOGIN_REQUIRED", ""},
			{"POST /store/cart/coupons", `{"code":"SPENT"}`, 409, "USAGE_LIMIT_REACHED", ""},
			{"POST /store/cart/coupons", `{"code":"TEES"}`, 409, "NO_ELIGIBLE_ITEMS", ""},
			{"DELETE /store/cart/coupons/BIG", ``, 404, "COUPON_NOT_APPLIED", ""},
			{"POST /store/cart/gifts/select", `{"ruleId":"auto","variantId":"pin"}`, 409, "GIFT_RULE_NOT_IN_PICKER", ""},
			{"POST /store/cart/gifts/select", `{"ruleId":"pick","variantId":"mug"}`, 409, "GIFT_VARIANT_NOT_IN_POOL", ""},
			{"DELETE /store/cart/gifts/select/pick/cap", ``, 404, "NOT_FOUND", ""},
			{"POST /store/cart/gifts/decline", `{"ruleId":"nothing"}`, 404, "NOT_FOUND", ""},
			{"PATCH /store/cart", `{"deliveryAddressId":"home"}`, 404, "NOT_FOUND", ""},
			{"POST /store/cart/recover", `{"cartToken":"ct_unknown"}`, 404, "NOT_FOUND", ""},
			{"POST /store/cart/prepare-checkout", `{"expectedTotal":1}`, 409, "TOTAL_CHANGED", `{"total":18450}`},
			{"POST /store/cart/sync", `{"guestCartToken":"ct_unknown"}`, 401, "UNAUTHORIZED", ""},
			{"POST /store/cart/move", `{"lineId":"RARE","from":"cart","to":"saved"}`, 401, "UNAUTHORIZED", ""},
			{"GET /store/lists/wishlist", ``, 401, "UNAUTHORIZED", ""},
		} {
			t.Run(row.code+" "+row.request, func(t *testing.T) {
				r := c.in(t).do(ids.Replace(row.request), ids.Replace(row.body)).fails(row.status, row.code).lacks("ct_unknown", "debug")
				assert.Equal(t, c.token, r.header.Get("x-cart-token"))
				if row.details != "" {
					r.at("details", "%s", row.details)
				}
			})
		}
		assert.Equal(t, before.value("data"), c.cart().value("data"))
		c.customer("ann").apply("VIP").fails(409, "EXCLUDES_CUSTOMER")
	})
}

func TestErrorCarriesTheTokenOfTheCartThatWasFound(t *testing.T) {
	onBoth(t, func(t *testing.T, c *caller) {
		own := c.customer("ann").add("mug", 1).text("data.cartToken")
		assert.Equal(t, own, c.customer("ann").apply("nothing").is(409).header.Get("x-cart-token"))

		c.token = "ct_whatever"
		assert.Equal(t, "ct_whatever", c.do("POST /store/cart/lines", `{`).is(400).header.Get("x-cart-token"))
		assert.Equal(t, "ct_whatever", c.with("Authorization", "Bearer bad").do("GET /store/cart").is(401).header.Get("x-cart-token"))
		assert.Empty(t, c.do("GET /admin/carts").is(401).header.Values("x-cart-token"))
		assert.Empty(t, c.guest().do("POST /store/cart/lines", `{`).is(400).header.Values("x-cart-token"))
	})
}

// A client that stores every token must keep its guest cart through a request that merges nothing.
func TestGuestCartSurvivesARequestThatWritesNothing(t *testing.T) {
	onBoth(t, func(t *testing.T, c *caller) {
		for name, request := range map[string]func(*caller){
			"refusal":  func(c *caller) { c.apply("nothing").is(409) },
			"preview":  func(c *caller) { c.do("POST /store/cart/preview").is(200) },
			"no stock": func(c *caller) { c.do(addLine, `{"variantId":"rare","quantity":3}`).is(409) },
		} {
			t.Run(name, func(t *testing.T) {
				c := c.in(t).guest()
				c.customer(name).add("mug", 1)
				c.add("tee", 1)
				signedIn := c.as(httpapi.Identity{CustomerID: name})
				request(signedIn)
				signedIn.cart().has(`{"cartTotals":{"subtotal":3277}}`)
			})
		}
	})
}

func TestReadsTakeNoCondition(t *testing.T) {
	onBoth(t, func(_ *testing.T, c *caller) {
		c = c.customer("ann").with("Idempotency-Key", "k1")
		c.add("mug", 1)
		c = c.with("x-cart-version", "9")
		c.offSpec = true
		for _, request := range []string{"GET /store/cart", "GET /store/lists/saved", "POST /store/cart/preview"} {
			c.do(request).is(200)
		}
	})
}

func TestCoupons(t *testing.T) {
	onBoth(t, func(_ *testing.T, c *caller) {
		c.add("mug", 2)
		c.do("GET /store/cart/coupons/eligible").is(200).has(`{
			"eligible":[{"code":"TEN","name":"Ten off","discountType":"PERCENTAGE","value":10,"estimatedDiscountAmount":240}],
			"ineligible":[{"code":"BIG","value":2500,"estimatedDiscountAmount":0,"reason":"BELOW_MIN_ORDER"}]}`).lacks("SOLO")
		c.apply("ten").is(200).has(`{"cartTotals":{"discountTotal":240,"total":2660},
			"appliedCoupons":[{"code":"TEN","discountId":"ten","discountAmount":240,"allocations":[{"vendorId":"acme","amount":240}]}]}`)
		c.with("x-platform", "APP").apply("app").is(200).has(`{"cartTotals":{"discountTotal":340}}`)
		c.cart().has(`{"notices":[{"code":"COUPON_REMOVED","couponCode":"APP","reason":"WRONG_PLATFORM"}]}`)
		c.do("DELETE /store/cart/coupons/Ten").is(200).has(`{"appliedCoupons":[],"notices":[]}`)
	})
}

func TestAnyCouponCodeCanBeRemoved(t *testing.T) {
	onBoth(t, func(_ *testing.T, c *caller) {
		c.add("mug", 1)
		for _, spelling := range []string{" grün10 ", "GRÜN10", "gru\u0308n10"} {
			c.apply(" grün10 ").is(200)
			c.apply("GRÜN10").has(`{"appliedCoupons":[{"code":"GRÜN10"}]}`)
			c.do("DELETE /store/cart/coupons/" + url.PathEscape(spelling)).is(200).has(`{"appliedCoupons":[]}`)
		}
		for _, code := range []string{"A/B", "10%", "5 OFF", "A%2FB", "A+B?#/../Ü"} {
			c.apply(code).has(`{"appliedCoupons":[{"code":%q}]}`, code)
			c.do("DELETE /store/cart/coupons/" + url.PathEscape(code)).is(200).has(`{"appliedCoupons":[]}`)
		}
		for _, path := range []string{"coupons/..", "coupons/%2E%2E", "coupons/.", "coupons/", "coupons/x/../..", "lines/..", "", "/"} {
			c.do("DELETE /store/cart/" + path).is(404)
		}
		c.cart().at("data.bags.0.lines", `[{"variantId":"mug","quantity":1}]`)
	})
}

func TestGifts(t *testing.T) {
	onBoth(t, func(_ *testing.T, c *caller) {
		earned := c.add("kettle", 1)
		earned.at("data.bags.0.lines.1", `{"type":"GIFT","variantId":"pin","unitPrice":0,"freeGiftRuleId":"auto","sourceLineId":%q}`, earned.lineID())
		c.do("POST /store/cart/gifts/decline", `{"ruleId":"auto"}`).is(200).has(`{"declinedGiftRuleIds":["auto"]}`).lacks("GIFT")
		c.do("DELETE /store/cart/gifts/decline/auto").is(200).at("data.bags.0.lines.1", `{"variantId":"pin"}`)

		c.add("tent", 1)
		pending := `{"pendingGifts":[{"ruleId":"pick","slotCount":1,"alreadySelectedVariantIds":[],"optionVariantIds":["cap","sock"]}]}`
		c.do("GET /store/cart/gifts/pending").is(200).has("%s", pending).lacks("bags")
		c.do("POST /store/cart/gifts/select", `{"ruleId":"pick","variantId":"cap"}`).is(200).
			has(`{"pendingGifts":[]}`).at("data.bags.1.lines.1", `{"variantId":"cap","freeGiftRuleId":"pick","sourceLineId":null}`)
		c.do("POST /store/cart/gifts/select", `{"ruleId":"pick","variantId":"sock"}`).fails(409, "GIFT_SLOTS_FULL")
		c.do("DELETE /store/cart/gifts/select/pick/cap").is(200).has("%s", pending)
	})
}

func TestBatch(t *testing.T) {
	onBoth(t, func(_ *testing.T, c *caller) {
		tee := c.add("tee", 1).lineID()
		c.do("POST /store/cart/batch", `{"operations":[
			{"op":"add","variantId":"mug"}, {"op":"set","variantId":"mug","options":{"a":1},"quantity":2},
			{"op":"set","lineId":"`+tee+`","quantity":0},
			{"op":"applyCoupon","code":"ten"}, {"op":"applyCoupon","code":"A/B"}, {"op":"removeCoupon","code":"a/b"}]}`).is(200).
			has(`{"version":2,"bags":[{"lines":[{"quantity":1},{"quantity":2,"options":{"a":1}}]}],"appliedCoupons":[{"code":"TEN","discountAmount":360}]}`)

		c.do("POST /store/cart/batch", `{"operations":[
			{"op":"add","variantId":"tee"}, {"op":"add","variantId":"rare","quantity":3}, {"op":"applyCoupon","code":"OLD"}]}`).
			fails(409, "INSUFFICIENT_INVENTORY").at("errors", `[{"index":1},{"index":2,"errorCode":"EXPIRED"}]`)
		c.do("POST /store/cart/batch", `{"operations":[
			{"op":"add","variantId":"tee","quantity":0}, {"op":"add","variantId":"tee"}, {"op":"set","variantId":"mug"}, {"op":"jump"}]}`).
			fails(400, "VALIDATION_ERROR").at("errors", `[{"index":0},{"index":2},{"index":3}]`)
		c.do("POST /store/cart/batch", `{"operations":[{"op":"add","variantId":"tee"},{"op":"add","quantity":"1"}]}`).at("errors", `[{"index":1}]`)
		c.cart().has(`{"version":2}`).lacks("tee")
	})
}

func TestDetails(t *testing.T) {
	onBoth(t, func(t *testing.T, c *caller) {
		ann := c.customer("ann")
		ann.add("mug", 1)
		// 8.1% included in 1200 and 500 is 89.92 and 37.47.
		ann.do("POST /store/cart/preview", `{"billingAddress":{"country":"ch"},"giftWrap":true}`).is(200).
			has(`{"cartTotals":{"taxTotal":127,"total":2000},"bags":[{"tax":{"inclusive":true,"breakdown":[{"type":"MWST","rate":8.1,"amount":127}]}}]}`)
		ann.cart().has(`{"version":1,"giftWrap":false,"billingAddress":null}`)

		all := `{"notes":"Ring twice","email":"ann@shop.example","metadata":{"po":"7"},"giftWrap":true,"invoice":true,
			"deliveryAddress":{"city":"York","country":"GB"},"billingAddress":{"country":"FR"}}`
		ann.do("PATCH /store/cart", all).is(200).has("%s", all)
		ann.do("PATCH /store/cart", `{}`).is(200).has("%s", all).has(`{"version":2}`)
		ann.do("PATCH /store/cart", `{"deliveryAddressId":"home","metadata":{"po":null,"ref":"8"}}`).is(200).
			has(`{"notes":"Ring twice","deliveryAddressId":"home","deliveryAddress":{"city":"Leeds"},"metadata":{"ref":"8"},"cartTotals":{"taxTotal":283}}`).lacks(`"po"`)
		c.guest().as(httpapi.Identity{CustomerID: "ann", TaxExempt: true}).cart().has(`{"cartTotals":{"taxTotal":0}}`)

		cleared := ann.do("PATCH /store/cart", `{"notes":null,"email":null,"metadata":null,"giftWrap":null,"invoice":null,
			"deliveryAddressId":null,"deliveryAddress":null,"billingAddress":null}`).is(200)
		cleared.has(`{"notes":null,"email":null,"metadata":{},"giftWrap":false,"invoice":false,"deliveryAddressId":null,"deliveryAddress":null,"billingAddress":null}`)
		assert.Equal(t, cleared.value("data"), ann.cart().value("data"))
	})
}

func TestPriceLists(t *testing.T) {
	onBoth(t, func(_ *testing.T, c *caller) {
		c.add("mug", 1)
		c.with("x-price-list", "club").cart().has(`{"cartTotals":{"subtotal":1000}}`)
		c.with("x-price-list", "trade").do("GET /store/cart").fails(403, "FORBIDDEN")
		c.as(httpapi.Identity{CustomerID: "ann", PriceList: "trade"}).cart().has(`{"cartTotals":{"subtotal":800}}`)
	})
}

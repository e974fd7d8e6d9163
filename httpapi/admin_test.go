package httpapi_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
)

func TestListCarts(t *testing.T) {
	onBoth(t, func(t *testing.T, c *caller) {
		guest := c.add("mug", 1).cartID()
		c.advance(time.Hour)
		ann := c.customer("ann")
		ann.add("mug", 1)
		anns := ann.add("tee", 1).cartID()
		ann.do("POST /store/cart/prepare-checkout").is(200)

		admin := c.admin()
		admin.do("GET /admin/carts").is(200).at("metadata", `{"total":2,"limit":50,"offset":0,"hasMore":false}`).has(`[
			{"cartId":%q,"customerId":"ann","status":"active","lineCount":2,"vendorIds":["acme","bolt"]},
			{"cartId":%q,"cartToken":%q,"customerId":null}]`, anns, guest, c.token)
		admin.do("GET /admin/carts?limit=1").at("metadata", `{"total":2,"limit":1,"hasMore":true}`)
		admin.do("GET /admin/carts?status=converted&limit=500").has(`[]`)
		for query, want := range map[string]string{
			"customerId=ann": anns, "vendorId=bolt": anns, "status=checkout_prepared": anns, "status=pending": guest,
			"offset=1&status=": guest, "activeSince=2026-05-07T11:00:00.000Z": anns,
			"activeSince=2026-05-07T13:00:00+02:00": anns, "activeSince=2026-05-07T13:00:00%2B02:00": anns,
		} {
			t.Run(query, func(t *testing.T) { admin.in(t).do("GET /admin/carts?"+query).is(200).has(`[{"cartId":%q}]`, want) })
		}
	})
}

func TestOrderServiceConvertsACart(t *testing.T) {
	onBoth(t, func(t *testing.T, c *caller) {
		admin := c.admin()
		path := "/admin/carts/" + c.add("rare", 1).cartID()
		assert.Equal(t, c.cart().value("data"), admin.do("GET "+path).is(200).value("data"))

		admin.do("POST "+path+"/prepare-checkout", `{"expectedTotal":3500}`).fails(409, "TOTAL_CHANGED")
		stale := admin.do("POST "+path+"/prepare-checkout", `{"expectedTotal":4000}`).is(200).text("data.reservationBatchId")
		c.add("rare", 1)
		admin.do("POST "+path+"/convert", `{"orderId":"o1"}`).fails(409, "CHECKOUT_STALE")
		batch := admin.with("x-cart-version", "2").do("POST " + path + "/prepare-checkout").is(200).text("data.reservationBatchId")
		admin.do("POST "+path+"/convert", fmt.Sprintf(`{"orderId":"o1","reservationBatchId":%q}`, stale)).fails(409, "CHECKOUT_STALE")
		admin.do("POST "+path+"/convert", `{"orderId":"o1","expectedTotal":4000}`).fails(409, "TOTAL_CHANGED")

		for range 2 {
			admin.do("POST "+path+"/convert", fmt.Sprintf(`{"orderId":"o1","reservationBatchId":%q}`, batch)).is(200).
				has(`{"status":"converted","orderId":"o1","cartTotals":{"total":7000}}`)
		}
		admin.do("POST "+path+"/convert", `{"orderId":"o2"}`).fails(409, "CART_ALREADY_CONVERTED")
		admin.do("DELETE " + path).is(409)
		admin.do("GET /admin/shop/variants/rare").has(`{"stock":0}`)
		c.cart().has(`{"bags":[]}`)
	})
}

func TestReleaseDiscardAndErase(t *testing.T) {
	onBoth(t, func(_ *testing.T, c *caller) {
		admin := c.admin()
		path := "/admin/carts/" + c.add("rare", 2).cartID()
		c.do("POST /store/cart/prepare-checkout").is(200)
		admin.do("POST " + path + "/release-reservations").is(200).has(`{"releasedBatches":1}`)
		admin.do("POST " + path + "/release-reservations").is(200).has(`{"releasedBatches":0}`)
		admin.do("DELETE " + path).is(204)
		admin.do("GET " + path).has(`{"status":"discarded"}`)
		admin.do("POST "+path+"/convert", `{"orderId":"o1"}`).fails(409, "CONFLICT")

		for _, request := range []string{"GET %s", "DELETE %s", "POST %s/release-reservations", "POST %s/prepare-checkout", "POST %s/convert"} {
			admin.do(fmt.Sprintf(request, "/admin/carts/nothing"), `{"orderId":"o1"}`).fails(404, "NOT_FOUND")
		}

		c.customer("idp|a/b").add("mug", 1)
		admin.do("DELETE /admin/cart-customers/idp%7Ca%2Fb").is(204)
		admin.do("GET /admin/carts").lacks("idp|")
		admin.do("GET /admin/cart-events").lacks("idp|")
	})
}

func TestVendorSeesOnlyItsPart(t *testing.T) {
	onBoth(t, func(_ *testing.T, c *caller) {
		boltOnly := c.add("tee", 1).cartID()
		ann := c.customer("ann")
		ann.add("mug", 2)
		ann.add("tent", 1)
		shared := ann.apply("TEN").cartID()

		acme := c.vendor("acme")
		acme.offSpec = true
		for _, query := range []string{"", "?vendorId=bolt", "?customerId=bob"} {
			acme.do("GET /vendor/carts"+query).is(200).at("metadata", `{"total":1}`).
				has(`[{"cartId":%q,"vendorLineCount":1,"vendorSubtotal":2400}]`, shared)
		}
		acme.do("GET /vendor/carts/" + shared).is(200).has(`{"appliedCouponAllocations":[{"code":"TEN","amount":240}],
			"vendorBag":{"vendorId":"acme","subtotal":2400,"totalBeforeShippingAndTax":2160,"lines":[{"variantId":"mug","freeGiftRuleId":null}]}}`)
		acme.do("GET /vendor/carts/"+boltOnly).fails(404, "NOT_FOUND")
	})
}

func TestEvents(t *testing.T) {
	onBoth(t, func(_ *testing.T, c *caller) {
		id := c.add("mug", 1).cartID()
		c.apply("TEN")
		other := c.guest().cart().cartID()

		admin := c.admin()
		first := admin.do("GET /admin/cart-events?limit=2").is(200).at("metadata", `{"limit":2,"hasMore":true}`).lacks(c.token).
			has(`[{"type":"cart.created","cartId":%q},{"type":"cart.item.added","line":{"variantId":"mug"}}]`, id)
		admin.do("GET /admin/cart-events?after="+first.text("metadata.next")).at("metadata", `{"hasMore":false}`).
			has(`[{"type":"cart.coupon.applied"},{"cartId":%q}]`, other)
		admin.do("GET /admin/cart-events?cartId=" + other).has(`[{"type":"cart.created"}]`).lacks(id)
	})
}

func TestAnalytics(t *testing.T) {
	onBoth(t, func(t *testing.T, c *caller) {
		ann := c.customer("ann")
		ann.add("kettle", 1)
		ann.apply("TEN").is(200)
		ann.do("POST /store/cart/prepare-checkout").is(200)
		c.advance(time.Hour)
		c.do("DELETE /store/cart/lines/" + c.add("tee", 1).lineID()).is(200)

		const window = "?from=2026-05-07T10:00:00Z&to=2026-05-07T11:00:00Z&granularity=hourly"
		for report, want := range map[string]struct{ admin, acme string }{
			"funnel": {
				`{"granularity":"hourly","vendorId":null,"totals":{"cartsCreated":2,"itemsRemoved":1},
				  "buckets":[{"bucketAt":"2026-05-07T10:00:00.000Z","itemsAdded":1},{"bucketAt":"2026-05-07T11:00:00.000Z","itemsAdded":1}]}`,
				`{"vendorId":"acme","totals":{"cartsCreated":1,"itemsRemoved":0}}`,
			},
			"abandonment":            {`{"vendorId":null,"checkoutRate":0.5,"abandonmentRate":0}`, `{"vendorId":"acme","checkoutRate":1}`},
			"top-abandoned-variants": {`{"vendorId":null,"items":[{"variantId":"tee","vendorId":"bolt","removedCount":1}]}`, `{"items":[]}`},
			"coupon-usage":           {`{"vendorId":null,"couponsApplied":1,"byCode":[{"code":"TEN","total":1}]}`, `{"vendorId":"acme","couponsApplied":1}`},
			"gift-attach-rate":       {`{"vendorId":null,"giftsAttached":1,"giftAttachRate":0.5}`, `{"vendorId":"acme","giftAttachRate":1}`},
		} {
			t.Run(report, func(t *testing.T) {
				c.in(t).admin().do("GET /admin/cart-analytics/"+report+window).is(200).has("%s", want.admin)
				acme := c.in(t).vendor("acme")
				acme.offSpec = true
				acme.do("GET /vendor/cart-analytics/"+report+window+"&vendorId=bolt").is(200).has("%s", want.acme).lacks("bolt")
			})
		}
		cohort := c.admin().do("GET /admin/cart-analytics/cohort/ann").is(200).has(`{"customerId":"ann"}`).lacks("cart.item.removed")
		assert.Contains(t, cohort.raw, `{"eventType":"cart.coupon.applied","total":1}`)

		c.do("DELETE /store/cart/lines/" + c.add("mug", 1).lineID()).is(200)
		c.admin().do("GET /admin/cart-analytics/top-abandoned-variants?limit=1").has(`{"items":[{"removedCount":1}]}`)
	})
}

package httpapi_test

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/httpapi"
	"github.com/cartwright/cartwright/storage/storagetest"
)

// world is one tenant with enough in it for any route to have something to work on.
type world struct {
	// insider is ann, who also holds every permission and acts for acme.
	insider *caller
	// values fills the placeholders of paths and bodies.
	values map[string]string
}

func insiderOf(c *caller, tenant string) *caller {
	id := httpapi.Identity{CustomerID: "ann", Tenant: tenant, VendorID: "acme", Permissions: httpapi.AllPermissions()}
	return c.guest().with("x-tenant", tenant).as(id)
}

func stage(c *caller, tenant string) *world {
	c.t.Helper()
	ann := insiderOf(c, tenant)
	guest := c.guest().with("x-tenant", tenant)
	guest.add("mug", 1)
	ann.add("kettle", 1)
	ann.add("tent", 1)
	ann.apply("TEN").is(200)
	ann.do("POST /store/cart/gifts/select", `{"ruleId":"pick","variantId":"cap"}`).is(200)
	ann.do("DELETE /store/cart/lines/" + ann.add("tee", 1).text("data.bags.0.lines.1.id")).is(200)
	saved := ann.do("POST /store/lists/saved/lines", `{"variantId":"mug"}`).is(201)
	own := ann.do("PATCH /store/cart", `{"notes":"note-`+tenant+`","email":"ann@`+tenant+`.example","deliveryAddressId":"home"}`).is(200)
	return &world{insider: ann, values: map[string]string{
		"cartId": own.cartID(), "lineId": own.lineID(), "savedLineId": saved.lineID(), "guestToken": guest.token, "token": ann.token,
		"note": "note-" + tenant, "code": "TEN", "ruleId": "pick", "variantId": "cap", "kind": "saved", "customerId": "ann",
	}}
}

// sampleBodies holds a valid body for each operation that needs one.
var sampleBodies = map[string]string{
	"updateDetails": `{"giftWrap":true}`, "addLine": `{"variantId":"mug"}`, "addListLine": `{"variantId":"mug"}`,
	"setQuantity": `{"quantity":2}`, "setListQuantity": `{"quantity":2}`, "applyCoupon": `{"code":"A/B"}`,
	"batch":    `{"operations":[{"op":"set","lineId":"{lineId}","quantity":3}]}`,
	"pickGift": `{"ruleId":"pick","variantId":"cap"}`, "declineGift": `{"ruleId":"pick"}`,
	"moveLine":    `{"lineId":"{lineId}","from":"cart","to":"quote"}`,
	"recoverCart": `{"cartToken":"{guestToken}"}`, "syncCart": `{"guestCartToken":"{guestToken}"}`,
	"convertCart": `{"orderId":"o1"}`, "adjustStock": `{"delta":1}`, "importShop": `{"giftWrapCost":7}`,
	"putVendor": `{"name":"Changed"}`, "putVariant": `{"name":"Changed"}`, "putDiscount": `{"name":"Changed"}`,
	"putGiftRule": `{"name":"Changed"}`, "putOffer": `{"name":"Changed"}`, "putPriceList": `{"public":false}`,
}

var samplePaths = strings.NewReplacer(
	"carts/{id}", "carts/{cartId}", "{kind}/lines/{lineId}", "{kind}/lines/{savedLineId}",
	"vendors/{id}", "vendors/bolt", "variants/{id}", "variants/rare", "discounts/{id}", "discounts/solo",
	"gift-rules/{id}", "gift-rules/auto", "offers/{id}", "offers/socks", "price-lists/{id}", "price-lists/club",
)

// send makes a valid request for an operation, about this world's things.
func (w *world) send(from *caller, op *operation) *reply {
	from.t.Helper()
	fill := func(text string) string {
		return pathParameter.ReplaceAllStringFunc(text, func(name string) string { return w.values[strings.Trim(name, "{}")] })
	}
	return from.do(fill(samplePaths.Replace(op.name())), fill(sampleBodies[op.OperationID]))
}

// snapshot is all that the insider can read.
func (w *world) snapshot() map[string]string {
	replies := map[string]string{}
	for _, op := range theSpec().under("/store", "/admin", "/vendor", "/session") {
		if op.method == "GET" {
			replies[op.name()] = w.send(w.insider, op).is(200).raw
		}
	}
	return replies
}

func (w *world) secrets() []string {
	return []string{w.values["cartId"], w.values["lineId"], w.values["savedLineId"], w.values["note"]}
}

func TestBackOfficeLetsInOnlyWhoItShould(t *testing.T) {
	onBoth(t, func(t *testing.T, c *caller) {
		w := stage(c, "default")
		holder := func(permissions ...httpapi.Permission) *caller {
			return c.as(httpapi.Identity{CustomerID: "staff", Permissions: permissions})
		}
		callers := map[string]*caller{
			"guest": c.with("x-cart-token", w.values["token"]), "bad bearer": c.with("Authorization", "Bearer bad"),
			"customer": c.customer("ann"), "vendor": c.vendor("acme"), "stranger": insiderOf(c, "other").with("x-tenant", "default"),
			"cart:view": holder("cart:view"), "cart:manage": holder("cart:manage"), "shop:manage": holder("shop:manage"),
		}
		operations := theSpec().under("/admin", "/vendor")
		before := w.snapshot()
		for _, op := range operations {
			t.Run(op.name(), func(t *testing.T) {
				for name, who := range callers {
					switch {
					case name == keyTo(op):
					case name == "guest" || name == "bad bearer":
						r := w.send(who.in(t), op).fails(401, "UNAUTHORIZED")
						assert.Equal(t, "Bearer", r.header.Get("WWW-Authenticate"))
					case keyTo(op) == "vendor" && name != "stranger":
						w.send(who.in(t), op).fails(400, "ACTIVE_VENDOR_REQUIRED")
					default:
						w.send(who.in(t), op).fails(403, "FORBIDDEN")
					}
				}
			})
		}
		assert.Equal(t, before, w.snapshot(), "a refused request changed something")

		for _, op := range slices.Backward(operations) {
			if keyTo(op) != "vendor" {
				assert.Equal(t, []map[string][]string{{"bearer": {keyTo(op)}}}, op.Security, op.name())
			}
			r := w.send(callers[keyTo(op)], op)
			assert.True(t, r.status < 300 || r.status == 409, "%s: %s", op.name(), r.raw)
		}
	})
}

// keyTo names the one caller who may use a back-office operation.
func keyTo(op *operation) string {
	switch {
	case strings.HasPrefix(op.path, "/vendor"):
		return "vendor"
	case strings.HasPrefix(op.path, "/admin/shop"):
		return "shop:manage"
	case op.method == "GET":
		return "cart:view"
	}
	return "cart:manage"
}

func TestVendorRepliesLeakNothing(t *testing.T) {
	onBoth(t, func(t *testing.T, c *caller) {
		w := stage(c, "default")
		// The cart's subtotal is 17000 and its total 15300. Bolt's part is 8000, with 800 of the coupon's 1700.
		private := []string{
			"ct_", `"ann`, "customerId", w.values["note"], "Leeds", "cartTotals",
			"bolt", `"tent"`, `"cap"`, `"tee"`, ":17000", ":15300", ":8000", ":800,", ":800}", ":1700",
		}
		seenByAdmin := strings.Join(slices.Collect(maps.Values(w.snapshot())), "")
		for _, text := range private {
			require.Contains(t, seenByAdmin, text, "there is nothing to leak")
		}
		for _, op := range theSpec().under("/vendor") {
			w.send(c.vendor("acme"), op).is(200).lacks(private...)
			w.send(c.vendor("nobody"), op).lacks(private...).lacks(w.secrets()...).lacks("acme", "TEN")
		}
	})
}

func TestNothingCrossesTenants(t *testing.T) {
	onBoth(t, func(t *testing.T, c *caller) {
		euroShop := strings.Replace(shopFile, "USD", "EUR", 1)
		insiderOf(c, "north").do("POST /admin/shop/import", euroShop).is(200)
		home := stage(c, "default")
		before := home.snapshot()

		north := insiderOf(c, "north")
		north.do("GET /admin/carts").has(`[]`)
		north.do("GET /admin/cart-events").has(`[]`)
		north.do("GET /admin/cart-analytics/funnel").at("data.totals", `{"cartsCreated":0,"itemsAdded":0}`)
		north.do("GET /vendor/cart-analytics/coupon-usage").has(`{"couponsApplied":0}`)
		c.with("x-tenant", "north", "x-cart-token", home.values["guestToken"]).cart().has(`{"currency":"EUR","bags":[]}`)

		away := stage(c, "north")
		for _, op := range slices.Backward(theSpec().under("/store", "/admin", "/vendor", "/session")) {
			t.Run(op.name(), func(t *testing.T) {
				north := north.in(t)
				r := home.send(north, op).lacks("USD", home.values["token"], home.values["note"])
				if asked := samplePaths.Replace(op.path) + sampleBodies[op.OperationID]; namesOwnThing(asked) {
					r.is(404)
				} else {
					r.lacks(home.secrets()...)
				}
				assert.Less(t, away.send(north, op).lacks(home.secrets()...).status, 500)

				home.send(north.with("x-tenant", "default"), op).fails(403, "FORBIDDEN")
				home.send(home.insider.in(t).with("x-tenant", "north"), op).fails(403, "FORBIDDEN")
				home.send(home.insider.in(t).with("x-tenant", "nowhere"), op).fails(404, "TENANT_NOT_FOUND")
				if op.OperationID != "importShop" {
					home.send(insiderOf(north, "nowhere"), op).fails(404, "TENANT_NOT_FOUND")
				}
			})
		}
		assert.Equal(t, before, home.snapshot())
	})
}

// namesOwnThing reports whether a sample request names an id or token that only its own tenant has.
func namesOwnThing(sample string) bool {
	return slices.ContainsFunc([]string{"cartId", "lineId", "savedLineId", "guestToken"}, func(name string) bool {
		return strings.Contains(sample, fmt.Sprintf("{%s}", name))
	})
}

func TestSession(t *testing.T) {
	onBoth(t, func(_ *testing.T, c *caller) {
		c.do("GET /session").is(200).
			has(`{"tenant":"default","currency":"USD","currencyDigits":2,"customerId":null,"name":null,"permissions":[],"vendorId":null}`)
		c.with("Authorization", "Bearer bad").do("GET /session").fails(401, "UNAUTHORIZED")

		insiderOf(c, "gulf").do("POST /admin/shop/import?currency=KWD", `{}`).is(200)
		sam := c.as(httpapi.Identity{CustomerID: "sam", Name: "Sam", Tenant: "gulf", VendorID: "acme", Permissions: []httpapi.Permission{"cart:view"}})
		sam.do("GET /session").is(200).
			has(`{"tenant":"gulf","currency":"KWD","currencyDigits":3,"customerId":"sam","name":"Sam","permissions":["cart:view"],"vendorId":"acme"}`)
		sam.do("GET /store/cart").fails(403, "FORBIDDEN")
		c.admin().do("GET /admin/carts").has(`[]`)
	})
}

func TestCredentialsThatCannotBeChecked(t *testing.T) {
	db := storagetest.SQLite(t)
	serve(t, db).with("Authorization", "Bearer provider-is-down").do("GET /store/cart").fails(503, "SERVICE_UNAVAILABLE").lacks("provider")

	c := serve(t, db, configured(func(config *httpapi.Config) { config.Authenticator = nil }))
	c.cart()
	c.with("Authorization", "Basic c3RhZ2luZw==").cart()
	c.customer("ann").do("GET /store/cart").fails(401, "UNAUTHORIZED")
	c.admin().do("GET /admin/carts").fails(401, "UNAUTHORIZED")
}

package ecommercen_test

import (
	"context"
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/httpapi"
	"github.com/cartwright/cartwright/httpapi/compat/ecommercen"
	"github.com/cartwright/cartwright/httpapi/compat/internal/dialecttest"
	"github.com/cartwright/cartwright/storage/storagetest"
)

const (
	index      = "GET /api/cart"
	cartData   = "POST /api/cart/cartData"
	update     = "POST /api/cart/update"
	massUpdate = "POST /api/cart/massUpdate"
	destroy    = "DELETE /api/cart/destroy"
)

func cookieOf(t *testing.T, r dialecttest.Reply) *http.Cookie {
	t.Helper()
	cookie, err := http.ParseSetCookie(r.Header.Get("Set-Cookie"))
	require.NoError(t, err)
	return cookie
}

func TestLegacySession(t *testing.T) {
	onBoth(t, func(t *testing.T, guest dialecttest.Client) {
		guest.Do(update+"?aatcr=true", `{"productCodeId":101,"quantity":1,"invoice":false,"billingCountry":null,"shippingCountry":null,
			"cartProductCustomizations":{},"recommendationId":"abc","recommendationType":"ai_recommendation"}`).Is(200)
		guest.Do(update, `{"productCodeId":"101","quantity":2}`).Is(200)
		guest.Do(massUpdate, `[{"productCodeId":102,"quantity":1,"cartProductCustomizations":{"text":"Ann"}},{"productCodeId":"mug","quantity":0}]`).Is(200)
		guest.Abandon()
		read := guest.Do(index).Is(200).Has(`{"giftContents":[],"giftRules":[],"cartErrors":[],"defaultCoupon":null,"totals":{"total":3197.00},
			"cartContents":[{"productCodeId":101,"productId":10,"quantity":2,
				"options":{"timestamp":1778148000,"recommendation":{"id":"abc","type":"ai_recommendation"},"cartProductCustomizations":null}},
				{"productCodeId":102,"options":{"recommendation":null,"cartProductCustomizations":{"text":"Ann"}}}],
			"liveData":[{"productCodeId":101,"productName":"Phone","productUrl":"phone","images":["https://img.example/phone.png"],
				"vendorName":"TechStore","stock":5,"oldPrice":1199.00,"finalPrice":1099.00,"barcodes":[]},{"stock":null,"images":[]}]}`)

		cookie := cookieOf(t, read)
		assert.Equal(t, []any{"cart_token", true, http.SameSiteLaxMode, false}, []any{cookie.Name, cookie.HttpOnly, cookie.SameSite, cookie.Secure})
		assert.NotContains(t, read.Body, cookie.Value)
		assert.Empty(t, read.Header.Get("x-cart-token"))
		assert.True(t, cookieOf(t, guest.Guest().With("X-Forwarded-Proto", "https").Do(index)).Secure)
		guest.With("x-cart-token", cookie.Value).Native(`{"cartTotals":{"total":319700},
			"bags":[{"lines":[{"variantId":"101","quantity":2,"attribution":{"id":"abc"}},{"variantId":"102","options":{"text":"Ann"}}]}]}`)

		guest.Do(update, `{"productCodeId":101,"quantity":0}`).Is(200).Has(`{"cartContents":[{"productCodeId":102}]}`)
		guest.Do(destroy).Is(200).Has(`{"cartContents":[],"liveData":[]}`)
	})
}

func TestLegacyCartFollowsSignInAndTenant(t *testing.T) {
	guest := serve(t, storagetest.SQLite(t), ecommercen.Config{})
	guest.Import("東京; a", `{"currency":"JPY","variants":[{"id":"1","price":500}]}`)
	abroad := guest.With("x-tenant", "東京; a")
	guest.Do(update, `{"productCodeId":102,"quantity":1}`).Is(200)
	abroad.Do(update, `{"productCodeId":1,"quantity":1}`).Is(200)
	abroad.Do(index).Has(`{"totals":{"total":500}}`)
	guest.Customer("ann").Do(index).Has(`{"totals":{"total":999.00}}`)
	guest.Do(index).Has(`{"cartContents":[]}`)
	guest.Customer("ann").Do(index).Has(`{"totals":{"total":999.00}}`)
}

func TestRefusedItemsRejectTheWholeUpdate(t *testing.T) {
	onBoth(t, func(t *testing.T, guest dialecttest.Client) {
		const unchanged = `{"cartContents":[{"productCodeId":101,"quantity":1}]}`
		guest.Do(update, `{"productCodeId":101,"quantity":6}`).Is(200).Has(`{"cartContents":[],"cartErrors":[{"code":"INSUFFICIENT_INVENTORY"}]}`)
		guest.Do(update, `{"productCodeId":101,"quantity":1}`).Is(200)
		assert.Len(t, guest.Carts(), 1)
		guest.Do(massUpdate, `[{"productCodeId":102,"quantity":1},{"productCodeId":101,"quantity":6},{"productCodeId":999,"quantity":1}]`).
			Is(200).Has(unchanged).Has(`{"cartErrors":[{"code":"INSUFFICIENT_INVENTORY","productCodeId":101,"index":1},
				{"code":"NOT_FOUND","productCodeId":999,"index":2}]}`)
		for item, message := range map[string]string{
			`{"quantity":1}`:                      "productCodeId is required",
			`{"productCodeId":101}`:               "quantity is required",
			`{"productCodeId":101,"quantity":-1}`: "quantity must be given, as 0 or more",
			`{"productCodeId":101,"quantity":1,"cartProductCustomizations":"red"}`: "cartProductCustomizations must be",
		} {
			refused := guest.Do(massUpdate, `[{"productCodeId":101,"quantity":0},`, item, `]`).Is(400).Has(unchanged).Has(`{"cartErrors":[{"index":1}]}`)
			assert.Contains(t, refused.Text(".cartErrors.0.message"), message)
		}
		guest.Do(massUpdate, `[]`).Is(400).Has(`{"message":"body must not be empty"}`)
		guest.Do(massUpdate, `{}`).Is(400).Has(`{"message":"body must be an array"}`)
		guest.Do(update, `productCodeId=101&quantity=2`).Is(400).Has(`{"code":"BAD_REQUEST"}`)
		guest.Do(update+"?aatcr=maybe", `{"productCodeId":101,"quantity":2}`).Is(400).Has(`{"message":"aatcr must be true or false"}`)
		guest.Outage(func() { guest.Do(update, `{"productCodeId":101,"quantity":2}`).Is(503) })
		guest.Do(index).Has(unchanged)
	})
}

func TestCrossSiteWritesAreRefused(t *testing.T) {
	guest := serve(t, storagetest.SQLite(t), ecommercen.Config{})
	guest.With("Sec-Fetch-Site", "same-origin").Do(update, `{"productCodeId":101,"quantity":1}`).Is(200)
	for _, foreign := range []dialecttest.Client{
		guest.With("Sec-Fetch-Site", "cross-site"), guest.With("Sec-Fetch-Site", "same-site"),
		guest.With("Origin", "https://other.example"), guest.With("Origin", "null"),
	} {
		for request, body := range map[string]string{
			update: `{"productCodeId":101,"quantity":2}`, massUpdate: `[{"productCodeId":101,"quantity":2}]`, destroy: "", cartData: "",
		} {
			assert.Empty(t, foreign.Do(request, body).Is(403).Has(`{"code":"FORBIDDEN"}`).Header.Get("Set-Cookie"))
		}
		foreign.Do(index).Is(200).Has(`{"cartContents":[{"quantity":1}]}`)
	}
}

func TestCartDataPricesVATAndWritesNothing(t *testing.T) {
	onBoth(t, func(t *testing.T, guest dialecttest.Client) {
		assert.Empty(t, guest.Do(cartData).Is(200).Has(`{"cartContents":[]}`).Header.Get("Set-Cookie"))
		assert.Empty(t, guest.Carts())

		guest.Import("", `{"taxInclusive":false}`)
		firm := guest.As(httpapi.Identity{CustomerID: "firm", TaxExempt: true})
		firm.Do(update, `{"productCodeId":"mug","quantity":1}`).Is(200)
		firm.Do("PATCH /store/cart", `{"deliveryAddress":{"country":"US"}}`).Is(200)
		// The mug is 15.00 and shipping 5.00. VAT is 25% in the shop's GR, and 20% in GB.
		const greek, british, none = `{"totals":{"vat":5.00,"total":25.00},"liveData":[{"vat":3.75}]}`, `{"totals":{"vat":4.00}}`, `{"totals":{"vat":0.00}}`
		for form, want := range map[string]string{
			"": greek, "useAddress=ORDER_ADDRESS_ESHOP&shippingCountry=GB&invoice=0": greek, "useAddress=ORDER_ADDRESS_BILLING&shippingCountry=GB": greek,
			"useAddress=ORDER_ADDRESS_BILLING&billingCountry=gb": british, "useAddress=ORDER_ADDRESS_SHIPPING&shippingCountry=GB&billingCountry=GR": british,
			"invoice=true": none, "invoice=1": none,
		} {
			firm.Do(cartData, form).Is(200).Has("%s", want)
		}
		firm.Customer("firm").Do(cartData, "invoice=true").Has(greek)
		firm.With("Content-Type", "application/json").Do(cartData, `{"invoice":true}`).Has(none)
		multipart := firm.With("Content-Type", "multipart/form-data; boundary=b")
		multipart.Do(cartData, "--b\r\nContent-Disposition: form-data; name=\"invoice\"\r\n\r\ntrue\r\n--b--\r\n").Has(none)
		multipart.Do(cartData, "invoice=true").Is(400).Has(`{"message":"body is not a multipart form"}`)
		for form, path := range map[string]string{
			"invoice=maybe": "invoice", "useAddress=HOME": "useAddress", "useAddress=%": "body",
			"useAddress=ORDER_ADDRESS_SHIPPING&shippingCountry=Narnia": "shippingCountry",
		} {
			firm.Do(cartData, form).Is(400).Has(`{"errors":[{"path":%q}]}`, path)
		}
		firm.Native(`{"version":2,"invoice":false,"deliveryAddress":{"country":"US"},"billingAddress":null}`)
	})
}

func TestLegacyGiftsDefaultCouponAndErrors(t *testing.T) {
	guest := serve(t, storagetest.SQLite(t), ecommercen.Config{})
	guest.Do(massUpdate, `[{"productCodeId":"kettle","quantity":2},{"productCodeId":"tent","quantity":1},{"productCodeId":"lamp","quantity":1}]`).
		Has(`{"cartContents":[{},{},{}],"giftContents":[{"productCodeId":"pin","ruleId":"pins","quantity":2,"productName":"Pin"}],
			"giftRules":[{"id":"pick","freeSlots":1,"choices":["pin","sock"]},{"id":"pins","freeSlots":0,"choices":[]}],
			"defaultCoupon":{"code":"LAMPS","discount":2.50},"totals":{"itemCount":4,"total":277.50}}`)
	guest.Import("", `{"variants":[{"id":"kettle","stock":1},{"id":"tent","active":false},{"id":"lamp","price":2100}]}`)
	guest.Do(index).Has(`{"cartErrors":[{"code":"INSUFFICIENT_INVENTORY","productCodeId":"kettle"},{"code":"LINE_UNAVAILABLE","productCodeId":"tent"}]}`)
	guest.Do(update, `{"productCodeId":"tent","quantity":0}`).Has(`{"cartContents":[{},{}]}`)
}

func TestRecommendationComesFromTheHost(t *testing.T) {
	guest := serve(t, storagetest.SQLite(t), ecommercen.Config{Recommend: func(_ context.Context, req ecommercen.RecommendRequest) any {
		return []any{req.Tenant, strings.Join(req.VariantIDs, "+"), req.Cart.Totals.Subtotal}
	}})
	guest.Do(update+"?aatcr=true", `{"productCodeId":"pin","quantity":2}`).Has(`{"recommendation":["default","pin",300]}`)
	guest.Do(massUpdate, `[{"productCodeId":"pin","quantity":0},{"productCodeId":"sock","quantity":1},{"productCodeId":"pack","quantity":1}]`).
		Has(`{"recommendation":["default","sock+pack",500]}`)
	for _, r := range []dialecttest.Reply{
		guest.Do(update, `{"productCodeId":"pin","quantity":1}`), guest.Do(massUpdate, `[{"productCodeId":"pin","quantity":0}]`),
		guest.Do(massUpdate, `[{"productCodeId":101,"quantity":6}]`),
	} {
		assert.NotContains(t, r.Is(200).Body, `"recommendation":[`)
	}
}

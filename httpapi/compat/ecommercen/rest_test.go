package ecommercen_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/cartwright/cartwright/httpapi"
	"github.com/cartwright/cartwright/httpapi/compat/ecommercen"
	"github.com/cartwright/cartwright/httpapi/compat/internal/dialecttest"
	"github.com/cartwright/cartwright/storage/storagetest"
)

const (
	getCart = "GET /rest/cart"
	addItem = "POST /rest/cart/items"
	coupon  = "POST /rest/cart/coupon"
	claim   = "POST /rest/cart/claim"
)

func serve(t *testing.T, db *storagetest.DB, config ecommercen.Config) dialecttest.Client {
	return dialecttest.Serve(t, db.Store, httpapi.Config{Dialects: []httpapi.Dialect{ecommercen.New(config)}, CouponGuessLimit: 2})
}

func onBoth(t *testing.T, test func(t *testing.T, guest dialecttest.Client)) {
	storagetest.Each(t, func(t *testing.T, db *storagetest.DB) { test(t, serve(t, db, ecommercen.Config{})) })
}

// holding returns a guest who sends the token of a new cart with this item.
func holding(c dialecttest.Client, item string) dialecttest.Client {
	return c.With("X-Cart-Token", c.Do(addItem, item).Is(200).Text(".cart.cartToken"))
}

func TestRESTItems(t *testing.T) {
	onBoth(t, func(_ *testing.T, guest dialecttest.Client) {
		guest = holding(guest, `{"productCodeId":101,"quantity":1}`)
		guest.Do(addItem, `{"productCodeId":"101","options":[ ]}`).Is(200)
		guest.Do(addItem, `{"productCodeId":101,"options":{"a":1,"b":2}}`).Is(200)
		guest.Do(addItem, `{"productCodeId":101,"options":{"b":2,"a":1}}`).Is(200)
		guest.Abandon()
		read := guest.Do(getCart).Is(200).Has(`{"totals":{"subtotal":4396.00,"itemCount":4,"discount":0.00,"total":4396.00},
			"cart":{"customerId":null,"currencyCode":"USD","couponCode":null,"notes":null,"cartErrors":[],"createdAt":"2026-05-07T10:00:00Z",
			"items":[{"productCodeId":101,"quantity":2,"options":null,"unitPrice":1099.00,"lineTotal":2198.00,"isGift":false,
				"productCode":{"id":101,"code":"PHONE","stock":5,"media":[{"url":"https://img.example/phone.png"}],
					"product":{"id":10,"name":"Phone","slug":"phone","price":1199.00,"vendor":{"id":7,"name":"TechStore"}}}},
				{"quantity":2,"options":{"a":1,"b":2}}]}}`)
		guest.Native(`{"bags":[{"lines":[{"variantId":"101","quantity":2},{"variantId":"101","quantity":2}]}],"cartTotals":{"total":439600}}`)

		first, second := " /rest/cart/items/"+read.Text(".cart.items.0.id"), " /rest/cart/items/"+read.Text(".cart.items.1.id")
		guest.Do("POST"+first, `{"quantity":3}`).Is(200).Has(`{"cart":{"items":[{"quantity":3},{"quantity":2}]}}`)
		guest.Do("POST"+first, `{"quantity":0}`).Is(200).Has(`{"cart":{"items":[{"quantity":2}]}}`)
		guest.Do("DELETE" + second).Is(200).Has(`{"cart":{"items":[]}}`)
		guest.Do(addItem, `{"productCodeId":"mug"}`).Has(`{"totals":{"subtotal":15.00,"shipping":5.00,"vat":4.00,"vatIncluded":true,"total":20.00}}`)
		guest.Do(addItem, `{"productCodeId":102}`).Is(200)
		guest.Do(addItem, `{"productCodeId":102,"quantity":0}`).Is(200).Has(`{"cart":{"items":[{"productCodeId":"mug"}]}}`)
		guest.Do("DELETE /rest/cart").Is(200).Has(`{"cart":{"items":[]},"totals":{"subtotal":0.00,"itemCount":0}}`)
	})
}

func TestRESTRefusalsChangeNothing(t *testing.T) {
	onBoth(t, func(t *testing.T, guest dialecttest.Client) {
		guest = holding(guest, `{"productCodeId":101}`)
		item := "POST /rest/cart/items/" + guest.Do(getCart).Text(".cart.items.0.id")
		for _, row := range []struct {
			request, body string
			status        int
			code, message string
		}{
			{addItem, `{"productCodeId":101,"quantity":5}`, 409, "INSUFFICIENT_INVENTORY", "Phone"},
			{item, `{"quantity":6}`, 409, "INSUFFICIENT_INVENTORY", "Phone"},
			{addItem, `{"productCodeId":999}`, 404, "NOT_FOUND", "999"},
			{addItem, `{"productCodeId":"pack","quantity":4}`, 400, "ABOVE_MAX_QUANTITY_PER_CART", "at most 3"},
			{addItem, `{"quantity":1}`, 400, "VALIDATION_ERROR", "productCodeId is required"},
			{addItem, `{"productCodeId":101,"quantity":-1}`, 400, "VALIDATION_ERROR", "quantity must not be negative"},
			{addItem, `{"productCodeId":101,"options":[1]}`, 400, "VALIDATION_ERROR", "options"},
			{addItem, `productCodeId=101`, 400, "BAD_REQUEST", "not valid JSON"},
			{item, `{}`, 400, "VALIDATION_ERROR", "quantity is required"},
			{item, `{"quantity":-1}`, 400, "VALIDATION_ERROR", "quantity must not be negative"},
			{"POST /rest/cart/items/1", `{"quantity":1}`, 404, "NOT_FOUND", "line"},
			{"DELETE /rest/cart/items/1", "", 404, "NOT_FOUND", "line"},
			{coupon, `{}`, 400, "VALIDATION_ERROR", "couponCode is required"},
			{claim, "", 401, "UNAUTHORIZED", "Sign in"},
			{"PUT /rest/cart", "", 405, "METHOD_NOT_ALLOWED", "GET, DELETE"},
		} {
			assert.Contains(t, guest.Do(row.request, row.body).Is(row.status).Has(`{"code":%q}`, row.code).Text(".message"), row.message)
		}
		guest.With("Authorization", "Bearer expired").Do("DELETE /rest/cart").Is(401)
		guest.Native(`{"version":1,"bags":[{"lines":[{"quantity":1}]}]}`)
	})
}

func TestNewCouponReplacesTheLast(t *testing.T) {
	onBoth(t, func(_ *testing.T, guest dialecttest.Client) {
		guest = holding(guest, `{"productCodeId":102}`)
		guest.Do(coupon, `{"couponCode":"solo"}`).Is(200).Has(`{"cart":{"couponCode":"SOLO"},"totals":{"discount":1.00}}`)
		guest.Do(coupon, `{"code":"TEN"}`).Is(200).Has(`{"cart":{"couponCode":"TEN"},"totals":{"subtotal":999.00,"discount":99.90,"total":899.10}}`)
		guest.Do(coupon, `{"couponCode":"OLD"}`).Is(409).Has(`{"code":"EXPIRED"}`)
		for range 2 {
			guest.Do(coupon, `{"couponCode":"GUESS"}`).Is(409).Has(`{"code":"DISCOUNT_NOT_VALID"}`)
		}
		guest.Do(coupon, `{"couponCode":"SOLO"}`).Is(429).Has(`{"code":"TOO_MANY_REQUESTS"}`)
		guest.Native(`{"version":3,"appliedCoupons":[{"code":"TEN"}]}`)
		for range 2 {
			guest.Do("DELETE /rest/cart/coupon").Is(200).Has(`{"cart":{"couponCode":null},"totals":{"total":999.00}}`)
		}
	})
}

func TestRESTHasGiftsAndBundles(t *testing.T) {
	guest := holding(serve(t, storagetest.SQLite(t), ecommercen.Config{}), `{"productCodeId":"kettle"}`)
	guest.Do(addItem, `{"productCodeId":"sock","quantity":2}`).Has(`{"totals":{"itemCount":3,"subtotal":98.00,"total":96.00},"cart":{
		"items":[{"isGift":false},{"lineTotal":6.00},{"productCodeId":"pin","isGift":true,"unitPrice":0.00}],
		"appliedOffers":[{"id":"pair","name":"A pair","discount":2.00}]}}`)
}

func TestClaimAdoptsThenMerges(t *testing.T) {
	onBoth(t, func(_ *testing.T, guest dialecttest.Client) {
		first, second := holding(guest, `{"productCodeId":101}`), holding(guest, `{"productCodeId":101,"quantity":2}`)
		cartID := first.Do(getCart).Text(".cart.id")
		guest.Customer("42").Do(claim).Is(400).Has(`{"message":"x-cart-token is required"}`)
		guest.Customer("42").Do(claim, `{"cartToken":"unknown"}`).Is(404).Has(`{"code":"GUEST_CART_NOT_FOUND"}`)
		first.Customer("42").Do(claim).Is(200).Has(`{"cart":{"id":%q,"customerId":42,"cartToken":null,"items":[{"quantity":1}]}}`, cartID)
		guest.Abandon()
		for range 2 {
			second.Customer("42").Do(claim).Is(200).Has(`{"cart":{"id":%q,"items":[{"quantity":3}]}}`, cartID)
		}
		second.Customer("43").Do(claim).Is(409).Has(`{"code":"GUEST_CART_OWNED_BY_OTHER_CUSTOMER"}`)
		first.Do(getCart).Has(`{"cart":{"customerId":null,"items":[]}}`)
	})
}

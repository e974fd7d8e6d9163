package httpapi_test

import (
	"fmt"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/httpapi"
)

func TestSync(t *testing.T) {
	onBoth(t, func(t *testing.T, c *caller) {
		ann := c.customer("ann")
		own := ann.add("mug", 1).cartID()
		c.add("mug", 2)
		body := fmt.Sprintf(`{"guestCartToken":%q}`, c.token)

		bystander := c.guest()
		bystander.add("tee", 1)
		merged := ann.with("x-cart-token", bystander.token).do("POST /store/cart/sync", body).is(200).
			has(`{"cartId":%q,"customerId":"ann","alreadyMerged":false,"bags":[{"lines":[{"quantity":3}]}]}`, own)
		assert.Equal(t, ann.token, merged.header.Get("x-cart-token"))
		ann.do("POST /store/cart/sync", body).is(200).has(`{"alreadyMerged":true,"bags":[{"lines":[{"quantity":3}]}]}`)
		c.customer("bob").do("POST /store/cart/sync", body).fails(409, "GUEST_CART_OWNED_BY_OTHER_CUSTOMER").lacks("ann")
		ann.do("POST /store/cart/sync", `{"guestCartToken":"ct_unknown"}`).fails(404, "GUEST_CART_NOT_FOUND")
		ann.do("POST /store/cart/sync", fmt.Sprintf(`{"guestCartToken":%q,"strategy":"replace"}`, bystander.token)).has(`{"bags":[{"vendorId":"bolt"}]}`)

		signedOut := c.with("x-cart-token", ann.token).cart()
		signedOut.has(`{"customerId":null,"bags":[]}`).lacks(own, ann.token)
	})
}

func TestRecover(t *testing.T) {
	onBoth(t, func(t *testing.T, c *caller) {
		id := c.add("mug", 1).cartID()
		c.advance(48 * time.Hour)
		_, err := c.config.Service.AbandonIdle(t.Context(), 24*time.Hour, 10)
		require.NoError(t, err)
		c.admin().do("GET /admin/carts/" + id).has(`{"status":"abandoned"}`)
		c.guest().do("POST /store/cart/recover", fmt.Sprintf(`{"cartToken":%q}`, c.token)).is(200).
			has(`{"cartId":%q,"status":"active","cartTotals":{"subtotal":1200}}`, id)
	})
}

func TestLists(t *testing.T) {
	onBoth(t, func(t *testing.T, c *caller) {
		c.add("tee", 1)
		guestToken := c.token
		ann := c.as(httpapi.Identity{CustomerID: "ann"})

		line := ann.do("POST /store/lists/wishlist/lines", `{"variantId":"rare","quantity":9}`).is(201).has(`{"kind":"wishlist"}`).lineID()
		ann.do("PATCH /store/lists/wishlist/lines/"+line, `{"quantity":2}`).is(200).has(`{"cartTotals":{"subtotal":7000}}`)
		ann.do("DELETE /store/lists/saved/lines/"+line).fails(404, "NOT_FOUND")
		line = ann.do("POST /store/cart/move", fmt.Sprintf(`{"lineId":%q,"from":"wishlist","to":"saved"}`, line)).is(200).has(`{"kind":"saved"}`).lineID()
		ann.do("GET /store/lists/wishlist").is(200).has(`{"bags":[]}`)
		assert.Equal(t, guestToken, ann.token, "a list displaced the guest's token")

		ann.do("POST /store/cart/move", fmt.Sprintf(`{"lineId":%q,"from":"saved","to":"cart"}`, line)).is(200).
			has(`{"kind":"cart","cartTotals":{"subtotal":9077}}`)
		line = ann.do("POST /store/lists/quote/lines", `{"variantId":"mug"}`).lineID()
		ann.do("DELETE /store/lists/quote/lines/" + line).is(200).has(`{"kind":"quote","bags":[]}`)
		for _, kind := range []string{"cart", "basket"} {
			assert.Contains(t, ann.do("GET /store/lists/"+kind).names("kind").text("message"), "wishlist")
		}
	})
}

func TestCheckout(t *testing.T) {
	onBoth(t, func(_ *testing.T, c *caller) {
		c.do("POST /store/cart/prepare-checkout").fails(409, "CART_EMPTY")
		rival := c.guest()
		rival.add("rare", 1)
		c.add("rare", 2)
		batch := c.do("POST /store/cart/prepare-checkout", `{"expectedTotal":7000}`).is(200).
			has(`{"version":1,"customerId":null,"reservationExpiresAt":"2026-05-07T10:15:00.000Z"}`).text("data.reservationBatchId")
		c.do("POST /store/cart/prepare-checkout").has(`{"reservationBatchId":%q}`, batch)
		rival.do("POST /store/cart/prepare-checkout").fails(409, "INSUFFICIENT_INVENTORY").at("details", `{"variantId":"rare","available":0}`)

		c.admin().do("PUT /admin/shop/variants/rare", `{"active":false}`).is(200)
		rival.do("POST /store/cart/prepare-checkout").fails(409, "LINE_UNAVAILABLE")
	})
}

func TestCheckoutRequiresLogin(t *testing.T) {
	onBoth(t, func(_ *testing.T, c *caller) {
		c.add("mug", 1)
		c.do("POST /store/cart/prepare-checkout").fails(401, "UNAUTHORIZED")
		c.cart().has(`{"hold":null}`)
		c.as(httpapi.Identity{CustomerID: "ann"}).do("POST /store/cart/prepare-checkout").is(200)
	}, configured(func(config *httpapi.Config) { config.CheckoutRequiresLogin = true }))
}

func TestParallelRequestsWithOneKeyAddOnce(t *testing.T) {
	onBoth(t, func(t *testing.T, c *caller) {
		c.cart()
		keyed := c.with("Idempotency-Key", "k1")
		var wg sync.WaitGroup
		for range 8 {
			wg.Go(func() {
				if r, err := keyed.try("POST /store/cart/lines", `{"variantId":"mug"}`); assert.NoError(t, err) {
					assert.Equal(t, 201, r.status, r.raw)
				}
			})
		}
		wg.Wait()
		keyed.do("POST /store/cart/lines", `{"variantId":"tee"}`).fails(409, "IDEMPOTENCY_KEY_REUSED")
		c.cart().has(`{"version":1,"bags":[{"lines":[{"quantity":1}]}]}`)
	})
}

func TestEveryChangeTakesAVersion(t *testing.T) {
	onBoth(t, func(t *testing.T, c *caller) {
		w := stage(c, "default")
		for _, op := range theSpec().operations {
			if op.takes("header", "x-cart-version") {
				t.Run(op.name(), func(t *testing.T) {
					w.send(w.insider.in(t).with("x-cart-version", "999"), op).fails(409, "VERSION_CONFLICT")
				})
			}
		}
		w.insider.with("x-cart-version", w.insider.cart().text("data.version")).add("mug", 1)
	})
}

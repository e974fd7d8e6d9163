package main_test

import (
	"net/http"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestDialectsShareOneCartSideBySide(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, cartd install) {
		cartd = cartd.with("CART_JWT_SECRET="+secret, "CART_COMPAT=nextgate,cartservice, ecommercen,nextgate")
		cartd.succeed(shopFile, "import", "-")
		s, ann := cartd.serve(), cartd.bearer("--sub", "ann")

		require.Equal(t, http.StatusOK, s.call("POST /api/v1/cart/add", `{"productId": "mug", "quantity": 2}`, ann).status)
		assert.Contains(t, s.call("POST /rest/cart/items", `{"productCodeId": "pen"}`, ann).body, `"subtotal":25.50`)
		assert.Contains(t, s.call("POST /api/cart/update", `{"productCodeId": "pen", "quantity": 3}`, ann).body, `"subtotal":28.50`)
		assert.Contains(t, s.call("GET /api/v1/Cart?userGuid=ann", "", ann).body, `"items":[{"sku":"mug","quantity":2},{"sku":"pen","quantity":3}]`)
		assert.Contains(t, s.call("GET /api/v1/cart", "", ann).body, `"totalAmount":28.50`)
		assert.EqualValues(t, 2850, s.call("GET /store/cart", "", ann).cart().Totals.Total)
	})
}

func TestDialectsAreOffUnlessNamed(t *testing.T) {
	t.Parallel()
	none := newInstall(t).serve()
	for _, path := range []string{"/api/v1/cart", "/api/v1/Cart", "/rest/cart", "/api/cart"} {
		assert.Equal(t, http.StatusNotFound, none.call("GET "+path, "").status, path)
	}
	one := newInstall(t).serve("--compat", "nextgate")
	assert.Equal(t, http.StatusUnauthorized, one.call("GET /api/v1/cart", "").status)
	assert.Equal(t, http.StatusNotFound, one.call("GET /api/v1/Cart", "").status)
}

func TestGuestsConvertOnlyIfAllowed(t *testing.T) {
	t.Parallel()
	const guid = "8d0b6a52-7c1e-4f39-a4d7-25e9c3b10f68"
	for allowed, status := range map[string]int{"": http.StatusUnauthorized, "true": http.StatusCreated} {
		cartd := newInstall(t).with("CART_COMPAT=cartservice", "CART_COMPAT_GUESTS_MAY_CONVERT="+allowed)
		cartd.succeed(shopFile, "import", "-")
		s := cartd.serve()
		s.call("POST /api/v1/Cart/items", `{"guid": "`+guid+`", "items": [{"sku": "mug", "quantity": 1}]}`)
		order := s.call("POST /api/v1/Cart/guid/"+guid+"/convert", `{"entityId": 1, "shippingAddressSnapshots": {"countryCode": "US"}}`)
		assert.Equal(t, status, order.status, order.body)
	}
}

func TestBadCompatSettingStopsTheStart(t *testing.T) {
	t.Parallel()
	assert.Regexp(t, `^cartd: CART_COMPAT \(--compat\): .+ not "magento"\n$`, newInstall(t).with("CART_COMPAT=nextgate,magento").fail(""))
	assert.Regexp(t, `^cartd: CART_COMPAT_GUESTS_MAY_CONVERT .+ --checkout-requires-login\n$`,
		newInstall(t).with("CART_COMPAT_GUESTS_MAY_CONVERT=true", "CART_CHECKOUT_REQUIRES_LOGIN=true").fail(""))
}

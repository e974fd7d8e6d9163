package cartservice_test

import (
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/cartwright/cartwright/httpapi"
	"github.com/cartwright/cartwright/httpapi/compat/cartservice"
	"github.com/cartwright/cartwright/httpapi/compat/internal/dialecttest"
	"github.com/cartwright/cartwright/storage/storagetest"
)

const (
	address = `{"name":"Lee Ltd","line1":"1 High St","line2":null,"city":"Leeds","stateRegion":"WYK","postalCode":"LS1 1AA",
		"countryCode":"GB","phone":"0113","email":"ann@lee.example"}`
	order = `{"EntityId":12,"UserId":34,"PriceListId":1,"ShippingAddressSnapshots":` + address +
		`,"IsBillingSameAsShipping":true,"Notes":"Ring twice","PurchaseOrderRef":"PO-7"}`
)

func preview(guid string) string { return "POST /api/v1/Cart/guid/" + guid + "/preview" }
func convert(guid string) string { return "POST /api/v1/Cart/guid/" + guid + "/convert" }

func TestPreviewIsADryRunOfConvert(t *testing.T) {
	// Three mugs at the tier for two are 36.00. A sixth of that, and of the 5.00 for shipping, is tax.
	const document = `{"entityId":12,"userId":34,"priceListId":1,"currencyCode":"USD","notes":"Ring twice","purchaseOrderRef":"PO-7",
		"lines":[{"sku":"MUG","name":"Mug","quantity":3,"unitPrice":12.00,"discountAmount":0.00,"taxAmount":6.00,"lineTotal":36.00,"warehouseId":3}],
		"subtotal":36.00,"discountTotal":0.00,"shippingTotal":5.00,"taxTotal":6.83,"taxInclusive":true,"total":41.00,
		"shippingAddressSnapshots":` + address + `,"billingAddressSnapshots":` + address + `}`
	onBoth(t, func(t *testing.T, guest dialecttest.Client) {
		guid := filled(guest, "MUG", 3)
		before := guest.Carts()
		guest.Do(preview(guid), order).Is(200).Has(document).Has(`{"id":0,"dateAdded":null}`)
		guest.Do(preview(guid), `{"entityId":12}`).Is(200).Has(`{"total":50.00,"taxTotal":10.00,"shippingAddressSnapshots":null}`)
		withToken(guest, guid).Native(`{"version":1,"notes":null,"cartTotals":{"total":5000}}`)

		ann := guest.Customer(annID)
		ann.Do("POST /store/cart/lines", `{"variantId":"102"}`).Is(201)
		orderID := ann.Do(convert(guid), order).Is(201).Has(document).Has(`{"dateAdded":"2026-05-07T10:00:00Z"}`).Text(".id")
		for _, r := range []dialecttest.Reply{ann.Do(byGUID + guid), ann.Do(convert(guid), order), ann.Do(preview(guid), order)} {
			problem(t, r, 404, "does not exist")
		}
		guest.Admin().Do("GET /admin/carts/"+before[0].CartID).Has(`{"data":{"status":"converted","orderId":%q,"customerId":%q,
			"notes":"Ring twice","metadata":{"entityId":"12","userId":"34","priceListId":"1","purchaseOrderRef":"PO-7"},
			"deliveryAddress":{"company":"Lee Ltd","fullAddress":"1 High St","state":"WYK","pincode":"LS1 1AA"},
			"billingAddress":{"country":"GB"},"cartTotals":{"total":4100}}}`, orderID, annID)
		problem(t, guest.Admin().Do("DELETE /api/v1/Cart/"+before[0].CartID), 409, "converted")
		ann.Native(`{"bags":[{"lines":[{"variantId":"102"}]}]}`)
		withToken(guest, filled(guest, "MUG", 1)).Native(`{"bags":[{"lines":[{"stock":7}]}]}`)
	})
}

func TestRefusedOrderChangesNothing(t *testing.T) {
	onBoth(t, func(t *testing.T, guest dialecttest.Client) {
		ann, guid := guest.Customer(annID), filled(guest, "MUG", 3)
		const to = `"shippingAddressSnapshots":` + address
		problem(t, guest.Do(convert(guid), order), 401, "Sign in")
		for body, detail := range map[string]string{
			`{` + to + `}`:                 "entityId is required",
			`{"entityId":true,` + to + `}`: "entityId must be a string or a whole number",
			`{"entityId":1}`:               "shippingAddressSnapshots is required",
			`{"entityId":1,"shippingAddressSnapshots":{"countryCode":"Narnia"}}`:     "shippingAddressSnapshots.countryCode must be an ISO",
			`{"entityId":1,"billingAddressSnapshots":{"email":"nobody"},` + to + `}`: "billingAddressSnapshots.email must be an email address",
		} {
			problem(t, ann.Do(convert(guid), body), 400, detail)
		}
		for _, request := range []string{preview(guid), convert(guid)} {
			problem(t, ann.Do(request, `{"entityId":1,"priceListId":2,`, to, `}`), 403, "Price list")
		}
		problem(t, ann.Do(convert("mine"), order), 404, "not a GUID")
		problem(t, ann.Do(convert(guest.Do(session).Text(".guid")), order), 409, "empty")
		guest.Import("", `{"variants":[{"id":"mug","stock":2}]}`)
		problem(t, ann.Do(convert(guid), order), 409, "Mug").Has(`{"code":"INSUFFICIENT_INVENTORY"}`)
		withToken(guest, guid).Native(`{"version":1,"customerId":null,"notes":null,"hold":null,"bags":[{"lines":[{"stock":2}]}]}`)
	})
}

func TestPrivatePriceListNeedsTheClaim(t *testing.T) {
	guest := serve(t, storagetest.SQLite(t), cartservice.Config{})
	trader := guest.As(httpapi.Identity{CustomerID: annID, PriceList: "2"})
	trader.Do(preview(filled(guest, "MUG", 1)), `{"entityId":1,"priceListId":2}`).Is(200).Has(`{"subtotal":6.00}`)
}

func TestHostMayLetGuestsConvert(t *testing.T) {
	guest := serve(t, storagetest.SQLite(t), cartservice.Config{GuestsMayConvert: true})
	guest.Import("", `{"taxInclusive":false}`)
	guest.Do(convert(filled(guest, "MUG", 1, "KETTLE", 1)),
		`{"entityId":1,"shippingAddressSnapshots":{"city":"Athens"},"billingAddressSnapshots":{"countryCode":"gbr"}}`).Is(201).
		Has(`{"shippingAddressSnapshots":{"countryCode":"GR"},"billingAddressSnapshots":{"countryCode":"GB"},"taxInclusive":false,"taxTotal":5.00,"total":115.00,
			"lines":[{"sku":"KETTLE","warehouseId":null},{"sku":"PIN","isGift":true,"lineTotal":0.00},{"sku":"MUG"}]}`)
}

func TestConvertHappensOnce(t *testing.T) {
	onBoth(t, func(t *testing.T, guest dialecttest.Client) {
		ann, guid := guest.Customer(annID), filled(guest, "MUG", 2)
		statuses := make([]int, 4)
		var attempts sync.WaitGroup
		for i := range statuses {
			attempts.Go(func() { statuses[i] = ann.Do(convert(guid), order).Status })
		}
		attempts.Wait()
		assert.ElementsMatch(t, []int{201, 404, 404, 404}, statuses)

		retrying, guid := ann.With("Idempotency-Key", "k"), filled(guest, "MUG", 3)
		first := retrying.Do(convert(guid), order).Is(201)
		assert.Equal(t, first.Body, retrying.Do(convert(guid), order).Is(201).Body)
		retrying.Customer("bob").Do(convert(guid), order).Is(404)
		withToken(guest, filled(guest, "MUG", 1)).Native(`{"bags":[{"lines":[{"stock":5}]}]}`)
	})
}

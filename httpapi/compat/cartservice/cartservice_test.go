package cartservice_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/google/uuid"
	"github.com/stretchr/testify/assert"

	"github.com/cartwright/cartwright/httpapi"
	"github.com/cartwright/cartwright/httpapi/compat/cartservice"
	"github.com/cartwright/cartwright/httpapi/compat/internal/dialecttest"
	"github.com/cartwright/cartwright/storage/storagetest"
)

const (
	session = "POST /api/v1/Cart"
	items   = "POST /api/v1/Cart/items"
	byGUID  = "GET /api/v1/Cart?guid="
	byUser  = "GET /api/v1/Cart?userGuid="

	annID = "8d0b6a52-7c1e-4f39-a4d7-25e9c3b10f68"
	asAnn = `{"userGuid":"` + annID + `"}`
)

func serve(t *testing.T, db *storagetest.DB, config cartservice.Config) dialecttest.Client {
	return dialecttest.Serve(t, db.Store, httpapi.Config{Dialects: []httpapi.Dialect{cartservice.New(config)}})
}

func onBoth(t *testing.T, test func(t *testing.T, guest dialecttest.Client)) {
	storagetest.Each(t, func(t *testing.T, db *storagetest.DB) { test(t, serve(t, db, cartservice.Config{})) })
}

// upsert takes SKUs and quantities in turn.
func upsert(c dialecttest.Client, guid string, pairs ...any) dialecttest.Reply {
	list := strings.Repeat(`,{"sku":%q,"quantity":%d}`, len(pairs)/2)
	return c.Do(items, fmt.Sprintf(`{"guid":"`+guid+`","items":[`+strings.TrimPrefix(list, ",")+`]}`, pairs...))
}

// filled starts a guest's cart and returns its guid.
func filled(c dialecttest.Client, pairs ...any) string {
	return upsert(c, uuid.NewString(), pairs...).Is(200).Text(".guid")
}

func withToken(c dialecttest.Client, guid string) dialecttest.Client {
	return c.With("x-cart-token", "ct_"+strings.ReplaceAll(guid, "-", ""))
}

func problem(t *testing.T, r dialecttest.Reply, status int, detail string) dialecttest.Reply {
	t.Helper()
	assert.Contains(t, r.Is(status).Has(`{"type":"about:blank","status":%d}`, status).Text(".detail"), detail)
	assert.Equal(t, "application/problem+json; charset=utf-8", r.Header.Get("Content-Type"))
	return r
}

func TestGuestCartFromCreationToDeletion(t *testing.T) {
	onBoth(t, func(t *testing.T, guest dialecttest.Client) {
		created := guest.Do(session, `{"DeviceId":"till-4"}`).Is(200).Has(`{"deviceId":"till-4","userId":null,"userGuid":null,
			"cartTypeId":1,"items":[],"dateAdded":"2026-05-07T10:00:00Z","dateLastUpdated":"2026-05-07T10:00:00Z"}`)
		guid, cartID := created.Text(".guid"), guest.Carts()[0].CartID
		assert.NotContains(t, created.Body, cartID)
		problem(t, guest.Do(byGUID+cartID), 404, "does not exist")

		guest.Do(items, `{"Guid":"`, strings.ToUpper(guid), `","Items":[{"Sku":"PHONE","Quantity":4},{"SKU":"LAPTOP","QUANTITY":1}]}`).Is(200)
		upsert(guest, guid, "PHONE", 1, "PHONE", 2).Is(200)
		guest.Do("GET /api/v1/Cart?Guid="+guid).Is(200).Has(`{"guid":%q,"items":[{"sku":"PHONE","quantity":2},{"sku":"LAPTOP","quantity":1}]}`, guid)
		withToken(guest, guid).Native(`{"cartId":%q,"metadata":{"deviceId":"till-4"},"cartTotals":{"total":319700},
			"bags":[{"lines":[{"variantId":"101","quantity":2},{"variantId":"102","quantity":1}]}]}`, cartID)

		upsert(guest, guid, "PHONE", 0, "MUG", 1, "LAPTOP", -3, "NOTHING", 0).Is(200).Has(`{"items":[{"sku":"MUG"}]}`)
		upsert(guest, guid, "NOTHING", 0).Is(200).Has(`{"items":[{"sku":"MUG"}]}`)
		guest.Abandon()
		guest.Do(byGUID + guid).Is(200).Has(`{"items":[{"sku":"MUG"}]}`)

		upsert(guest, guid).Is(200).Has(`{"guid":%q,"items":[]}`, guid)
		for _, r := range []dialecttest.Reply{guest.Do(byGUID + guid), upsert(guest, guid), upsert(guest, guid, "MUG", 1)} {
			problem(t, r, 404, "does not exist").Has(`{"title":"Not Found","code":"NOT_FOUND"}`)
		}
		assert.Len(t, guest.Carts(), 1)
	})
}

func TestClientBringsItsOwnGUID(t *testing.T) {
	onBoth(t, func(t *testing.T, guest dialecttest.Client) {
		for _, guessable := range []string{
			uuid.Nil.String(), uuid.Max.String(), "00000000-0000-4000-8000-000000000001", "11111111-2222-3333-4444-555555555555",
			"12345678-1234-1234-1234-123456789012", "01234567-89ab-cdef-0123-456789abcdef", "deadbeef-dead-beef-dead-beefdeadbeef",
			"aaaaaaaa-bbbb-4ccc-8ddd-eeeeeeeeeeee", "3FA85F64-5717-4562-B3FC-2C963F66AFA6",
		} {
			problem(t, upsert(guest, guessable, "MUG", 1), 400, "guid must be random")
			problem(t, guest.Do(session, `{"guid":"`, guessable, `"}`), 400, "guid must be random")
		}
		problem(t, upsert(guest, uuid.NewString(), "MUG", 11), 409, "Mug")
		problem(t, upsert(guest, uuid.NewString()), 404, "does not exist")
		assert.Empty(t, guest.Carts())

		first, second := uuid.NewString(), uuid.NewString()
		upsert(guest, first, "MUG", 1).Is(200).Has(`{"guid":%q}`, first)
		guest.Do(session, `{"guid":"`, second, `"}`).Is(200).Has(`{"guid":%q,"items":[]}`, second)
		guest.Do(session, `{"guid":"`, first, `"}`).Is(200).Has(`{"items":[{"sku":"MUG"}]}`)
	})
}

func TestBadRequestsChangeNothing(t *testing.T) {
	onBoth(t, func(t *testing.T, guest dialecttest.Client) {
		guid := filled(guest, "MUG", 1)
		ann := guest.Customer(annID)
		for _, row := range []struct {
			reply  dialecttest.Reply
			status int
			detail string
		}{
			{upsert(guest, guid, "MUG", 2, "TWIN", 1), 400, `items[1].sku is ambiguous: 2 variants have the SKU "TWIN"`},
			{upsert(guest, guid, "TWIN", 0), 400, "is ambiguous"},
			{upsert(guest, guid, "MUG", 2, "NOTHING", 1), 404, `no active variant has the SKU "NOTHING"`},
			{upsert(guest, guid, "RETIRED", 1), 404, "items[0].sku names nothing for sale"},
			{upsert(guest, guid, "NOTHING", 0, "LAPTOP", 1_000_001), 400, "items[1].quantity must not pass the limit"},
			{upsert(guest, guid, "", 1), 400, "items[0].sku is required"},
			{upsert(guest, "", "MUG", 1), 400, "guid is required"},
			{upsert(guest, "mine", "MUG", 1), 400, "guid must be a GUID"},
			{guest.Do(items, `{"guid":"`, guid, `"}`), 400, "items is required"},
			{guest.Do(items, `{"guid":"`, guid, `","items":null}`), 400, "items is required"},
			{guest.Do(items, `{"guid":"`, guid, `","items":[{"sku":"MUG"}]}`), 400, "items[0].quantity is required"},
			{guest.Do(items, `{"guid":"`, guid, `","items":[`, strings.Repeat(`{"sku":"MUG","quantity":2},`, 1000), `{"sku":"MUG","quantity":2}]}`), 400, "items must not pass the limit of 1000"},
			{guest.Do(items, `{"guid":`), 400, "not valid JSON"},
			{guest.Do("GET /api/v1/Cart"), 400, "guid or userGuid is required"},
			{ann.Do(byGUID + guid + "&userGuid=" + annID), 400, "not both"},
			{guest.Do(byGUID + "%00"), 400, "guid must be valid UTF-8"},
			{guest.Do(byGUID + "mine"), 404, "guid is not a GUID"},
			{guest.Do(session, `{"cartTypeId":5}`), 400, "cartTypeId must be from 1 to 4"},
			{guest.Do(session, `{"cartTypeId":0}`), 400, "cartTypeId must be from 1 to 4"},
			{guest.Do(session, `{"mergeFromGuid":"`, guid, `"}`), 400, "mergeFromGuid needs a userGuid"},
			{ann.Do(session, `{"userGuid":"`, annID, `","guid":"`, guid, `"}`), 400, "only for a guest's cart"},
			{guest.With("x-tenant", "nowhere").Do(byGUID + guid), 404, "tenant"},
			{guest.Do("PUT /api/v1/Cart"), 405, "GET, POST"},
		} {
			problem(t, row.reply, row.status, row.detail)
		}
		problem(t, upsert(guest, guid, "MUG", 2, "PHONE", 6), 409, "Phone").Has(`{"code":"INSUFFICIENT_INVENTORY"}`).Text(".errors.items[1].0")
		guest.Outage(func() {
			assert.NotContains(t, problem(t, upsert(guest, guid, "MUG", 0), 503, "unavailable").Body, dialecttest.OutageCause)
		})
		withToken(guest, guid).Native(`{"version":1,"bags":[{"lines":[{"quantity":1}]}]}`)
		assert.Len(t, guest.Carts(), 1)
	})
}

func TestRemovalReachesEveryLineWithTheSKU(t *testing.T) {
	guest := serve(t, storagetest.SQLite(t), cartservice.Config{})
	guid := filled(guest, "MUG", 1, "LAPTOP", 1, "KETTLE", 1)
	native := withToken(guest, guid)
	native.Do("POST /store/cart/lines", `{"variantId":"mug","options":{"text":"Ann"}}`).Is(201)
	native.Do("POST /store/cart/lines", `{"variantId":"left"}`).Is(201)
	guest.Import("", `{"variants":[{"id":"102","active":false}]}`)
	assert.Contains(t, guest.Do(byGUID+guid).Body, `"LAPTOP"`)

	upsert(guest, guid, "MUG", 0, "LAPTOP", 0, "TWIN", 0, "PIN", 0).Is(200).Has(`{"items":[{"sku":"KETTLE"}]}`)
	native.Native(`{"bags":[{"lines":[{"variantId":"kettle"},{"type":"GIFT"}]}]}`)
}

func TestClaimThenMerge(t *testing.T) {
	onBoth(t, func(t *testing.T, guest dialecttest.Client) {
		ann := guest.Customer(annID)
		from := func(guid string) string { return fmt.Sprintf(`{"userGuid":%q,"mergeFromGuid":%q}`, annID, guid) }
		first, second := filled(guest, "MUG", 1), filled(guest, "MUG", 2, "PACK", 1)
		problem(t, ann.Do(byUser+annID), 404, "does not exist")
		problem(t, ann.Do(session, from(uuid.NewString())), 404, "does not exist")

		ann.Do(session, from(first)).Is(200).Has(`{"guid":%q,"userGuid":%q,"userId":null,"items":[{"quantity":1}]}`, first, annID)
		upsert(ann, second, "PACK", 2).Is(200).Has(`{"guid":%q,"userGuid":null}`, second) // A bearer alone claims nothing.
		for range 2 {
			ann.Do(session, from(second)).Is(200).Has(`{"guid":%q,"items":[{"sku":"MUG","quantity":3},{"sku":"PACK","quantity":2}]}`, first)
		}
		problem(t, ann.Do(byGUID+second), 404, "does not exist")
		ann.Do(byUser+strings.ToUpper(annID)).Is(200).Has(`{"guid":%q}`, first)
		ann.Do(session, asAnn).Is(200).Has(`{"guid":%q}`, first)
		ann.Do(session, `{}`).Is(200).Has(`{"userGuid":null,"items":[]}`)
		problem(t, guest.Customer("42").Do(session, `{"userGuid":"42","mergeFromGuid":"`, first, `"}`), 409, "another customer")
		guest.Customer("42").Do(session, `{"userGuid":"42"}`).Is(200).Has(`{"userId":42,"items":[]}`)
	})
}

func TestUsersCartNeedsTheirBearer(t *testing.T) {
	onBoth(t, func(t *testing.T, guest dialecttest.Client) {
		ann, bob := guest.Customer(annID), guest.Customer("bob")
		guid := ann.Do(session, asAnn).Is(200).Text(".guid")
		upsert(ann, guid, "MUG", 1).Is(200)
		bob.Do(session, `{"userGuid":"bob"}`).Is(200)
		for status, other := range map[int]dialecttest.Client{401: guest, 403: bob} {
			other.Do(session, asAnn).Is(status)
			other.Do(byUser + annID).Is(status)
			for _, r := range []dialecttest.Reply{other.Do(byGUID + guid), upsert(other, guid, "MUG", 2), upsert(other, guid), other.Do(preview(guid), order)} {
				problem(t, r, 404, "does not exist")
			}
		}
		problem(t, bob.Do(convert(guid), order), 404, "does not exist")
		ann.Native(`{"version":1,"bags":[{"lines":[{"quantity":1}]}]}`)
	})
}

func TestTypesTwoToFourAreTheLists(t *testing.T) {
	onBoth(t, func(t *testing.T, guest dialecttest.Client) {
		ann := guest.Customer(annID)
		for id, kind := range map[int]string{2: "wishlist", 3: "saved", 4: "quote"} {
			problem(t, guest.Do(session, fmt.Sprintf(`{"cartTypeId":%d}`, id)), 401, "Sign in")
			guid := ann.Do(session, fmt.Sprintf(`{"userGuid":%q,"cartTypeId":%d}`, annID, id)).Is(200).Text(".guid")
			upsert(ann, guid, "PHONE", 10*id).Is(200)
			ann.Do(byGUID+guid).Has(`{"cartTypeId":%d,"items":[{"quantity":%d}]}`, id, 10*id)
			ann.Do("GET /store/lists/"+kind).Has(`{"data":{"bags":[{"lines":[{"quantity":%d}]}]}}`, 10*id)
			ann.Do(preview(guid), order).Is(200).Has(`{"total":%d.00}`, 10990*id)
			problem(t, ann.Do(convert(guid), order), 400, "guid names a list")
			problem(t, guest.Do(byGUID+guid), 404, "does not exist")
			upsert(ann, guid).Is(200)
			problem(t, ann.Do(byGUID+guid), 404, "does not exist")
		}
		assert.Empty(t, guest.Carts())
	})
}

func TestDeleteTakesTheCartIDAndThePermission(t *testing.T) {
	onBoth(t, func(t *testing.T, guest dialecttest.Client) {
		guid := filled(guest, "MUG", 1)
		request := "DELETE /api/v1/Cart/" + guest.Carts()[0].CartID
		problem(t, guest.Do(request), 401, "Sign in")
		problem(t, guest.As(httpapi.Identity{Permissions: []httpapi.Permission{httpapi.PermissionCartView}}).Do(request), 403, "cart:manage")
		problem(t, guest.Admin().Do("DELETE /api/v1/Cart/"+guid), 404, "does not exist")
		guest.Do(byGUID + guid).Is(200)
		assert.Empty(t, guest.Admin().Do(request).Is(204).Body)
		guest.Do(byGUID + guid).Is(404)
	})
}

func TestTenantsAndRateLimit(t *testing.T) {
	dialects := []httpapi.Dialect{cartservice.New(cartservice.Config{})}
	guest := dialecttest.Serve(t, storagetest.SQLite(t).Store, httpapi.Config{Dialects: dialects, RateLimit: 2})
	guest.Import("tokyo", `{"currency":"JPY"}`)
	guid := filled(guest, "MUG", 1)
	problem(t, guest.With("x-tenant", "tokyo").Do(byGUID+guid), 404, "The cart does not exist")
	assert.NotEmpty(t, problem(t, guest.Do(byGUID+guid), 429, "Too many").Header.Get("Retry-After"))
}

package nextgate_test

import (
	"fmt"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/cartwright/cartwright/httpapi"
	"github.com/cartwright/cartwright/httpapi/compat/internal/dialecttest"
	"github.com/cartwright/cartwright/httpapi/compat/nextgate"
	"github.com/cartwright/cartwright/storage/storagetest"
)

const (
	get = "GET /api/v1/cart"
	add = "POST /api/v1/cart/add"
)

func serve(t *testing.T, db *storagetest.DB, config httpapi.Config) dialecttest.Client {
	config.Dialects = []httpapi.Dialect{nextgate.New(nextgate.Config{})}
	return dialecttest.Serve(t, db.Store, config).As(httpapi.Identity{CustomerID: "ann", Name: "Ann Lee"})
}

func onBoth(t *testing.T, test func(t *testing.T, ann dialecttest.Client)) {
	storagetest.Each(t, func(t *testing.T, db *storagetest.DB) { test(t, serve(t, db, httpapi.Config{})) })
}

func item(productID string, quantity int) string {
	return fmt.Sprintf(`{"productId":%q,"quantity":%d}`, productID, quantity)
}

func says(r dialecttest.Reply, status int, message string) {
	r.Is(status).Has(`{"success":%t,"message":%q,"data":null}`, status < 300, message)
}

func firstItem(c dialecttest.Client) string {
	return " /api/v1/cart/items/" + c.Do(get).Text(".data.cartItems.0.itemId")
}

func TestEveryRoute(t *testing.T) {
	onBoth(t, func(t *testing.T, ann dialecttest.Client) {
		for range 2 {
			says(ann.Do("POST /api/v1/cart/initialize"), 201, "Shopping cart initialized successfully")
		}
		assert.Len(t, ann.Carts(), 1)
		says(ann.Do(add, item("101", 1)), 200, "Product added to cart successfully")
		says(ann.Do(add, `{"productId":101,"quantity":1}`), 200, "Product quantity updated in cart successfully")
		says(ann.Do(add, item("102", 1)), 200, "Product added to cart successfully")
		ann.Do(get).Is(200).Has(`{"success":true,"message":"Shopping cart retrieved successfully","data":{
			"user":{"userId":"ann","userName":"ann","name":"Ann Lee"},
			"cartSummary":{"totalItems":2,"totalQuantity":3,"subtotal":3397.00,"totalDiscount":200.00,"totalAmount":3197.00},
			"cartItems":[{"productId":"101","productName":"Phone","productSlug":"phone","productImage":"https://img.example/phone.png",
				"unitPrice":1199.00,"discountAmount":100.00,"quantity":2,"itemSubtotal":2398.00,"itemDiscount":200.00,"totalPrice":2198.00,
				"shop":{"shopId":"7","shopName":"TechStore","shopSlug":"techstore","logoUrl":"https://img.example/techstore.png"},
				"availability":{"inStock":true,"stockQuantity":5},"addedAt":"2026-05-07T10:00:00Z"},
				{"productId":"102","productImage":null,"discountAmount":0.00,"totalPrice":999.00,"availability":{"inStock":true,"stockQuantity":null}}],
			"updatedAt":"2026-05-07T10:00:00Z"}}`)
		ann.Native(`{"bags":[{"lines":[{"variantId":"101","quantity":2},{"variantId":"102","quantity":1}]}],"cartTotals":{"total":319700}}`)

		phone := firstItem(ann)
		says(ann.Do("PUT"+phone, `{"quantity":5}`), 200, "Product quantity updated successfully")
		ann.Do(get).Has(`{"data":{"cartItems":[{"quantity":5},{"quantity":1}]}}`)
		says(ann.Do("DELETE"+phone), 200, "Product removed from cart successfully")
		ann.Do(get).Has(`{"data":{"cartItems":[{"productId":"102"}]}}`)
		says(ann.Do("DELETE /api/v1/cart/clear"), 200, "Shopping cart cleared successfully")
		ann.Do(get).Has(`{"data":{"cartItems":[],"cartSummary":{"totalItems":0,"subtotal":0.00,"totalAmount":0.00}}}`)
	})
}

func TestRefusalsChangeNothing(t *testing.T) {
	onBoth(t, func(_ *testing.T, ann dialecttest.Client) {
		says(ann.Do(add, item("101", 6)), 422, "Insufficient stock for 'Phone'. Only 5 units available")
		ann.Do(add, item("101", 3)).Is(200)
		phone := firstItem(ann)
		for _, row := range []struct {
			request, body string
			status        int
			message       string
		}{
			{add, item("101", 5), 422, "Cannot add more items. Total quantity (8) would exceed available stock (5) for 'Phone'"},
			{"PUT" + phone, `{"quantity":6}`, 422, "Insufficient stock for 'Phone'. Only 5 units available"},
			{add, item("nothing", 1), 404, "Product not found"},
			{add, item("retired", 1), 404, "Product not found"},
			{"PUT /api/v1/cart/items/nothing", `{"quantity":1}`, 404, "Cart item not found"},
			{"DELETE /api/v1/cart/items/nothing", "", 404, "Cart item not found"},
			{add, item("101", 0), 400, "quantity must be at least 1"},
			{add, `{"productId":"101"}`, 400, "quantity must be at least 1"},
			{"PUT" + phone, `{"quantity":-1}`, 400, "quantity must be at least 1"},
			{"PUT" + phone, `{"quantity":"2"}`, 400, "quantity must be a whole number"},
			{add, item("102", 1_000_001), 400, "quantity must not pass the limit of 1000000 units a line"},
			{add, item("pack", 4), 400, `A cart may hold at most 3 of "pack".`},
			{add, `{"quantity":1}`, 400, "productId is required"},
			{add, `{"productId":1.5,"quantity":1}`, 400, "productId must be a string or a whole number, 0 or more"},
			{add, `{"productId":"\u0000","quantity":1}`, 400, "productId must be valid UTF-8 with no NUL character"},
			{add, item(strings.Repeat("x", 256), 1), 400, "productId must not pass the limit of 255 characters"},
			{"PATCH /api/v1/cart", "", 405, "This route takes only GET."},
			{"GET /api/v1/cart/nothing", "", 404, "There is no such route."},
		} {
			says(ann.Do(row.request, row.body), row.status, row.message)
		}
		says(ann.Customer("bob").Do("PUT"+phone, `{"quantity":1}`), 404, "Cart item not found")
		says(ann.Customer("bob").Do("DELETE"+phone), 404, "Cart item not found")
		for _, request := range []string{"POST /api/v1/cart/initialize", add, get, "PUT" + phone, "DELETE" + phone, "DELETE /api/v1/cart/clear"} {
			says(ann.Guest().Do(request, item("101", 1)), 401, "User not authenticated")
			says(ann.With("Authorization", "Bearer expired").Do(request, item("101", 1)), 401, "User not authenticated")
		}
		ann.Outage(func() { says(ann.Do(add, item("101", 1)), 503, "The service is unavailable. Try again shortly.") })
		ann.Native(`{"version":1,"bags":[{"lines":[{"quantity":3}]}]}`)
	})
}

func TestAmounts(t *testing.T) {
	ann := serve(t, storagetest.SQLite(t), httpapi.Config{})
	ann.Do(add, item("101", 2)).Is(200)
	ann.Do("POST /store/cart/coupons", `{"code":"TEN"}`).Is(200)
	ann.Do(get).Has(`{"data":{"cartItems":[{"discountAmount":100.00,"itemDiscount":419.80,"totalPrice":1978.20}],
		"cartSummary":{"subtotal":2398.00,"totalDiscount":419.80,"totalAmount":1978.20}}}`)

	gifted := ann.Customer("gifted")
	gifted.Do(add, item("kettle", 1)).Is(200)
	gifted.Do(get).Has(`{"data":{"cartSummary":{"totalDiscount":0.00,"totalAmount":90.00},
		"cartItems":[{"shop":{"shopName":"default"}},{"productId":"pin","unitPrice":0.00,"totalPrice":0.00}]}}`)

	dearer := ann.As(httpapi.Identity{CustomerID: "trader", PriceList: "2"})
	dearer.Do(add, item("pin", 1)).Is(200)
	dearer.Do(get).Has(`{"data":{"cartItems":[{"unitPrice":2.00,"discountAmount":0.00}]}}`)

	rich := ann.Customer("rich")
	rich.Do(add, item("yacht", 10_000)).Is(200)
	rich.Do(get).Has(`{"data":{"cartSummary":{"subtotal":900719925474099100.00,"totalDiscount":900719925474099000.00,"totalAmount":100.00}}}`)
}

func TestAbandonedCartComesBackOnEveryRoute(t *testing.T) {
	onBoth(t, func(t *testing.T, ann dialecttest.Client) {
		ann.Do(add, item("101", 1)).Is(200)
		phone := firstItem(ann)
		for _, request := range []string{"POST /api/v1/cart/initialize", get, add, "PUT" + phone, "DELETE" + phone} {
			ann.Abandon()
			assert.Less(t, ann.Do(request, item("102", 2)).Status, 300, request)
		}
		ann.Native(`{"bags":[{"lines":[{"variantId":"102","quantity":2}]}]}`)
		assert.Len(t, ann.Carts(), 1)
	})
}

func TestReadRemovesUnavailableItemsButKeepsSoldOutOnes(t *testing.T) {
	onBoth(t, func(_ *testing.T, ann dialecttest.Client) {
		ann.Do(add, item("101", 1)).Is(200)
		ann.Do(add, item("102", 1)).Is(200)
		ann.Import("", `{"variants":[{"id":"101","stock":0},{"id":"102","active":false}]}`)
		ann.Native(`{"bags":[{"lines":[{"available":true},{"available":false}]}]}`)
		ann.Do(get).Has(`{"data":{"cartItems":[{"productId":"101","availability":{"inStock":false,"stockQuantity":0}}]}}`)
		ann.Native(`{"bags":[{"lines":[{"variantId":"101"}]}]}`)
	})
}

func TestParallelAddsAndRetriesCountOnceEach(t *testing.T) {
	onBoth(t, func(_ *testing.T, ann dialecttest.Client) {
		var adds sync.WaitGroup
		for i := range 10 {
			adds.Go(func() { ann.With("Idempotency-Key", fmt.Sprint(i/2)).Do(add, item("102", 1)) })
		}
		adds.Wait()
		ann.Do(get).Has(`{"data":{"cartItems":[{"quantity":5}]}}`)
	})
}

func TestTenantsAndRateLimit(t *testing.T) {
	ann := serve(t, storagetest.SQLite(t), httpapi.Config{RateLimit: 4})
	ann.Import("tokyo", `{"currency":"JPY","variants":[{"id":"101","price":500}]}`)
	inTokyo := ann.As(httpapi.Identity{CustomerID: "ann", Tenant: "tokyo"}).With("x-tenant", "tokyo")
	inTokyo.Do(add, item("101", 3)).Is(200)
	inTokyo.Do(get).Has(`{"data":{"cartSummary":{"totalAmount":1500}}}`)
	ann.Do(get).Has(`{"data":{"cartItems":[]}}`)
	ann.With("x-tenant", "tokyo").Do(get).Is(403).Has(`{"success":false}`)
	says(ann.Do(get), 429, "Too many requests: the limit is 4 a minute.")
}

package httpapi_test

import (
	"regexp"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/cartwright/cartwright/storage/storagetest"
)

func TestTimesHaveThreeDecimals(t *testing.T) {
	c := serve(t, storagetest.SQLite(t))
	c.advance(300 * time.Millisecond)
	added := c.add("mug", 1).has(`{"createdAt":"2026-05-07T10:00:00.300Z"}`)
	admin, vendor := c.admin(), c.vendor(added.text("data.bags.0.vendorId"))
	times := regexp.MustCompile(`T\d\d:\d\d:\d\d([^"]*)"`)
	for _, r := range []*reply{
		c.do("POST /store/cart/prepare-checkout"),
		admin.do("GET /admin/carts"),
		admin.do("GET /admin/carts/" + added.cartID()),
		admin.do("GET /admin/cart-analytics/funnel"),
		vendor.do("GET /vendor/carts"),
		vendor.do("GET /vendor/carts/" + added.cartID()),
	} {
		found := times.FindAllStringSubmatch(r.is(200).raw, -1)
		assert.NotEmpty(t, found, r.request)
		for _, match := range found {
			assert.Contains(t, []string{".300Z", ".000Z"}, match[1], r.request)
		}
	}
}

func TestAWholeNumberMayHaveAZeroFraction(t *testing.T) {
	c := serve(t, storagetest.SQLite(t))
	added := c.do(addLine, `{"variantId":"mug","options":{"quantity":1.0},"quantity":2.0}`).is(201)
	added.at("data.bags.0.lines", `[{"quantity":2,"options":{"quantity":1.0}}]`)

	batch := func(last string) *reply {
		return c.do("POST /store/cart/batch", `{"operations":[{"op":"set","lineId":"`+added.lineID()+`","quantity":0.00},
			{"op":"add","variantId":"mug","quantity":1.0},{"op":"add","variantId":"mug","quantity":`+last+`}]}`)
	}
	batch("2.50").names("operations[2].quantity")
	batch(`"2.0"`).names("operations[2].quantity")
	batch("2.000").is(200).at("data.bags.0.lines", `[{"quantity":3}]`)
}

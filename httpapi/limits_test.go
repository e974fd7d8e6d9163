package httpapi_test

import (
	"fmt"
	"io"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/httpapi"
)

// operations returns a batch of n, in which each %d of the template is the operation's index.
func operations(n int, template string) string {
	all := make([]string, n)
	for i := range all {
		all[i] = strings.ReplaceAll(template, "%d", fmt.Sprint(i))
	}
	return `{"operations":[` + strings.Join(all, ",") + `]}`
}

func padded(body string, size int) string { return body + strings.Repeat(" ", size-len(body)) }

func TestEachLimitHoldsExactly(t *testing.T) {
	onBoth(t, func(t *testing.T, c *caller) {
		for i := range 21 {
			c.admin().do(fmt.Sprintf("PUT /admin/shop/discounts/c%d", i), fmt.Sprintf(`{"code":"C%d","value":0}`, i)).is(200)
		}
		const batch = "POST /store/cart/batch"
		withOptions := func(options string) string { return `{"variantId":"nail","options":` + options + `}` }
		for name, row := range map[string]struct {
			limit   int
			request string
			body    func(n int) string
		}{
			"units":      {1_000_000, addLine, func(n int) string { return fmt.Sprintf(`{"variantId":"nail","quantity":%d}`, n) }},
			"operations": {1000, batch, func(n int) string { return operations(n, `{"op":"add","variantId":"nail"}`) }},
			"coupons":    {20, batch, func(n int) string { return operations(n, `{"op":"applyCoupon","code":"C%d"}`) }},
			"notes":      {4000, "PATCH /store/cart", func(n int) string { return `{"notes":"` + strings.Repeat("é", n) + `"}` }},
			"options size": {4096, addLine, func(n int) string {
				return withOptions(`{"a":"` + strings.Repeat("x", n-len(`{"a":""}`)) + `"}`)
			}},
			"options depth": {8, addLine, func(n int) string {
				return withOptions(strings.Repeat(`{"a":`, n) + "1" + strings.Repeat("}", n))
			}},
			"body": {1 << 20, addLine, func(n int) string { return padded(`{"variantId":"nail"}`, n) }},
		} {
			t.Run(name, func(t *testing.T) {
				c := c.in(t).guest()
				c.cart()
				refused := c.do(row.request, row.body(row.limit+1))
				assert.Equal(t, map[bool]int{false: 400, true: 413}[name == "body"], refused.status)
				assert.Contains(t, refused.text("message"), fmt.Sprint(row.limit))
				c.cart().has(`{"version":0}`)
				assert.Less(t, c.do(row.request, row.body(row.limit)).status, 300)
			})
		}

		t.Run("lines", func(t *testing.T) {
			c := c.in(t).guest()
			c.do(batch, operations(1000, `{"op":"add","variantId":"nail","options":{"n":%d}}`)).is(200).has(`{"cartTotals":{"total":1000}}`)
			c.do(addLine, `{"variantId":"nail"}`).is(400).at("details", `{"limit":1000}`)
		})
		t.Run("amount", func(t *testing.T) {
			c := c.in(t).guest()
			c.add("yacht", 1).has(`{"cartTotals":{"total":9007199254740991}}`)
			assert.Contains(t, c.do(addLine, `{"variantId":"nail"}`).is(400).text("message"), "9007199254740991")
		})
		t.Run("buckets", func(t *testing.T) {
			funnel := func(hours time.Duration) *reply {
				from := opening.Add(-(hours - 1) * time.Hour).Format(time.RFC3339)
				return c.in(t).admin().do("GET /admin/cart-analytics/funnel?granularity=hourly&from=" + from)
			}
			assert.Len(t, funnel(10_000).is(200).value("data.buckets"), 10_000)
			funnel(10_001).is(400).at("details", `{"limit":10000}`)

			const always = "?from=0001-01-02T00:00:00Z&to=9999-12-31T23:59:59Z"
			admin := c.in(t).admin()
			for _, report := range []string{"abandonment", "top-abandoned-variants", "coupon-usage", "gift-attach-rate"} {
				lately := admin.do("GET /admin/cart-analytics/" + report).is(200).raw
				assert.Equal(t, lately, admin.do("GET /admin/cart-analytics/"+report+always).raw, "a report with no buckets")
			}
		})
	})
}

func TestBodyLimitsHoldWithoutALength(t *testing.T) {
	onBoth(t, func(t *testing.T, c *caller) {
		chunked := func(path, body string) int {
			req := must(http.NewRequestWithContext(t.Context(), http.MethodPost, c.server.URL+prefix+path, io.MultiReader(strings.NewReader(body))))
			req.Header.Set("Authorization", `Bearer {"Permissions":["shop:manage"]}`)
			res, err := c.server.Client().Do(req)
			require.NoError(t, err)
			require.NoError(t, res.Body.Close())
			return res.StatusCode
		}
		assert.Equal(t, 413, chunked("/store/cart/lines", padded(`{"variantId":"mug"}`, 101)))
		assert.Equal(t, 201, chunked("/store/cart/lines", padded(`{"variantId":"mug"}`, 100)))

		assert.Equal(t, 413, chunked("/admin/shop/import", padded(`{"giftWrapCost":1}`, 501)))
		c.admin().do("POST /admin/shop/import", padded(`{"giftWrapCost":1}`, 501)).fails(413, "PAYLOAD_TOO_LARGE").at("details", `{"limit":500}`)
		c.admin().do("GET /admin/shop").has(`{"giftWrapCost":300}`)
		assert.Equal(t, 200, chunked("/admin/shop/import", padded(`{"giftWrapCost":1}`, 500)))
	}, configured(func(config *httpapi.Config) { config.MaxBodyBytes, config.MaxImportBytes = 100, 500 }))
}

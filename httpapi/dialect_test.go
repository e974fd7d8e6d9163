package httpapi_test

import (
	"net/http"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/httpapi"
	"github.com/cartwright/cartwright/httpapi/internal/edge"
	"github.com/cartwright/cartwright/storage/storagetest"
)

// terse is a small dialect.
type terse struct{}

func (terse) API() edge.API {
	return edge.API{
		Roots: []string{"/terse"},
		Routes: []edge.Route{
			{Method: http.MethodPost, Path: "/terse/items", Guard: edge.Customer, Handle: terseAdd},
			{Method: http.MethodGet, Path: "/terse/fail/:code", Handle: func(c *edge.Call) (edge.Reply, error) {
				return edge.Reply{}, cart.Code(c.Param("code"))
			}},
		},
		Refuse: func(_ *edge.Call, failure edge.Failure) edge.Reply {
			return edge.Reply{Status: failure.Status, ContentType: "application/problem+json", Body: map[string]cart.Code{"problem": failure.Code}}
		},
	}
}

func terseAdd(c *edge.Call) (edge.Reply, error) {
	form := c.Form()
	line := cart.LineInput{VariantID: form.Text("item"), Quantity: int64(form.Int("n", 1))}
	if err := form.Err(); err != nil {
		return edge.Reply{}, err
	}
	view, err := c.Service.AddLine(c.Context(), c.Shopper(), line)
	if err != nil {
		return edge.Reply{}, err
	}
	return edge.Reply{Status: http.StatusOK, Body: view.Totals}, nil
}

func withTerse(config *httpapi.Config) { config.Dialects = []httpapi.Dialect{terse{}} }

func TestDialectSharesTheServersChecks(t *testing.T) {
	observe, seen := observed()
	c := serve(t, storagetest.SQLite(t), observe, configured(withTerse),
		configured(func(config *httpapi.Config) { config.RateLimit, config.MaxBodyBytes = 8, 20 }))
	const add = "POST /terse/items"
	ann := c.customer("ann")
	ann.do(add, "item=mug&n=2").is(200).at("", `{"subtotal":2400}`)
	assert.Equal(t, "/terse/items", (<-seen).Route)
	ann.cart().has(`{"cartTotals":{"subtotal":2400}}`)

	for _, row := range []struct {
		reply   *reply
		problem string
	}{
		{c.do(add, "item=mug"), "UNAUTHORIZED"},
		{ann.with("x-tenant", "nowhere").do(add, "item=mug"), "TENANT_NOT_FOUND"},
		{ann.do(add, "item=%00"), "VALIDATION_ERROR"},
		{ann.do(add, "item=%"), "VALIDATION_ERROR"},
		{ann.do(add, padded("item=mug", 21)), "PAYLOAD_TOO_LARGE"},
		{ann.do(add, "item=rare&n=3"), "INSUFFICIENT_INVENTORY"},
		{ann.do(add, "item=mug"), "TOO_MANY_REQUESTS"},
		{ann.do("GET /terse/items"), "METHOD_NOT_ALLOWED"},
		{ann.do("GET /terse"), "NOT_FOUND"},
	} {
		row.reply.at("", `{"problem":%q}`, row.problem).lacks("statusCode")
		assert.Equal(t, "application/problem+json", row.reply.header.Get("Content-Type"))
	}
	ann.do("GET /Terse/items").fails(404, "NOT_FOUND")
	ann.do("GET /tersely").fails(404, "NOT_FOUND")
}

func TestStatusOfRareCodes(t *testing.T) {
	c := serve(t, storagetest.SQLite(t), configured(withTerse))
	for code, status := range map[cart.Code]int{cart.ErrRetry: 503, cart.ErrInternal: 500, cart.ErrNoProductLines: 409, "NOT_ON_TUESDAYS": 409} {
		r := c.do("GET /terse/fail/" + string(code)).is(status)
		assert.Equal(t, status == 503, r.header.Get("Retry-After") != "")
	}
}

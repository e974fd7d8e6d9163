package httpapi_test

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"testing"

	gocmp "github.com/google/go-cmp/cmp"
	"github.com/santhosh-tekuri/jsonschema/v6"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/httpapi"
)

// caller is a client that stores the cart token of every reply, as real ones do. Each exchange is checked
// against the OpenAPI document.
type caller struct {
	*fixture
	t       *testing.T
	token   string
	headers []string
	// offSpec allows requests that the document does not describe.
	offSpec bool
}

// guest returns a new guest of the same server.
func (c *caller) guest() *caller { return &caller{fixture: c.fixture, t: c.t} }

// in returns a copy for a subtest.
func (c *caller) in(t *testing.T) *caller {
	copied := *c
	copied.t = t
	return &copied
}

// with returns a copy that also sends these header names and values.
func (c *caller) with(headers ...string) *caller {
	copied := *c
	copied.headers = slices.Concat(c.headers, headers)
	return &copied
}

// as returns a copy that is signed in, and keeps its cart token.
func (c *caller) as(id httpapi.Identity) *caller {
	bearer, err := json.Marshal(id)
	require.NoError(c.t, err)
	return c.with("Authorization", "Bearer "+string(bearer))
}

func (c *caller) customer(id string) *caller {
	return c.guest().as(httpapi.Identity{CustomerID: id})
}

func (c *caller) admin() *caller {
	return c.guest().as(httpapi.Identity{Permissions: httpapi.AllPermissions()})
}

func (c *caller) vendor(id string) *caller { return c.guest().as(httpapi.Identity{VendorID: id}) }

func (c *caller) add(variantID string, quantity int) *reply {
	c.t.Helper()
	return c.do("POST /store/cart/lines", fmt.Sprintf(`{"variantId":%q,"quantity":%d}`, variantID, quantity)).is(201)
}

func (c *caller) apply(code string) *reply {
	c.t.Helper()
	return c.do("POST /store/cart/coupons", fmt.Sprintf(`{"code":%q}`, code))
}

func (c *caller) cart() *reply {
	c.t.Helper()
	return c.do("GET /store/cart").is(200)
}

// do sends a request such as "GET /store/cart", with at most one body.
func (c *caller) do(request string, body ...string) *reply {
	c.t.Helper()
	r, err := c.try(request, strings.Join(body, ""))
	require.NoError(c.t, err)
	c.token = cmp.Or(r.header.Get("x-cart-token"), c.token)
	return r
}

// try may run on any goroutine.
func (c *caller) try(request, body string) (*reply, error) {
	c.t.Helper()
	method, target, _ := strings.Cut(request, " ")
	req, err := http.NewRequestWithContext(c.t.Context(), method, c.server.URL+prefix+target, strings.NewReader(body))
	if err != nil {
		return nil, err
	}
	if c.token != "" {
		req.Header.Set("x-cart-token", c.token)
	}
	for pair := range slices.Chunk(c.headers, 2) {
		req.Header.Set(pair[0], pair[1])
	}
	res, err := c.server.Client().Do(req)
	if err != nil {
		return nil, err
	}
	defer res.Body.Close()
	raw, err := io.ReadAll(res.Body)
	r := &reply{t: c.t, request: request, status: res.StatusCode, header: res.Header, raw: string(raw)}
	r.json, _ = parseJSON(r.raw)
	assert.Same(c.t, req, res.Request, "%s was redirected", request)
	if op := theSpec().find(req); op != nil {
		op.checkReply(r)
		if r.status < 300 && !c.offSpec {
			op.checkRequest(c.t, req, body)
		}
	}
	return r, err
}

// reply has assertions that return it, so that they chain.
type reply struct {
	t       *testing.T
	request string
	status  int
	header  http.Header
	raw     string
	json    any
}

func parseJSON(text string) (any, error) { return jsonschema.UnmarshalJSON(strings.NewReader(text)) }

func (r *reply) is(status int) *reply {
	r.t.Helper()
	require.Equal(r.t, status, r.status, "%s: %.2000s", r.request, r.raw)
	return r
}

func (r *reply) fails(status int, code string) *reply {
	r.t.Helper()
	return r.is(status).at("", `{"data":null,"statusCode":%d,"errorCode":%q}`, status, code)
}

// names asserts a 400 about one field.
func (r *reply) names(path string) *reply {
	r.t.Helper()
	return r.is(400).at("errors", `[{"path":%q}]`, path)
}

// has is at for the reply's data.
func (r *reply) has(want string, args ...any) *reply {
	r.t.Helper()
	return r.at("data", want, args...)
}

// at asserts the value at a path such as "data.bags.0". Objects in it may have more keys than are wanted, but
// a wanted {} must be empty.
func (r *reply) at(path, want string, args ...any) *reply {
	r.t.Helper()
	wanted, err := parseJSON(fmt.Sprintf(want, args...))
	require.NoError(r.t, err)
	if diff := gocmp.Diff(wanted, onlyWanted(wanted, r.value(path))); diff != "" {
		r.t.Errorf("%s at %q (-want +got):\n%s\n%.2000s", r.request, path, diff, r.raw)
	}
	return r
}

func (r *reply) lacks(texts ...string) *reply {
	r.t.Helper()
	for _, text := range texts {
		assert.NotContains(r.t, r.raw+fmt.Sprint(r.header), text, r.request)
	}
	return r
}

func (r *reply) value(path string) any {
	r.t.Helper()
	value := r.json
	for _, step := range strings.FieldsFunc(path, func(r rune) bool { return r == '.' }) {
		if list, isList := value.([]any); isList {
			index, _ := strconv.Atoi(step)
			require.Less(r.t, index, len(list), "%s has no %s: %.2000s", r.request, path, r.raw)
			value = list[index]
			continue
		}
		object, _ := value.(map[string]any)
		var found bool
		value, found = object[step]
		require.True(r.t, found, "%s has no %s: %.2000s", r.request, path, r.raw)
	}
	return value
}

func (r *reply) text(path string) string {
	r.t.Helper()
	return fmt.Sprint(r.value(path))
}

func (r *reply) cartID() string { return r.text("data.cartId") }
func (r *reply) lineID() string { return r.text("data.bags.0.lines.0.id") }

func onlyWanted(want, got any) any {
	switch got := got.(type) {
	case map[string]any:
		wanted, _ := want.(map[string]any)
		if len(wanted) == 0 {
			return got
		}
		kept := map[string]any{}
		for key := range wanted {
			if value, found := got[key]; found {
				kept[key] = onlyWanted(wanted[key], value)
			}
		}
		return kept
	case []any:
		wanted, _ := want.([]any)
		kept := slices.Clone(got)
		for i := range min(len(wanted), len(got)) {
			kept[i] = onlyWanted(wanted[i], got[i])
		}
		return kept
	}
	return got
}

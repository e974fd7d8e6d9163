package console_test

import (
	"net/http"
	"net/http/httptest"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/httpapi/console"
)

func get(handler http.Handler, request *http.Request) *httptest.ResponseRecorder {
	reply := httptest.NewRecorder()
	handler.ServeHTTP(reply, request)
	return reply
}

func TestEachPageServesOnlyItsOwnFilesUnderAStrictPolicy(t *testing.T) {
	pages, err := console.New(console.Config{})
	require.NoError(t, err)
	shop, err := console.NewDemoShop(console.Config{})
	require.NoError(t, err)

	for _, test := range []struct {
		path          string
		console, shop int
	}{
		{"/", 200, 200},
		{"/lib/http.js", 200, 200},
		{"/third_party/preact.LICENSE.txt", 200, 200},
		{"/console/main.js", 200, 404},
		{"/shop/main.js", 404, 200},
		{"/shop.html", 404, 404},
		{"/lib/", 404, 404},
		{"/lib/../shop/main.js", 404, 404},
	} {
		for want, handler := range map[*int]http.Handler{&test.console: pages, &test.shop: shop} {
			reply := get(handler, httptest.NewRequest(http.MethodGet, test.path, nil))
			assert.Equal(t, *want, reply.Code, test.path)
			policy := reply.Header().Get("Content-Security-Policy")
			assert.Contains(t, policy, "default-src 'none'; script-src 'self';", test.path)
			assert.NotContains(t, policy, "unsafe", test.path)
		}
	}
	assert.Equal(t, http.StatusMethodNotAllowed, get(pages, httptest.NewRequest(http.MethodPost, "/", nil)).Code)
}

func TestAFileIsSentAgainOnlyIfItChanged(t *testing.T) {
	pages, err := console.New(console.Config{})
	require.NoError(t, err)
	moved, err := console.New(console.Config{APIPath: "/api"})
	require.NoError(t, err)

	again := httptest.NewRequest(http.MethodGet, "/", nil)
	again.Header.Set("If-None-Match", get(pages, again).Header().Get("ETag"))
	assert.Equal(t, http.StatusNotModified, get(pages, again).Code)
	assert.Equal(t, http.StatusOK, get(moved, again).Code)
}

func TestPagesWorkBelowAPrefixThatEndsInASlash(t *testing.T) {
	pages, err := console.New(console.Config{})
	require.NoError(t, err)
	for _, path := range []string{"/ops/", "/ops/lib/base.css"} {
		assert.Equal(t, http.StatusOK, get(http.StripPrefix("/ops/", pages), httptest.NewRequest(http.MethodGet, path, nil)).Code, path)
	}
}

func TestAPIPathMustStayOnTheHost(t *testing.T) {
	for path, want := range map[string]string{"": "../", "/": "/", "/api": "/api/", "/api/": "/api/", `/a"b`: "/a&#34;b/"} {
		pages, err := console.New(console.Config{APIPath: path})
		require.NoError(t, err, path)
		assert.Contains(t, get(pages, httptest.NewRequest(http.MethodGet, "/", nil)).Body.String(), `name="cart-api" content="`+want+`"`)
	}
	for _, path := range []string{"api", "https://other.example/api", "//other.example", `/\other.example`, "/\t/other.example", "/api?v=1", "/api#top"} {
		_, err := console.New(console.Config{APIPath: path})
		assert.ErrorIs(t, err, cart.ErrValidation, path)
		assert.ErrorContains(t, err, "APIPath", path)
	}
}

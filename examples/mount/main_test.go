package main

import (
	"bufio"
	"context"
	"io"
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/storage/storagetest"
)

// start runs the example until the test ends, and returns the site's address from the line that it prints.
func start(t *testing.T) string {
	db := storagetest.SQLite(t)
	ctx, stop := context.WithCancel(t.Context())
	printed, out := io.Pipe()
	done := make(chan error)
	go func() {
		err := serve(ctx, "127.0.0.1:0", db.DB, out)
		_ = out.CloseWithError(err)
		done <- err
	}()
	t.Cleanup(func() {
		stop()
		assert.NoError(t, <-done)
	})
	line, err := bufio.NewReader(printed).ReadString('\n')
	require.NoError(t, err)
	words := strings.Fields(line)
	return strings.TrimSuffix(words[len(words)-1], "/api/store/cart/lines")
}

func TestSite(t *testing.T) {
	site := start(t)
	const mugs = `{"variantId":"mug","quantity":2}`
	for _, step := range []struct {
		name, method, path, body, session, from string
		status                                  int
		want                                    string
	}{
		{name: "the host's page", method: "GET", path: "/", status: 200, want: "home page"},
		{name: "a customer adds", method: "POST", path: "/api/store/cart/lines", body: mugs, session: "demo", status: 201, want: `"customerId":"ann"`},
		{name: "another site cannot", method: "POST", path: "/api/store/cart/lines", body: mugs, session: "demo", from: "cross-site", status: 403},
		{name: "an odd code stays a code", method: "DELETE", path: "/api/store/cart/coupons/..", session: "demo", status: 404},
		{name: "the cookie finds the cart", method: "GET", path: "/api/store/cart", session: "demo", status: 200, want: `"total":2400`},
		{name: "a guest has their own", method: "GET", path: "/api/store/cart", status: 200, want: `"total":0`},
		{name: "a stale cookie", method: "GET", path: "/api/store/cart", session: "old", status: 401, want: "UNAUTHORIZED"},
		{name: "a customer is no operator", method: "GET", path: "/api/admin/carts", session: "demo", status: 403, want: "FORBIDDEN"},
	} {
		req, err := http.NewRequestWithContext(t.Context(), step.method, site+step.path, strings.NewReader(step.body))
		require.NoError(t, err)
		req.Header.Set("Content-Type", "application/json")
		req.Header.Set("Sec-Fetch-Site", step.from)
		if step.session != "" {
			req.AddCookie(&http.Cookie{Name: "session", Value: step.session})
		}
		res, err := http.DefaultClient.Do(req)
		require.NoError(t, err)
		body, err := io.ReadAll(res.Body)
		require.NoError(t, err)
		require.NoError(t, res.Body.Close())
		assert.Equal(t, step.status, res.StatusCode, step.name)
		assert.Contains(t, string(body), step.want, step.name)
	}
}

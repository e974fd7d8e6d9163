package main_test

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/httpapi/client"
	"github.com/cartwright/cartwright/storage/storagetest"
)

// betterAuth knows one session token.
func betterAuth(t *testing.T, token string) string {
	provider := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		answer := "null"
		if r.URL.Path == "/api/auth/get-session" && r.Header.Get("Authorization") == "Bearer "+token {
			answer = `{"user": {"id": "ada"}, "session": {"expiresAt": "2999-01-01T00:00:00.000Z"}}`
		}
		_, _ = io.WriteString(w, answer)
	}))
	t.Cleanup(provider.Close)
	return provider.URL
}

func TestFromASheetToAnOrderInTheMetrics(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, cartd install) {
		const session = "hunter2"
		cartd = cartd.with("CART_JWT_SECRET="+secret, "CART_BETTER_AUTH_URL="+betterAuth(t, session),
			"CART_METRICS_ADDR=127.0.0.1:0", "CART_LOG_LEVEL=debug", "CART_LOG_FORMAT=json")
		cartd.succeed("sku,name,price,stock\nMUG-1,Mug,12.50,5\n", "import", "-")
		s := cartd.serve("serve")
		assert.Equal(t, http.StatusOK, s.call("GET /readyz", "").status)
		assert.Equal(t, http.StatusUnauthorized, s.add("MUG-1", 2, "Authorization: Bearer another").status)
		view := s.add("MUG-1", 2, "Authorization: Bearer "+session).cart()
		assert.Equal(t, "ada", view.CustomerID)

		token := cartd.succeed("", "token", "--permissions", "cart:view,cart:manage")
		orders, err := client.New(client.Config{URL: "http://" + s.addr, Token: token})
		require.NoError(t, err)
		require.NoError(t, orders.MarkConverted(t.Context(), view.CartID, "o1", cart.ExpectTotal(2500)))
		assert.Contains(t, cartd.succeed("", "export"), `"stock": 3`)

		metrics := server{s.process, s.awaitLog(`"metrics-addr":"(.+?)"`)[1]}.call("GET /metrics", "").body
		assert.Contains(t, metrics, `cart_http_requests_total{method="POST",route="/admin/carts/:id/convert",status="200"} 1`)
		assert.Contains(t, metrics, "go_sql_open_connections")
		assert.Equal(t, http.StatusNotFound, s.call("GET /metrics", "").status)

		require.Zero(t, s.end(syscall.SIGINT))
		for line := range strings.Lines(s.stderr.String()) {
			assert.True(t, json.Valid([]byte(line)), line)
			assert.NotContains(t, line, `"ERROR"`)
		}
		assert.Contains(t, s.stderr.String(), `"DEBUG"`)
		for _, private := range []string{session, secret, strings.TrimSpace(token), view.CartToken} {
			assert.NotContains(t, s.stderr.String(), private)
		}
	})
}

func TestJobsRunBesideTheServer(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, cartd install) {
		cartd = cartd.with("CART_JWT_SECRET="+secret, "CART_ABANDON_AFTER_MINUTES=0.001", "CART_ABANDON_SWEEP_INTERVAL_MS=50")
		cartd.succeed(shopFile, "import", "-")
		s, admin := cartd.serve(), cartd.bearer("--role", "admin")
		view := s.add("mug", 1).cart()
		s.awaitLog(`job=cart-abandon-sweep handled=1`)
		assert.Equal(t, cart.StatusAbandoned, s.call("GET /admin/carts/"+view.CartID, "", admin).cart().Status)
	})
}

func TestReadinessFollowsTheDatabase(t *testing.T) {
	t.Parallel()
	storagetest.Each(t, func(t *testing.T, db *storagetest.DB) {
		s := newInstall(t).with("DATABASE_URL=" + db.URL).serve()
		_, err := db.ExecContext(t.Context(), "ALTER TABLE cart_migrations RENAME TO aside")
		require.NoError(t, err)
		assert.Equal(t, http.StatusServiceUnavailable, s.call("GET /readyz", "").status)
		assert.Equal(t, http.StatusOK, s.call("GET /healthz", "").status)

		_, err = db.ExecContext(t.Context(), "ALTER TABLE aside RENAME TO cart_migrations")
		require.NoError(t, err)
		assert.Equal(t, http.StatusOK, s.call("GET /readyz", "").status)
	})
}

// beginAdd leaves a request in progress: its handler is waiting for the body. finish sends that, and returns the status.
func (s server) beginAdd() (finish func() int) {
	const body = `{"variantId": "mug"}`
	conn, err := net.Dial("tcp", s.addr)
	require.NoError(s.t, err)
	s.t.Cleanup(func() { _ = conn.Close() })
	answers := bufio.NewReader(conn)
	exchange := func(text string) int {
		fmt.Fprint(conn, text)
		response, err := http.ReadResponse(answers, nil)
		require.NoError(s.t, err)
		require.NoError(s.t, response.Body.Close())
		return response.StatusCode
	}
	require.Equal(s.t, http.StatusContinue, exchange(fmt.Sprintf(
		"POST /store/cart/lines HTTP/1.1\r\nHost: cart\r\nContent-Type: application/json\r\nExpect: 100-continue\r\nContent-Length: %d\r\n\r\n", len(body))))
	return func() int { return exchange(body) }
}

func TestSIGTERMFinishesRequestsInProgress(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, cartd install) {
		cartd.succeed(shopFile, "import", "-")
		s := cartd.serve()
		finish := s.beginAdd()
		require.NoError(t, s.cmd.Process.Signal(syscall.SIGTERM))
		require.Eventually(t, func() bool {
			conn, err := net.Dial("tcp", s.addr)
			return err != nil || conn.Close() != nil
		}, patience, glance, "new connections are refused")

		assert.Equal(t, http.StatusCreated, finish())
		assert.Zero(t, s.wait(), &s.stderr)
	})
}

func TestDrainDelayKeepsServingWithReadinessFailed(t *testing.T) {
	t.Parallel()
	s := newInstall(t).serve("--drain-delay", "1h")
	require.NoError(t, s.cmd.Process.Signal(syscall.SIGTERM))
	s.awaitLog("draining")
	assert.Equal(t, http.StatusServiceUnavailable, s.call("GET /readyz", "").status)
	assert.Equal(t, http.StatusOK, s.call("GET /store/cart", "").status)

	s.end(syscall.SIGTERM)
	assert.Equal(t, "signal: terminated", s.cmd.ProcessState.String(), "a second signal ends the wait")
}

func TestShutdownTimeoutIsReported(t *testing.T) {
	t.Parallel()
	s := newInstall(t).serve("--shutdown-timeout", "50ms")
	s.beginAdd()
	assert.Equal(t, 1, s.end(syscall.SIGTERM))
	assert.Contains(t, s.stderr.String(), "CART_SHUTDOWN_TIMEOUT")
}

package main_test

import (
	"encoding/json"
	"io"
	"net/http"
	"net/http/httptest"
	"slices"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"

	standardwebhooks "github.com/standard-webhooks/standard-webhooks/libraries/go"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/httpapi/webhook"
)

const webhookSecret = "whsec_MDEyMzQ1Njc4OWFiY2RlZjAxMjM0NTY3"

// receiver takes signed events, each once, unless it is down.
type receiver struct {
	url     string
	down    atomic.Bool
	dropped atomic.Int64

	mu     sync.Mutex
	events []cart.Event
}

func newReceiver(t *testing.T) *receiver {
	verifier, err := standardwebhooks.NewWebhook(webhookSecret)
	require.NoError(t, err)
	r := new(receiver)
	server := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, request *http.Request) {
		body, err := io.ReadAll(request.Body)
		if err != nil || r.down.Load() {
			r.dropped.Add(1)
			panic(http.ErrAbortHandler) // closes the connection with no answer
		}
		var payload webhook.Payload
		assert.NoError(t, verifier.Verify(body, request.Header))
		assert.NoError(t, json.Unmarshal(body, &payload))
		r.mu.Lock()
		defer r.mu.Unlock()
		if !slices.ContainsFunc(r.events, func(seen cart.Event) bool { return seen.ID == payload.Data.ID }) {
			r.events = append(r.events, payload.Data)
		}
	}))
	t.Cleanup(server.Close)
	r.url = server.URL
	return r
}

func (r *receiver) taken() []cart.Event {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.events
}

func (r *receiver) await(t *testing.T, count int) []cart.Event {
	t.Helper()
	require.Eventually(t, func() bool { return len(r.taken()) >= count }, patience, glance)
	return r.taken()
}

func TestReceiverThatIsDownAcrossAKillGetsEveryEvent(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, cartd install) {
		hook := newReceiver(t)
		cartd = cartd.with("CART_JWT_SECRET="+secret, "CART_WEBHOOK_URL="+hook.url, "CART_WEBHOOK_SECRET="+webhookSecret)
		cartd.succeed(shopFile, "import", "-")
		s, admin := cartd.serve(), cartd.bearer("--role", "admin")
		view := s.add("mug", 1).cart()
		hook.await(t, 2)

		hook.down.Store(true)
		s.add("mug", 1, tokenOf(view)).cart()
		require.Eventually(t, func() bool { return hook.dropped.Load() > 0 }, patience, glance)
		s.add("pen", 1, tokenOf(view)).cart()
		s.end(syscall.SIGKILL)

		s = cartd.serve()
		s.call("POST /admin/carts/"+view.CartID+"/convert", `{"orderId": "o1"}`, admin).cart()
		require.Len(t, hook.taken(), 2)
		hook.down.Store(false)

		want := []cart.EventType{
			cart.EventCreated, cart.EventItemAdded, cart.EventQuantityChanged, cart.EventItemAdded, cart.EventCheckoutPrepared, cart.EventConverted,
		}
		var got []cart.EventType
		for _, event := range hook.await(t, len(want)) {
			got = append(got, event.Type)
		}
		assert.Equal(t, want, got)
		assert.Equal(t, data[[]cart.Event](s.call("GET /admin/cart-events", "", admin)), hook.taken())
	})
}

func TestWebhookPostsOnlyTheChosenEvents(t *testing.T) {
	t.Parallel()
	hook := newReceiver(t)
	cartd := newInstall(t).with("CART_WEBHOOK_URL="+hook.url, "CART_WEBHOOK_SECRET="+webhookSecret, "CART_WEBHOOK_EVENTS=cart.merged, cart.item.added")
	cartd.succeed(shopFile, "import", "-")
	cartd.serve().add("mug", 1).cart()
	assert.Equal(t, cart.EventItemAdded, hook.await(t, 1)[0].Type, "cart.created came first, and was left out")
}

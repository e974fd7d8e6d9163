package webhook_test

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	standardwebhooks "github.com/standard-webhooks/standard-webhooks/libraries/go"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/cart/events"
	"github.com/cartwright/cartwright/httpapi/webhook"
)

const secret = "whsec_YSBrZXkgdGhhdCBvbmx5IHRlc3RzIGV2ZXIgdXNl"

func serve(t *testing.T, handle http.HandlerFunc) *httptest.Server {
	server := httptest.NewServer(handle)
	t.Cleanup(server.Close)
	return server
}

func subscriberFor(t *testing.T, config webhook.Config) events.Subscriber {
	config.Secret = secret
	subscriber, err := webhook.New(config)
	require.NoError(t, err)
	return subscriber
}

// verified returns a request's payload, after the checks that a receiver would make.
func verified(t *testing.T, r *http.Request) (payload webhook.Payload) {
	verifier, err := standardwebhooks.NewWebhook(secret)
	assert.NoError(t, err)
	body, err := io.ReadAll(r.Body)
	assert.NoError(t, err)
	assert.NoError(t, verifier.Verify(body, r.Header))
	assert.NoError(t, json.Unmarshal(body, &payload))
	assert.Equal(t, payload.Data.ID, r.Header.Get("webhook-id"))
	return payload
}

func TestRequestIsAStandardWebhook(t *testing.T) {
	event := cart.Event{ID: "e1", Type: cart.EventCreated, Tenant: "default", CartID: "c1", At: time.Date(2020, 5, 4, 0, 0, 0, 0, time.UTC)}
	server := serve(t, func(_ http.ResponseWriter, r *http.Request) {
		var body bytes.Buffer
		r.Body = io.NopCloser(io.TeeReader(r.Body, &body))
		verified(t, r)
		assert.JSONEq(t, `{"type":"cart.created","timestamp":"2020-05-04T00:00:00Z",
			"data":{"id":"e1","type":"cart.created","tenant":"default","cartId":"c1","at":"2020-05-04T00:00:00Z","version":0}}`, body.String())
		user, password, _ := r.BasicAuth()
		assert.Equal(t, []string{"POST", "application/json", "shop", "hunter2"}, []string{r.Method, r.Header.Get("Content-Type"), user, password})
	})
	url := strings.Replace(server.URL, "//", "//shop:hunter2@", 1)
	require.NoError(t, subscriberFor(t, webhook.Config{URL: url}).Handle(t.Context(), event))
}

func TestAnswersTakeRefuseOrPostpone(t *testing.T) {
	var redirected atomic.Bool
	elsewhere := serve(t, func(http.ResponseWriter, *http.Request) { redirected.Store(true) })
	for want, statuses := range map[string][]int{
		"taken":     {200, 202, 204},
		"refused":   {400, 409, 410, 413, 422},
		"postponed": {301, 302, 307, 308, 401, 403, 404, 408, 429, 500, 503},
	} {
		for _, status := range statuses {
			server := serve(t, func(w http.ResponseWriter, _ *http.Request) {
				w.Header().Set("Location", elsewhere.URL)
				w.WriteHeader(status)
			})
			err := subscriberFor(t, webhook.Config{URL: server.URL}).Handle(t.Context(), cart.Event{ID: "e1"})
			assert.Equal(t, want == "taken", err == nil, status)
			assert.Equal(t, want == "refused", errors.Is(err, events.ErrRefused), status)
			if err != nil {
				assert.ErrorContains(t, err, fmt.Sprint(status))
			}
		}
	}
	assert.False(t, redirected.Load())
}

func TestASilentReceiverTimesOutWithoutShowingTheURL(t *testing.T) {
	server := serve(t, func(_ http.ResponseWriter, r *http.Request) {
		_, _ = io.Copy(io.Discard, r.Body)
		<-r.Context().Done()
	})
	url := strings.Replace(server.URL, "//", "//hunter1:hunter2@", 1) + "/hunter3?key=hunter4"
	err := subscriberFor(t, webhook.Config{URL: url, Timeout: 50 * time.Millisecond}).Handle(t.Context(), cart.Event{ID: "e1"})
	require.ErrorIs(t, err, context.DeadlineExceeded)
	assert.NotContains(t, err.Error(), "hunter")
}

func TestBadSettingsAreNamedButNotShown(t *testing.T) {
	const url = "https://shop.example/hook"
	for path, configs := range map[string][]webhook.Config{
		"URL":     {{Secret: secret}, {URL: "/hunter2", Secret: secret}, {URL: "ftp://a:hunter2@shop.example", Secret: secret}, {URL: "https://a:hunter2@shop.example:x", Secret: secret}},
		"Secret":  {{URL: url}, {URL: url, Secret: "whsec_hunter2!"}, {URL: url, Secret: "hunter22"}},
		"Types":   {{URL: url, Secret: secret, Types: []cart.EventType{"cart.exploded"}}},
		"Timeout": {{URL: url, Secret: secret, Timeout: -1}},
	} {
		for _, config := range configs {
			_, err := webhook.New(config)
			require.ErrorIs(t, err, cart.ErrValidation)
			assert.Equal(t, path, cart.AsError(err).Fields[0].Path)
			assert.NotContains(t, err.Error(), "hunter")
		}
	}
}

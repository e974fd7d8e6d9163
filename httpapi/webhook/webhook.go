// Package webhook posts cart events to a URL, signed as the Standard Webhooks specification says.
//
// [New] returns a subscriber to run with [events.Stream.Subscribe].
package webhook

import (
	"cmp"
	"encoding/base64"
	"net/http"
	"net/url"
	"strings"
	"time"

	standardwebhooks "github.com/standard-webhooks/standard-webhooks/libraries/go"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/cart/events"
)

const minSecretBytes = 16

// Config describes one receiver. URL and Secret are required.
type Config struct {
	// URL is an http or https URL. Credentials in it are sent as basic authentication. It is never logged.
	URL string
	// Secret is at least 16 bytes in base64, with or without the prefix "whsec_".
	Secret string
	// Name is the subscriber's, and must differ between receivers. Empty is "webhook".
	Name string
	// Types selects events by type. Empty selects all.
	Types []cart.EventType
	// Timeout bounds one attempt. Zero is 15 seconds.
	Timeout time.Duration
	// Transport sends the requests. Nil is [http.DefaultTransport].
	Transport http.RoundTripper
	// Now is the clock that dates each attempt. Nil is [time.Now].
	Now func() time.Time
}

// Payload is the body of a request.
type Payload struct {
	Type cart.EventType `json:"type"`
	// Timestamp is when the event happened.
	Timestamp time.Time  `json:"timestamp"`
	Data      cart.Event `json:"data"`
}

// New returns a subscriber that posts each event as a [Payload], with the event's id as webhook-id.
//
// Any 2xx answer takes the event. 400, 409, 410, 413 and 422 refuse it, as [events.ErrRefused] does. Anything
// else, a redirect included, is an outage, which is retried for three days. The subscriber's fields, such as
// Retry and Tenant, may be changed before it runs.
func New(config Config) (events.Subscriber, error) {
	signer, err := newSigner(config.Secret)
	if err = cmp.Or(checkURL(config.URL), err); err != nil {
		return events.Subscriber{}, err
	}
	if config.Timeout < 0 {
		return events.Subscriber{}, cart.Invalid("Timeout", "must not be negative")
	}
	sender := &sender{url: config.URL, signer: signer, now: config.Now, client: &http.Client{
		Transport:     config.Transport,
		Timeout:       cmp.Or(config.Timeout, 15*time.Second),
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}}
	if sender.now == nil {
		sender.now = time.Now
	}
	subscriber := events.Subscriber{
		Name:   cmp.Or(config.Name, "webhook"),
		Handle: sender.send,
		Types:  config.Types,
		Retry:  events.Retry{GiveUpAfter: 72 * time.Hour},
	}
	return subscriber, subscriber.Validate()
}

// checkURL leaves the parser's error out, because it quotes the URL.
func checkURL(text string) error {
	parsed, err := url.Parse(text)
	if err != nil || parsed.Hostname() == "" || parsed.Scheme != "http" && parsed.Scheme != "https" {
		return cart.Invalid("URL", "must be an absolute http or https URL")
	}
	return nil
}

func newSigner(secret string) (*standardwebhooks.Webhook, error) {
	key, err := base64.StdEncoding.DecodeString(strings.TrimPrefix(secret, "whsec_"))
	if err != nil || len(key) < minSecretBytes {
		return nil, cart.Invalid("Secret", "must be at least %d bytes in base64, with or without the prefix whsec_", minSecretBytes)
	}
	return standardwebhooks.NewWebhookRaw(key)
}

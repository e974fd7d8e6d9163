package webhook

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strconv"
	"time"

	standardwebhooks "github.com/standard-webhooks/standard-webhooks/libraries/go"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/cart/events"
)

// maxReplyBytes is how much of a reply is read so that its connection can be used again.
const maxReplyBytes = 64 << 10

type sender struct {
	url    string
	signer *standardwebhooks.Webhook
	client *http.Client
	now    func() time.Time
}

func (s *sender) send(ctx context.Context, event cart.Event) error {
	request, err := s.request(ctx, event)
	if err != nil {
		return withoutURL(err)
	}
	reply, err := s.client.Do(request)
	if err != nil {
		return withoutURL(err)
	}
	defer reply.Body.Close()
	_, _ = io.CopyN(io.Discard, reply.Body, maxReplyBytes)
	return verdict(reply.StatusCode)
}

func (s *sender) request(ctx context.Context, event cart.Event) (*http.Request, error) {
	body, err := json.Marshal(Payload{Type: event.Type, Timestamp: event.At, Data: event})
	if err != nil {
		return nil, err
	}
	now := s.now()
	signature, err := s.signer.Sign(event.ID, now, body)
	if err != nil {
		return nil, err
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, s.url, bytes.NewReader(body))
	if err != nil {
		return nil, err
	}
	request.Header.Set("Content-Type", "application/json")
	request.Header.Set("User-Agent", "cartwright")
	request.Header.Set(standardwebhooks.HeaderWebhookID, event.ID)
	request.Header.Set(standardwebhooks.HeaderWebhookTimestamp, strconv.FormatInt(now.Unix(), 10))
	request.Header.Set(standardwebhooks.HeaderWebhookSignature, signature)
	return request, nil
}

// verdict treats 401, 403 and 404 as outages: a wrong secret or a broken deploy gives them for every event,
// and must not drain the stream.
func verdict(status int) error {
	switch status {
	case http.StatusBadRequest, http.StatusConflict, http.StatusGone, http.StatusRequestEntityTooLarge, http.StatusUnprocessableEntity:
		return fmt.Errorf("%w: the webhook receiver answered %d", events.ErrRefused, status)
	}
	if status/100 != 2 {
		return fmt.Errorf("the webhook receiver answered %d", status)
	}
	return nil
}

// withoutURL drops the URL from an error, since its user, path or query may be a credential.
func withoutURL(err error) error {
	if urlErr, ok := errors.AsType[*url.Error](err); ok {
		err = urlErr.Err
	}
	return fmt.Errorf("post to the webhook receiver: %w", err)
}

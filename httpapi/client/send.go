package client

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strconv"

	"github.com/cartwright/cartwright/cart"
)

const maxReplyBytes = 64 << 20

// call is a request to /admin/carts/:id and then action.
type call struct {
	method, cartID, action string
	ifVersion              *int64
	body                   *checkoutBody
}

// envelope is every reply of the API.
type envelope[T any] struct {
	Data       *T                `json:"data"`
	StatusCode int               `json:"statusCode"`
	Message    string            `json:"message"`
	ErrorCode  cart.Code         `json:"errorCode"`
	Details    cart.ErrorDetails `json:"details"`
	Errors     []cart.FieldError `json:"errors"`
}

func send[T any](ctx context.Context, c *Client, call call) (*T, error) {
	if err := checkID("cartId", call.cartID); err != nil {
		return nil, err
	}
	if call.cartID == "." || call.cartID == ".." { // no path can carry these
		return nil, &cart.Error{Code: cart.ErrNotFound, Message: "No such cart."}
	}
	request, err := c.newRequest(ctx, call)
	if err != nil {
		return nil, cart.AsError(err)
	}
	response, err := c.config.HTTPClient.Do(request)
	if err != nil {
		return nil, cart.AsError(err)
	}
	defer func() { _ = response.Body.Close() }()
	body, err := io.ReadAll(io.LimitReader(response.Body, maxReplyBytes))
	if err != nil {
		return nil, cart.AsError(err)
	}
	return decode[T](response.StatusCode, body)
}

// checkID refuses, as the service would, an id that a request cannot carry unchanged.
func checkID(path, id string) error {
	if id == "" {
		return cart.Invalid(path, "is required")
	}
	if !cart.ValidText(id) {
		return cart.Invalid(path, "must be valid UTF-8 with no NUL character")
	}
	return nil
}

func (c *Client) newRequest(ctx context.Context, call call) (*http.Request, error) {
	token, err := c.config.TokenSource(ctx)
	if err != nil {
		return nil, fmt.Errorf("get a token: %w", err)
	}
	var body []byte
	if call.body != nil {
		if body, err = json.Marshal(call.body); err != nil {
			return nil, err
		}
	}
	address := c.config.URL + "/admin/carts/" + url.PathEscape(call.cartID) + call.action
	request, err := http.NewRequestWithContext(ctx, call.method, address, bytes.NewReader(body))
	if err != nil {
		return nil, err
	}
	if body != nil {
		request.Header.Set("Content-Type", "application/json")
	}
	if token != "" {
		request.Header.Set("Authorization", "Bearer "+token)
	}
	if c.config.Tenant != "" {
		request.Header.Set("X-Tenant", c.config.Tenant)
	}
	if call.ifVersion != nil {
		request.Header.Set("X-Cart-Version", strconv.FormatInt(*call.ifVersion, 10))
	}
	return request, nil
}

// decode trusts only the API's own envelope: a proxy's 404 is no missing cart, and its 200 no conversion.
func decode[T any](status int, body []byte) (*T, error) {
	var reply envelope[T]
	if err := json.Unmarshal(body, &reply); err == nil && reply.StatusCode == status {
		if reply.ErrorCode != "" {
			return nil, &cart.Error{Code: reply.ErrorCode, Message: reply.Message, Details: reply.Details, Fields: reply.Errors}
		}
		if status == http.StatusOK && reply.Data != nil {
			return reply.Data, nil
		}
	}
	return nil, cart.AsError(fmt.Errorf("an answer with status %d is not from the cart's API", status))
}

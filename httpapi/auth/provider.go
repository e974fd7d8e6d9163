package auth

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"time"

	"github.com/cartwright/cartwright/cart"
)

const (
	providerTimeout = 5 * time.Second
	maxProviderBody = 1 << 20
)

// errRejected is a provider's 401.
var errRejected = errors.New("status 401")

// provider is one URL of a sign-in service.
type provider struct {
	url    *url.URL
	client *http.Client
}

func newProvider(field, address string, client *http.Client) (provider, error) {
	parsed, err := url.Parse(address)
	if err != nil || parsed.Host == "" || (parsed.Scheme != "http" && parsed.Scheme != "https") {
		return provider{}, cart.Invalid(field, "must be an http or https URL")
	}
	return provider{parsed, client}, nil
}

// get decodes the provider's answer. It ignores ctx's end, since other requests may be waiting for the same answer.
func (p provider) get(ctx context.Context, bearer string, answer any) error {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), providerTimeout)
	defer cancel()
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, p.url.String(), nil)
	if err != nil {
		return err
	}
	request.Header.Set("Accept", "application/json")
	if bearer != "" {
		request.Header.Set("Authorization", "Bearer "+bearer)
	}
	response, err := p.client.Do(request)
	if failure, ok := errors.AsType[*url.Error](err); ok {
		return failure.Err // without the URL, whose query may hold a key
	} else if err != nil {
		return err
	}
	defer func() { _ = response.Body.Close() }()
	switch response.StatusCode {
	case http.StatusOK:
		return json.NewDecoder(io.LimitReader(response.Body, maxProviderBody)).Decode(answer)
	case http.StatusUnauthorized:
		return errRejected
	default:
		return fmt.Errorf("status %d", response.StatusCode)
	}
}

func (p provider) unavailable(cause error) error {
	return &cart.Error{
		Code: cart.ErrUnavailable, Message: "The sign-in provider is unavailable. Try again shortly.",
		Cause: fmt.Errorf("GET %s%s: %w", p.url.Host, p.url.Path, cause),
	}
}

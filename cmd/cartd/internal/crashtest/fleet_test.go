//go:build unix

package crashtest_test

import (
	"bytes"
	"context"
	"crypto/rand"
	"encoding/json"
	"fmt"
	"io"
	mathrand "math/rand/v2"
	"net/http"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/httpapi/auth"
)

const replicas = 3

// fleet is the replicas on one database, and a client that sends each attempt to any that is up.
type fleet struct {
	t       *testing.T
	db      *database
	signer  *auth.Authenticator
	client  *http.Client
	servers [replicas]*process

	mu sync.Mutex
	// urls has "" for a replica that is down.
	urls [replicas]string
	// fuse counts attempts down. The last one sends its replica's number to blown.
	fuse  int
	blown chan int

	answered, cutOff, unavailable atomic.Int64
	// alreadyMade counts the retries that found their change made by an attempt that seemed to fail.
	alreadyMade atomic.Int64
}

// startFleet starts every replica at once.
func startFleet(t *testing.T, db *database) *fleet {
	signer, err := auth.New(auth.Config{Secret: secret})
	require.NoError(t, err)
	f := &fleet{t: t, db: db, signer: signer, blown: make(chan int, 1)}
	f.client = &http.Client{Transport: &http.Transport{DisableKeepAlives: true}} // With them, net/http would retry unseen.
	for i := range f.servers {
		f.servers[i] = db.cartd("")
	}
	for i, server := range f.servers {
		f.urls[i] = server.serving()
	}
	return f
}

// kill ends a replica with SIGKILL, and starts another in its place.
func (f *fleet) kill(replica int) {
	f.route(replica, "")
	f.servers[replica].stop(syscall.SIGKILL)
	f.servers[replica] = f.db.cartd("")
	f.route(replica, f.servers[replica].serving())
}

func (f *fleet) route(replica int, url string) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.urls[replica] = url
}

func (f *fleet) lightFuse(attempts int) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.fuse = attempts
}

func (f *fleet) pick() string {
	f.mu.Lock()
	defer f.mu.Unlock()
	replica := mathrand.N(replicas)
	if f.urls[replica] == "" {
		replica = (replica + 1) % replicas
	}
	if f.fuse--; f.fuse == 0 {
		f.blown <- replica
	}
	return f.urls[replica]
}

// caller is who sends a request. The zero value is a new guest.
type caller struct{ cartToken, customerID, role string }

var admin = caller{customerID: "staff", role: "admin"}

type object = map[string]any

type reply struct {
	status    int
	Data      json.RawMessage
	ErrorCode cart.Code
	Message   string
	Metadata  struct {
		Next    string
		HasMore bool
	}
	// retriedAt is when the answered attempt began, unless it was the first.
	retriedAt time.Time
}

// send repeats a request under one idempotency key until it is answered with anything but 503. A refusal is
// returned as its [cart.Code].
func (f *fleet) send(ctx context.Context, who caller, method, path string, body any) (reply, error) {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	header, err := f.header(who)
	if err != nil {
		return reply{}, err
	}
	var retriedAt time.Time
	for pause := glance; ; pause = min(2*pause, 20*glance) {
		r, err := f.attempt(ctx, header, method, path, body)
		switch {
		case ctx.Err() != nil:
			return r, fmt.Errorf("%s %s was never answered: %w", method, path, ctx.Err())
		case err != nil:
			f.cutOff.Add(1)
		case r.status == http.StatusServiceUnavailable:
			f.unavailable.Add(1)
		case r.status >= http.StatusBadRequest:
			f.answered.Add(1)
			return r, fmt.Errorf("%s %s: %d %w: %s", method, path, r.status, r.ErrorCode, r.Message)
		default:
			f.answered.Add(1)
			r.retriedAt = retriedAt
			return r, nil
		}
		time.Sleep(pause)
		retriedAt = time.Now().Truncate(time.Millisecond)
	}
}

func (f *fleet) header(who caller) (http.Header, error) {
	header := http.Header{"Idempotency-Key": {rand.Text()}}
	if who.customerID == "" {
		header.Set("x-cart-token", who.cartToken)
		return header, nil
	}
	bearer, err := f.signer.Sign(auth.Claims{Subject: who.customerID, Role: who.role}, time.Hour)
	header.Set("Authorization", "Bearer "+bearer)
	return header, err
}

func (f *fleet) attempt(ctx context.Context, header http.Header, method, path string, body any) (r reply, err error) {
	var payload []byte
	if body != nil {
		if payload, err = json.Marshal(body); err != nil {
			return r, err
		}
	}
	request, err := http.NewRequestWithContext(ctx, method, f.pick()+path, bytes.NewReader(payload))
	if err != nil {
		return r, err
	}
	request.Header = header
	response, err := f.client.Do(request)
	if err != nil {
		return r, err
	}
	defer response.Body.Close()
	r.status = response.StatusCode
	if payload, err = io.ReadAll(response.Body); err == nil && json.Unmarshal(payload, &r) != nil {
		r.status, r.Message = http.StatusInternalServerError, "the reply is not JSON: "+string(payload)
	}
	return r, err
}

// cart sends a request that is answered with a cart.
func (f *fleet) cart(ctx context.Context, who caller, method, path string, body any) (view cart.Checkout, err error) {
	r, err := f.send(ctx, who, method, path, body)
	if err != nil {
		return view, err
	}
	err = json.Unmarshal(r.Data, &view)
	if method != http.MethodGet && view.LastActivityAt.Before(r.retriedAt) {
		f.alreadyMade.Add(1)
	}
	return view, err
}

package edge

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"net/netip"
	"runtime/debug"
	"sync"
	"sync/atomic"
	"time"

	"github.com/julienschmidt/httprouter"
	"golang.org/x/time/rate"

	"github.com/cartwright/cartwright/cart"
)

// Config is httpapi.Config with its defaults filled in.
type Config struct {
	Service      *cart.Service
	Authenticate func(*http.Request) (*Caller, error)

	// RateLimit and CouponGuessLimit are per minute. Zero is no limit.
	RateLimit, CouponGuessLimit int
	TrustedProxies              []netip.Prefix
	MaxInFlight                 int
	// Normal bounds a request to any route but a [Bulk] one.
	Normal, Bulk Bounds

	// Observe may be nil.
	Observe func(method, route string, status int, took time.Duration)
	Logger  *slog.Logger
	Now     func() time.Time
}

// Bounds are what one request may use.
type Bounds struct {
	Timeout   time.Duration
	BodyBytes int64
}

// Server serves APIs.
type Server struct {
	Config
	apis   []API
	router *httprouter.Router
	// requests and guesses are nil where there is no limit.
	requests, guesses *limiter
	inFlight          atomic.Int64
	buffers           sync.Pool
	shedLog           rate.Sometimes
}

// NewServer returns a server for one or more APIs. It fails if their routes clash.
func NewServer(config Config, apis []API) (*Server, error) {
	s := &Server{
		Config:   config,
		apis:     apis,
		router:   httprouter.New(),
		requests: newLimiter(config.RateLimit),
		guesses:  newLimiter(config.CouponGuessLimit),
		buffers:  sync.Pool{New: func() any { return new(bytes.Buffer) }},
		shedLog:  rate.Sometimes{Interval: time.Second},
	}
	for a := range apis {
		for r := range apis[a].Routes {
			if err := s.register(&apis[a], &apis[a].Routes[r]); err != nil {
				return nil, err
			}
		}
	}
	return s, nil
}

// serve answers a call, then reports it.
func (s *Server) serve(c *Call) {
	c.started, c.id = time.Now(), requestID(c.header(HeaderRequestID))
	header := c.ReplyHeader()
	header[HeaderRequestID] = []string{c.id}
	header["Cache-Control"] = []string{"no-store"}
	header["X-Content-Type-Options"] = []string{"nosniff"}

	client := c.Context()
	status, err := c.answer()
	var failure *cart.Error
	if err != nil {
		failure, status = c.refuse(client, err)
	}
	s.report(c, status, failure)
}

// answer sends the handler's reply, or returns an error and sends nothing.
func (c *Call) answer() (status int, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = internalError(fmt.Errorf("panic: %v\n%s", cause, debug.Stack()))
		}
	}()
	ctx, cancel := context.WithTimeout(c.Context(), c.bounds().Timeout)
	defer cancel()
	c.Request = c.Request.WithContext(ctx)

	if c.route.Class != Public {
		if err := c.limitRate(); err != nil {
			return 0, err
		}
		defer c.server.inFlight.Add(-1)
		if c.server.inFlight.Add(1) > int64(c.server.MaxInFlight) {
			return 0, &cart.Error{Code: cart.ErrUnavailable, Message: "The server is busy. Try again shortly.", Cause: errOverloaded}
		}
		if err := c.admit(); err != nil {
			return 0, err
		}
	}
	if c.route.Class == Bulk { // The http.Server's own limit is meant for short requests.
		c.writeWithin(c.server.Bulk.Timeout + c.server.Normal.Timeout)
	}
	reply, err := c.route.Handle(c)
	if err != nil {
		return 0, err
	}
	return reply.Status, c.send(reply)
}

var errOverloaded = errors.New("too many requests in flight")

func (c *Call) bounds() Bounds {
	if c.route.Class == Bulk {
		return c.server.Bulk
	}
	return c.server.Normal
}

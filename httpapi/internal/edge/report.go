package edge

import (
	"encoding/binary"
	"encoding/hex"
	"errors"
	"log/slog"
	"math/rand/v2"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/cartwright/cartwright/cart"
)

const maxRequestID = 128

// requestID keeps the id that a proxy or client gave, if it is plain and no cart token, or makes one.
func requestID(given string) string {
	odd := func(r rune) bool { return r <= ' ' || r > '~' || r == '"' || r == '\\' }
	if given != "" && len(given) <= maxRequestID && !strings.ContainsFunc(given, odd) && !strings.Contains(given, "ct_") {
		return given
	}
	var id [8]byte
	binary.BigEndian.PutUint64(id[:], rand.Uint64())
	return hex.EncodeToString(id[:])
}

// report observes and logs a call. It names the route's pattern, never the path, which may hold a secret.
func (s *Server) report(c *Call, status int, failure *cart.Error) {
	took := time.Since(c.started)
	method := c.Request.Method
	if c.route.Path == "" && method != http.MethodOptions && !slices.Contains(Methods(), method) {
		method = "OTHER"
	}
	if s.Observe != nil {
		s.Observe(method, c.route.Path, status, took)
	}
	level := s.levelOf(status, failure)
	if !s.Logger.Enabled(c.Context(), level) {
		return
	}
	attrs := []slog.Attr{
		slog.String("method", method), slog.String("route", c.route.Path), slog.Int("status", status),
		slog.Duration("duration", took), slog.String("request_id", c.id),
	}
	if c.Tenant != "" && (failure == nil || failure.Code != cart.ErrTenantNotFound) {
		attrs = append(attrs, slog.String("tenant", clip(c.Tenant)))
	}
	if failure != nil {
		attrs = append(attrs, slog.String("code", string(failure.Code)))
		if failure.Cause != nil {
			attrs = append(attrs, slog.String("cause", c.redact(failure.Cause.Error())))
		}
	}
	s.Logger.LogAttrs(c.Context(), level, "request", attrs...)
}

// levelOf warns of shed load once a second: a line for each refusal would add to the load.
func (s *Server) levelOf(status int, failure *cart.Error) slog.Level {
	level := slog.LevelDebug
	switch {
	case failure == nil || status == statusClientLeft:
	case failure.Code == ErrTooManyRequests || errors.Is(failure.Cause, errOverloaded):
		s.shedLog.Do(func() { level = slog.LevelWarn })
	case status >= http.StatusInternalServerError:
		level = slog.LevelError
	default:
		level = slog.LevelInfo
	}
	return level
}

var cartTokens = regexp.MustCompile(`ct_[0-9A-Za-z]{16,}`)

// redact removes the secrets that a port's or a driver's error may quote.
func (c *Call) redact(text string) string {
	const shortestSecret = 8
	if _, secret, _ := strings.Cut(c.header("Authorization"), " "); len(secret) >= shortestSecret {
		text = strings.ReplaceAll(text, secret, "[redacted]")
	}
	return cartTokens.ReplaceAllString(text, "[redacted]")
}

// clip bounds a client's text that is quoted back or logged.
func clip(text string) string {
	const longest = 200
	if len(text) <= longest {
		return text
	}
	return strings.ToValidUTF8(text[:longest], "") + "…"
}

package auth

import (
	"context"
	"crypto/sha256"
	"errors"
	"strings"
	"time"

	lru "github.com/hashicorp/golang-lru/v2"
	"golang.org/x/sync/singleflight"

	"github.com/cartwright/cartwright/httpapi"
)

const (
	maxCachedSessions = 10_000
	maxCachedRefusals = 1_000
)

// sessions checks opaque bearers with Better Auth, whose get-session route is rate limited.
type sessions struct {
	provider provider
	ttl      time.Duration
	now      func() time.Time
	flight   singleflight.Group
	// Both caches are keyed by the token's hash. Refusals are apart, so that junk cannot push sessions out.
	accepted, refused *lru.Cache[string, verdict]
}

// verdict is Better Auth's answer about a token. The identity is nil for no session.
type verdict struct {
	identity *httpapi.Identity
	until    time.Time
}

// sessionAnswer is the body of get-session, which is null for no session.
type sessionAnswer struct {
	User struct {
		ID id `json:"id"`
		profile
	} `json:"user"`
	Session struct {
		ExpiresAt time.Time `json:"expiresAt"`
		vendor
	} `json:"session"`
}

func newSessions(config Config) (*sessions, error) {
	provider, err := newProvider("BetterAuthURL", config.BetterAuthURL, config.HTTPClient)
	if err != nil {
		return nil, err
	}
	base := strings.TrimSuffix(strings.TrimRight(provider.url.Path, "/"), "/get-session")
	if base == "" {
		base = "/api/auth"
	}
	provider.url.Path = base + "/get-session"
	accepted, err := lru.New[string, verdict](maxCachedSessions)
	if err != nil {
		return nil, err
	}
	refused, err := lru.New[string, verdict](maxCachedRefusals)
	if err != nil {
		return nil, err
	}
	return &sessions{provider: provider, ttl: config.SessionCacheTTL, now: config.Now, accepted: accepted, refused: refused}, nil
}

func (s *sessions) identify(ctx context.Context, token string) (*httpapi.Identity, error) {
	hash := sha256.Sum256([]byte(token))
	key := string(hash[:])
	answer, err, _ := s.flight.Do(key, func() (any, error) {
		if known, ok := s.cached(key); ok {
			return known, nil
		}
		fresh, err := s.ask(ctx, token)
		if err == nil {
			s.remember(key, fresh)
		}
		return fresh, err
	})
	if err != nil {
		return nil, s.provider.unavailable(err)
	}
	if identity := answer.(verdict).identity; identity != nil {
		return identity, nil
	}
	return nil, unauthorized("The bearer token is not valid, or its session has ended.")
}

func (s *sessions) cached(key string) (verdict, bool) {
	known, ok := s.accepted.Get(key)
	if !ok {
		known, ok = s.refused.Get(key)
	}
	return known, ok && s.now().Before(known.until)
}

func (s *sessions) remember(key string, answer verdict) {
	if answer.identity != nil {
		s.accepted.Add(key, answer)
		return
	}
	s.accepted.Remove(key)
	s.refused.Add(key, answer)
}

func (s *sessions) ask(ctx context.Context, token string) (verdict, error) {
	var answer *sessionAnswer
	err := s.provider.get(ctx, token, &answer)
	result := verdict{until: s.now().Add(s.ttl)}
	switch {
	case errors.Is(err, errRejected), err == nil && answer == nil:
		return result, nil
	case err != nil:
		return result, err
	case answer.User.ID == "" || answer.Session.ExpiresAt.IsZero():
		return result, errors.New("the answer is not a Better Auth session")
	case !s.now().Before(answer.Session.ExpiresAt):
		return result, nil
	}
	if answer.Session.ExpiresAt.Before(result.until) {
		result.until = answer.Session.ExpiresAt
	}
	claims := payload{Subject: answer.User.ID, profile: answer.User.profile, vendor: answer.Session.vendor}
	result.identity, _ = claims.identity() // nil refuses the token
	return result, nil
}

package auth

import (
	"context"
	"encoding/json"
	"errors"
	"sync"
	"time"

	"github.com/MicahParks/jwkset"
	"github.com/golang-jwt/jwt/v5"
	"golang.org/x/sync/singleflight"
	"golang.org/x/time/rate"
)

const (
	refreshKeysAfter = 5 * time.Minute
	retryRefreshIn   = 30 * time.Second
	// dropKeysAfter is how long keys are trusted while they cannot be refreshed.
	dropKeysAfter = time.Hour + refreshKeysAfter
)

// keySet is a provider's published keys, fetched by the requests that need them.
type keySet struct {
	provider provider
	now      func() time.Time
	flight   singleflight.Group
	// fetches keeps tokens with made-up key ids from flooding the provider.
	fetches *rate.Limiter

	mu        sync.Mutex
	keys      []jwkset.JWK
	fetchedAt time.Time
	refreshAt time.Time
	failure   error // of the latest fetch
}

func newKeySet(config Config) (*keySet, error) {
	provider, err := newProvider("JWKSURL", config.JWKSURL, config.HTTPClient)
	if err != nil {
		return nil, err
	}
	return &keySet{provider: provider, now: config.Now, fetches: rate.NewLimiter(rate.Every(time.Second), 5)}, nil
}

// find returns the keys that may have signed a token. An empty id matches any.
func (s *keySet) find(ctx context.Context, id, algorithm string) (jwt.VerificationKeySet, error) {
	found, _ := s.match(id, algorithm)
	if len(found.Keys) > 0 && !s.claimRefresh() {
		return found, nil
	}
	_, _, _ = s.flight.Do("", func() (any, error) {
		s.fetch(ctx)
		return nil, nil
	})
	found, failure := s.match(id, algorithm)
	switch {
	case len(found.Keys) > 0:
		return found, nil
	case failure != nil:
		return found, s.provider.unavailable(failure)
	default:
		return found, errInvalid()
	}
}

// claimRefresh reports to one caller that the keys are due for a refresh. The others carry on with the old ones.
func (s *keySet) claimRefresh() bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	now := s.now()
	if now.Before(s.refreshAt) {
		return false
	}
	s.refreshAt = now.Add(retryRefreshIn)
	return true
}

// match returns the usable keys, and why the latest fetch failed, if it did.
func (s *keySet) match(id, algorithm string) (found jwt.VerificationKeySet, failure error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.now().Sub(s.fetchedAt) > dropKeysAfter {
		return found, s.failure
	}
	for _, key := range s.keys {
		about := key.Marshal()
		if (id == "" || about.KID == id) && (about.ALG == "" || about.ALG.String() == algorithm) {
			found.Keys = append(found.Keys, key.Key())
		}
	}
	return found, s.failure
}

func (s *keySet) fetch(ctx context.Context) {
	if !s.fetches.AllowN(s.now(), 1) {
		return
	}
	var document struct {
		Keys []json.RawMessage `json:"keys"`
	}
	err := s.provider.get(ctx, "", &document)
	if err == nil && document.Keys == nil {
		err = errors.New("the answer is not a JSON Web Key Set")
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.failure = err; err == nil {
		s.keys, s.fetchedAt = signingKeys(document.Keys), s.now()
		s.refreshAt = s.fetchedAt.Add(refreshKeysAfter)
	}
}

// signingKeys skips the keys that it cannot use, so that one of an unknown type does not spoil the rest.
func signingKeys(published []json.RawMessage) []jwkset.JWK {
	var keys []jwkset.JWK
	for _, raw := range published {
		key, err := jwkset.NewJWKFromRawJSON(raw, jwkset.JWKMarshalOptions{}, jwkset.JWKValidateOptions{SkipAll: true})
		if err == nil && key.Marshal().USE != jwkset.UseEnc {
			keys = append(keys, key)
		}
	}
	return keys
}

// Package auth checks bearer tokens for package httpapi: JWTs signed with a shared secret or with the keys
// that a provider publishes, and Better Auth session tokens, in any combination. Start with [New].
package auth

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"strings"
	"time"

	"github.com/golang-jwt/jwt/v5"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/httpapi"
)

// MinSecretLength is the fewest bytes that [Config.Secret] may have.
const MinSecretLength = 32

const maxBearerLength = 16 << 10

// Config says which bearers to accept. The zero value accepts none, so only guests get in.
type Config struct {
	// Secret verifies HS256 tokens, and lets [Authenticator.Sign] make them.
	Secret string
	// JWKSURL serves the keys that verify RS256, ES256 and EdDSA tokens. They are fetched when first needed,
	// every five minutes, and when a token names a new one. They outlast an outage by an hour.
	JWKSURL string
	// Issuer and Audience, if set, must match a token's iss and aud. They apply to the tokens of JWKSURL, or
	// to those of Secret if there is no JWKSURL.
	Issuer, Audience string
	// BetterAuthURL is the Better Auth server that checks every bearer that is not a JWT. A URL without a
	// path gets the default base path, /api/auth.
	BetterAuthURL string
	// SessionCacheTTL is how long Better Auth's answer is trusted, and so how long a revoked session still
	// works. Zero is 30 seconds.
	SessionCacheTTL time.Duration
	// HTTPClient calls the providers. Nil is a client that follows no redirect. A call gets five seconds.
	HTTPClient *http.Client
	// Now is the clock. Nil is [time.Now].
	Now func() time.Time
}

// Authenticator implements [httpapi.Authenticator] for the Authorization header. It is safe for concurrent
// use, and does nothing between calls.
type Authenticator struct {
	config   Config
	keys     *keySet   // nil without a JWKSURL
	sessions *sessions // nil without a BetterAuthURL
}

// New returns an authenticator, or a [cart.ErrValidation] that names the field at fault. It calls no
// provider, so one that is down does not stop a start.
func New(config Config) (*Authenticator, error) {
	if config.Secret != "" && len(config.Secret) < MinSecretLength {
		return nil, cart.Invalid("Secret", "must have at least %d bytes", MinSecretLength)
	}
	if config.SessionCacheTTL < 0 {
		return nil, cart.Invalid("SessionCacheTTL", "must not be negative")
	}
	config.SessionCacheTTL = cmp.Or(config.SessionCacheTTL, 30*time.Second)
	if config.Now == nil {
		config.Now = time.Now
	}
	if config.HTTPClient == nil {
		config.HTTPClient = &http.Client{CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }}
	}
	a := &Authenticator{config: config}
	var err error
	if config.JWKSURL != "" {
		if a.keys, err = newKeySet(config); err != nil {
			return nil, err
		}
	}
	if config.BetterAuthURL != "" {
		if a.sessions, err = newSessions(config); err != nil {
			return nil, err
		}
	}
	return a, nil
}

// Authenticate returns nil for a request without an Authorization header. A bearer that is bad, expired or
// of a kind that is not configured is [cart.ErrUnauthorized]. One that cannot be checked because its
// provider is down is [cart.ErrUnavailable].
func (a *Authenticator) Authenticate(r *http.Request) (*httpapi.Identity, error) {
	header := r.Header.Get("Authorization")
	if header == "" {
		return nil, nil
	}
	scheme, token, _ := strings.Cut(header, " ")
	token = strings.TrimSpace(token)
	switch {
	case !strings.EqualFold(scheme, "Bearer") || token == "":
		return nil, unauthorized(`The Authorization header must be "Bearer" and a token.`)
	case len(token) > maxBearerLength:
		return nil, errInvalid()
	case strings.Count(token, ".") != 2 && a.sessions != nil:
		return a.sessions.identify(r.Context(), token)
	default:
		return a.verifyJWT(r.Context(), token)
	}
}

// Sign returns an HS256 token that this authenticator accepts for ttl. It needs [Config.Secret].
func (a *Authenticator) Sign(claims Claims, ttl time.Duration) (string, error) {
	if a.config.Secret == "" {
		return "", cart.Invalid("Secret", "is required to sign a token")
	}
	now := a.config.Now()
	payload := claims.payload()
	payload.Issuer, payload.IssuedAt, payload.ExpiresAt = a.config.Issuer, jwt.NewNumericDate(now), jwt.NewNumericDate(now.Add(ttl))
	if a.config.Audience != "" {
		payload.Audience = jwt.ClaimStrings{a.config.Audience}
	}
	return jwt.NewWithClaims(jwt.SigningMethodHS256, payload).SignedString([]byte(a.config.Secret))
}

func (a *Authenticator) verifyJWT(ctx context.Context, text string) (*httpapi.Identity, error) {
	var claims payload
	parser := jwt.NewParser(
		jwt.WithValidMethods([]string{"HS256", "RS256", "ES256", "EdDSA"}),
		jwt.WithExpirationRequired(), jwt.WithTimeFunc(a.config.Now), jwt.WithStrictDecoding(),
	)
	token, err := parser.ParseWithClaims(text, &claims, func(token *jwt.Token) (any, error) { return a.keyFor(ctx, token) })
	if err != nil {
		return nil, explain(err)
	}
	if token.Method != jwt.SigningMethodHS256 || a.keys == nil {
		if err := claims.checkParties(a.config.Issuer, a.config.Audience); err != nil {
			return nil, err
		}
	}
	return claims.identity()
}

// keyFor keeps the two kinds of key apart: a published key is never used as a shared secret.
func (a *Authenticator) keyFor(ctx context.Context, token *jwt.Token) (any, error) {
	switch shared := token.Method == jwt.SigningMethodHS256; {
	case shared && a.config.Secret != "":
		return []byte(a.config.Secret), nil
	case !shared && a.keys != nil:
		id, _ := token.Header["kid"].(string)
		return a.keys.find(ctx, id, token.Method.Alg())
	default:
		return nil, unauthorized(fmt.Sprintf("This server is not set up to verify %s tokens.", token.Method.Alg()))
	}
}

func explain(err error) error {
	if known, ok := errors.AsType[*cart.Error](err); ok {
		return known
	}
	switch {
	case errors.Is(err, jwt.ErrTokenExpired):
		return unauthorized("The bearer token has expired.")
	case errors.Is(err, jwt.ErrTokenRequiredClaimMissing):
		return unauthorized("The bearer token has no exp claim.")
	default:
		return errInvalid()
	}
}

func errInvalid() error { return unauthorized("The bearer token is not valid.") }

func unauthorized(message string) error {
	return &cart.Error{Code: cart.ErrUnauthorized, Message: message}
}

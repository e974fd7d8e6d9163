package auth_test

import (
	"crypto"
	"crypto/ecdsa"
	"crypto/ed25519"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/rsa"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/MicahParks/jwkset"
	"github.com/golang-jwt/jwt/v5"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/httpapi/auth"
)

// provider is a sign-in service on loopback that gives the answer it is told to.
type provider struct {
	*httptest.Server
	mu       sync.Mutex
	status   int
	body     string
	requests []*http.Request
}

func newProvider(t *testing.T) *provider {
	p := new(provider)
	p.Server = httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		p.mu.Lock()
		defer p.mu.Unlock()
		p.requests = append(p.requests, r)
		w.Header().Set("Location", "/elsewhere")
		w.WriteHeader(p.status)
		_, _ = io.WriteString(w, p.body)
	}))
	t.Cleanup(p.Close)
	return p
}

func (p *provider) answer(status int, body string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.status, p.body = status, body
}

func (p *provider) seen() []*http.Request {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.requests
}

// publish serves the keys' public halves, after a key of a type that nobody knows.
func (p *provider) publish(t *testing.T, keys ...signingKey) {
	published := []string{`{"kty":"future","kid":"odd"}`}
	for _, key := range keys {
		jwk, err := jwkset.NewJWKFromKey(key.private.Public(), jwkset.JWKOptions{Metadata: jwkset.JWKMetadataOptions{KID: key.id, USE: key.use}})
		require.NoError(t, err)
		raw, err := json.Marshal(jwk.Marshal())
		require.NoError(t, err)
		published = append(published, string(raw))
	}
	p.answer(http.StatusOK, `{"keys":[`+strings.Join(published, ",")+`]}`)
}

type signingKey struct {
	id      string
	method  jwt.SigningMethod
	private crypto.Signer
	use     jwkset.USE
}

func edKey(t *testing.T, id string) signingKey {
	_, private, err := ed25519.GenerateKey(nil)
	require.NoError(t, err)
	return signingKey{id: id, method: jwt.SigningMethodEdDSA, private: private}
}

func (k signingKey) token(t *testing.T) string {
	return sign(t, k.method, k.private, k.id, jwt.MapClaims{"sub": "c1"})
}

func TestJWKSVerifiesEachAlgorithm(t *testing.T) {
	rsaKey, err := rsa.GenerateKey(rand.Reader, 2048)
	require.NoError(t, err)
	ecKey, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	require.NoError(t, err)
	keys := []signingKey{{"r", jwt.SigningMethodRS256, rsaKey, jwkset.UseSig}, {"e", jwt.SigningMethodES256, ecKey, ""}, edKey(t, "d")}
	p := newProvider(t)
	p.publish(t, keys...)
	a, _ := newAuthenticator(t, auth.Config{JWKSURL: p.URL})

	for _, key := range keys {
		for _, key.id = range []string{key.id, ""} {
			got, err := withBearer(a, key.token(t))
			require.NoError(t, err, key.method.Alg())
			assert.Equal(t, "c1", got.CustomerID)
		}
	}
	assert.Len(t, p.seen(), 1)
}

func TestJWKSRefusals(t *testing.T) {
	key, forEncryption := edKey(t, "k"), edKey(t, "enc")
	forEncryption.use = jwkset.UseEnc
	p := newProvider(t)
	p.publish(t, key, forEncryption)
	a, _ := newAuthenticator(t, auth.Config{JWKSURL: p.URL, Issuer: "shop", Audience: "cart", Secret: secret})
	parties := func(iss string, aud ...string) jwt.MapClaims { return jwt.MapClaims{"iss": iss, "aud": aud} }

	_, err := withBearer(a, sign(t, key.method, key.private, "k", parties("shop", "blog", "cart")))
	require.NoError(t, err)
	_, err = withBearer(a, hs256(t, jwt.MapClaims{}))
	require.NoError(t, err, "the provider's issuer does not bind the shared secret")

	for name, token := range map[string]string{
		"other issuer":         sign(t, key.method, key.private, "k", parties("other", "cart")),
		"other audience":       sign(t, key.method, key.private, "k", parties("shop", "blog")),
		"no parties":           key.token(t),
		"other key":            sign(t, key.method, edKey(t, "k").private, "k", parties("shop", "cart")),
		"unknown key":          sign(t, key.method, key.private, "x", parties("shop", "cart")),
		"encryption key":       sign(t, key.method, forEncryption.private, "enc", parties("shop", "cart")),
		"public key as secret": sign(t, jwt.SigningMethodHS256, []byte(key.private.Public().(ed25519.PublicKey)), "k", parties("shop", "cart")),
	} {
		_, err := withBearer(a, token)
		assert.ErrorIs(t, err, cart.ErrUnauthorized, name)
	}
}

func TestJWKSFollowsRotation(t *testing.T) {
	old, next := edKey(t, "old"), edKey(t, "next")
	p := newProvider(t)
	p.publish(t, old)
	a, at := newAuthenticator(t, auth.Config{JWKSURL: p.URL})
	_, err := withBearer(a, old.token(t))
	require.NoError(t, err)

	p.publish(t, old, next)
	_, err = withBearer(a, next.token(t))
	require.NoError(t, err, "a new key works at once")

	p.publish(t, next)
	at.advance(5 * time.Minute)
	_, err = withBearer(a, old.token(t))
	assert.ErrorIs(t, err, cart.ErrUnauthorized, "a withdrawn key stops working")
}

func TestUnknownKeysDoNotFloodTheProvider(t *testing.T) {
	key := edKey(t, "k")
	p := newProvider(t)
	p.publish(t, key)
	a, _ := newAuthenticator(t, auth.Config{JWKSURL: p.URL})
	for i := range 50 {
		key.id = fmt.Sprint("unknown", i)
		_, err := withBearer(a, key.token(t))
		require.ErrorIs(t, err, cart.ErrUnauthorized)
	}
	assert.Len(t, p.seen(), 5)
}

func TestJWKSOutage(t *testing.T) {
	key := edKey(t, "k")
	p := newProvider(t)
	a, at := newAuthenticator(t, auth.Config{JWKSURL: p.URL + "/jwks?key=hunter2"})
	for status, body := range map[int]string{http.StatusBadGateway: "", http.StatusOK: "{}", http.StatusUnauthorized: ""} {
		p.answer(status, body)
		_, err := withBearer(a, key.token(t))
		require.ErrorIs(t, err, cart.ErrUnavailable, status)
	}

	p.publish(t, key)
	_, err := withBearer(a, key.token(t))
	require.NoError(t, err)

	p.Close()
	at.advance(time.Hour)
	_, err = withBearer(a, key.token(t))
	require.NoError(t, err, "known keys outlast an outage")
	_, err = withBearer(a, edKey(t, "new").token(t))
	require.ErrorIs(t, err, cart.ErrUnavailable)

	at.advance(6 * time.Minute)
	_, err = withBearer(a, key.token(t))
	require.ErrorIs(t, err, cart.ErrUnavailable)
	assert.NotErrorIs(t, err, cart.ErrUnauthorized)
	assert.NotContains(t, err.Error(), "hunter2")
}

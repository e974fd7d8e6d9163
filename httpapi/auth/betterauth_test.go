package auth_test

import (
	"net/http"
	"sync"
	"testing"
	"time"

	"github.com/golang-jwt/jwt/v5"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/httpapi"
	"github.com/cartwright/cartwright/httpapi/auth"
)

// session has the shape of Better Auth 1.7's answer, and ends 40 seconds after the clock's start.
const session = `{
	"session": {"id": "s1", "userId": "u1", "token": "abc", "expiresAt": "2026-03-01T12:00:40.000Z", "activeOrganizationId": "acme"},
	"user": {"id": "u1", "name": "Ada", "email": "ada@example.com", "image": null, "role": "user,admin", "banned": false, "priceList": "trade"}
}`

func TestBetterAuthSessionIsAskedForOnceAndCachedBriefly(t *testing.T) {
	p := newProvider(t)
	p.answer(http.StatusOK, session)
	a, at := newAuthenticator(t, auth.Config{BetterAuthURL: p.URL})
	want := &httpapi.Identity{CustomerID: "u1", Name: "Ada", PriceList: "trade", VendorID: "acme", Permissions: httpapi.AllPermissions()}

	var shoppers sync.WaitGroup
	for range 20 {
		shoppers.Go(func() {
			got, err := withBearer(a, "abc.c2ln%3D")
			assert.NoError(t, err)
			assert.Equal(t, want, got)
		})
	}
	shoppers.Wait()
	require.Len(t, p.seen(), 1)
	assert.Equal(t, "Bearer abc.c2ln%3D", p.seen()[0].Header.Get("Authorization"))

	p.answer(http.StatusOK, "null")
	_, err := withBearer(a, "another")
	require.ErrorIs(t, err, cart.ErrUnauthorized)
	at.advance(29 * time.Second)
	_, err = withBearer(a, "abc.c2ln%3D")
	require.NoError(t, err)
	at.advance(time.Second)
	for range 2 {
		_, err = withBearer(a, "abc.c2ln%3D")
		require.ErrorIs(t, err, cart.ErrUnauthorized, "the session was revoked")
	}
	assert.Len(t, p.seen(), 3, "a refusal is cached too")
}

func TestBetterAuthSessionIsNotCachedPastItsEnd(t *testing.T) {
	p := newProvider(t)
	p.answer(http.StatusOK, session)
	a, at := newAuthenticator(t, auth.Config{BetterAuthURL: p.URL, SessionCacheTTL: time.Hour})
	_, err := withBearer(a, "abc")
	require.NoError(t, err)
	at.advance(40 * time.Second)
	_, err = withBearer(a, "abc")
	assert.ErrorIs(t, err, cart.ErrUnauthorized)
}

func TestBetterAuthOutageIsUnavailableAndNotCached(t *testing.T) {
	for name, answer := range map[string]struct {
		status int
		body   string
	}{
		"failing":       {http.StatusInternalServerError, "null"},
		"rate limited":  {http.StatusTooManyRequests, ""},
		"wrong path":    {http.StatusNotFound, ""},
		"redirecting":   {http.StatusFound, ""},
		"a web page":    {http.StatusOK, "<html>"},
		"not a session": {http.StatusOK, `{"ok":true}`},
	} {
		t.Run(name, func(t *testing.T) {
			p := newProvider(t)
			p.answer(answer.status, answer.body)
			a, _ := newAuthenticator(t, auth.Config{BetterAuthURL: p.URL})
			_, err := withBearer(a, "hunter2")
			require.ErrorIs(t, err, cart.ErrUnavailable)
			assert.NotContains(t, err.Error(), "hunter2")
			assert.Len(t, p.seen(), 1)

			p.answer(http.StatusOK, session)
			_, err = withBearer(a, "hunter2")
			assert.NoError(t, err)
		})
	}
}

func TestBetterAuthURLForms(t *testing.T) {
	for path, want := range map[string]string{
		"": "/api/auth/get-session", "/": "/api/auth/get-session", "/api/auth/": "/api/auth/get-session",
		"/api/auth/get-session": "/api/auth/get-session", "/id": "/id/get-session",
	} {
		p := newProvider(t)
		p.answer(http.StatusUnauthorized, "")
		a, _ := newAuthenticator(t, auth.Config{BetterAuthURL: p.URL + path})
		_, err := withBearer(a, "abc")
		require.ErrorIs(t, err, cart.ErrUnauthorized)
		assert.Equal(t, want, p.seen()[0].URL.Path)
	}
}

func TestEachKindOfBearerGoesToItsOwnVerifier(t *testing.T) {
	key, keys, sessions := edKey(t, "k"), newProvider(t), newProvider(t)
	keys.publish(t, key)
	sessions.answer(http.StatusOK, session)
	a, _ := newAuthenticator(t, auth.Config{Secret: secret, JWKSURL: keys.URL, BetterAuthURL: sessions.URL})
	for token, want := range map[string]string{hs256(t, jwt.MapClaims{"sub": "h1"}): "h1", key.token(t): "c1", "abc": "u1"} {
		got, err := withBearer(a, token)
		require.NoError(t, err)
		assert.Equal(t, want, got.CustomerID)
	}
	assert.Len(t, sessions.seen(), 1)
	assert.Empty(t, keys.seen()[0].Header.Get("Authorization"))
}

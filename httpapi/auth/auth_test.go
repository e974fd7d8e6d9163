package auth_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/golang-jwt/jwt/v5"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/httpapi"
	"github.com/cartwright/cartwright/httpapi/auth"
)

const secret = "0123456789abcdef0123456789abcdef"

// clock starts at a fixed time and moves when told to.
type clock struct{ elapsed atomic.Int64 }

func (c *clock) Now() time.Time {
	return time.Date(2026, 3, 1, 12, 0, 0, 0, time.UTC).Add(time.Duration(c.elapsed.Load()))
}

func (c *clock) advance(d time.Duration) { c.elapsed.Add(int64(d)) }

func newAuthenticator(t *testing.T, config auth.Config) (*auth.Authenticator, *clock) {
	t.Helper()
	at := new(clock)
	config.Now = at.Now
	a, err := auth.New(config)
	require.NoError(t, err)
	return a, at
}

func withHeader(a *auth.Authenticator, header string) (*httpapi.Identity, error) {
	request := httptest.NewRequest(http.MethodGet, "/store/cart", nil)
	request.Header.Set("Authorization", header)
	return a.Authenticate(request)
}

func withBearer(a *auth.Authenticator, token string) (*httpapi.Identity, error) {
	return withHeader(a, "Bearer "+token)
}

// sign adds an expiry a day after the clock's start, unless the claims have their own.
func sign(t *testing.T, method jwt.SigningMethod, key any, keyID string, claims jwt.MapClaims) string {
	t.Helper()
	if exp, set := claims["exp"]; !set {
		claims["exp"] = new(clock).Now().Add(24 * time.Hour).Unix()
	} else if exp == nil {
		delete(claims, "exp")
	}
	token := jwt.NewWithClaims(method, claims)
	if keyID != "" {
		token.Header["kid"] = keyID
	}
	text, err := token.SignedString(key)
	require.NoError(t, err)
	return text
}

func hs256(t *testing.T, claims jwt.MapClaims) string {
	t.Helper()
	return sign(t, jwt.SigningMethodHS256, []byte(secret), "", claims)
}

func TestClaimsBecomeAnIdentity(t *testing.T) {
	all := httpapi.AllPermissions()
	tests := map[string]struct {
		claims jwt.MapClaims
		want   httpapi.Identity
	}{
		"customer": {
			jwt.MapClaims{"sub": "c1", "name": "Ada", "tenant": "eu", "priceList": "trade", "taxExempt": true},
			httpapi.Identity{CustomerID: "c1", Name: "Ada", Tenant: "eu", PriceList: "trade", TaxExempt: true},
		},
		"numbers as ids": {
			jwt.MapClaims{"sub": uint64(1<<63 + 1), "tenant": 2, "priceList": 3, "activeVendorId": 4},
			httpapi.Identity{CustomerID: "9223372036854775809", Tenant: "2", PriceList: "3", VendorID: "4"},
		},
		"nulls":            {jwt.MapClaims{"sub": "c1", "role": nil, "permissions": nil, "activeOrganizationId": nil}, httpapi.Identity{CustomerID: "c1"}},
		"admin":            {jwt.MapClaims{"role": "admin"}, httpapi.Identity{Permissions: all}},
		"among roles":      {jwt.MapClaims{"role": "user, superAdmin"}, httpapi.Identity{Permissions: all}},
		"array of roles":   {jwt.MapClaims{"role": []string{"user", "admin"}}, httpapi.Identity{Permissions: all}},
		"look-alike roles": {jwt.MapClaims{"role": "shop admin,administrator,Admin"}, httpapi.Identity{}},
		"permissions":      {jwt.MapClaims{"permissions": []string{"cart:view", "blog:edit"}}, httpapi.Identity{Permissions: all[:1]}},
		"as one string":    {jwt.MapClaims{"permissions": "cart:view,cart:manage"}, httpapi.Identity{Permissions: all[:2]}},
		"organization":     {jwt.MapClaims{"activeOrganizationId": "acme"}, httpapi.Identity{VendorID: "acme"}},
		"vendor wins":      {jwt.MapClaims{"activeOrganizationId": "org", "activeVendorId": "acme"}, httpapi.Identity{VendorID: "acme"}},
	}
	a, _ := newAuthenticator(t, auth.Config{Secret: secret})
	for name, test := range tests {
		t.Run(name, func(t *testing.T) {
			got, err := withHeader(a, "bearer  "+hs256(t, test.claims))
			require.NoError(t, err)
			assert.Equal(t, &test.want, got)
		})
	}
}

func TestBadCredentialsAreUnauthorized(t *testing.T) {
	a, at := newAuthenticator(t, auth.Config{Secret: secret})
	now := at.Now().Unix()
	tests := map[string]struct{ header, says string }{
		"no scheme":       {hs256(t, jwt.MapClaims{}), "must be"},
		"other scheme":    {"Basic dTpw", "must be"},
		"no token":        {"Bearer ", "must be"},
		"opaque":          {"Bearer abc", "not valid"},
		"not a JWT":       {"Bearer a.b.c", "not valid"},
		"too long":        {"Bearer " + hs256(t, jwt.MapClaims{"name": strings.Repeat("n", 16<<10)}), "not valid"},
		"other secret":    {"Bearer " + sign(t, jwt.SigningMethodHS256, []byte(secret+"x"), "", jwt.MapClaims{}), "not valid"},
		"other algorithm": {"Bearer " + sign(t, jwt.SigningMethodHS512, []byte(secret), "", jwt.MapClaims{}), "not valid"},
		"unsigned":        {"Bearer " + sign(t, jwt.SigningMethodNone, jwt.UnsafeAllowNoneSignatureType, "", jwt.MapClaims{}), "not valid"},
		"expires now":     {"Bearer " + hs256(t, jwt.MapClaims{"exp": now}), "expired"},
		"never expires":   {"Bearer " + hs256(t, jwt.MapClaims{"exp": nil}), "no exp"},
		"not yet valid":   {"Bearer " + hs256(t, jwt.MapClaims{"nbf": now + 60}), "not valid"},
		"a fraction":      {"Bearer " + hs256(t, jwt.MapClaims{"sub": 1.5}), "not valid"},
		"NUL in an id":    {"Bearer " + hs256(t, jwt.MapClaims{"sub": "a\x00"}), "not valid"},
		"invalid text":    {"Bearer " + hs256(t, jwt.MapClaims{"sub": "a\xff"}), "not valid"},
		"wrong type":      {"Bearer " + hs256(t, jwt.MapClaims{"taxExempt": "yes"}), "not valid"},
	}
	for name, test := range tests {
		t.Run(name, func(t *testing.T) {
			got, err := withHeader(a, test.header)
			require.ErrorIs(t, err, cart.ErrUnauthorized)
			assert.ErrorContains(t, err, test.says)
			assert.Nil(t, got)
		})
	}
}

func TestWithNothingConfiguredOnlyGuestsGetIn(t *testing.T) {
	a, _ := newAuthenticator(t, auth.Config{})
	guest, err := withHeader(a, "")
	require.NoError(t, err)
	assert.Nil(t, guest)

	_, err = withBearer(a, hs256(t, jwt.MapClaims{}))
	require.ErrorIs(t, err, cart.ErrUnauthorized)
	assert.ErrorContains(t, err, "not set up to verify HS256")
	_, err = a.Sign(auth.Claims{}, time.Hour)
	assert.ErrorIs(t, err, cart.ErrValidation)
}

func TestSignedTokenLastsItsTTL(t *testing.T) {
	a, at := newAuthenticator(t, auth.Config{Secret: secret, Issuer: "shop", Audience: "cart"})
	view := []httpapi.Permission{httpapi.PermissionCartView}
	token, err := a.Sign(auth.Claims{Subject: "c1", Name: "Ada", Tenant: "eu", PriceList: "trade", VendorID: "acme", TaxExempt: true, Permissions: view}, time.Hour)
	require.NoError(t, err)

	at.advance(time.Hour - time.Second)
	got, err := withBearer(a, token)
	require.NoError(t, err)
	assert.Equal(t, &httpapi.Identity{CustomerID: "c1", Name: "Ada", Tenant: "eu", PriceList: "trade", VendorID: "acme", TaxExempt: true, Permissions: view}, got)

	at.advance(time.Second)
	_, err = withBearer(a, token)
	assert.ErrorIs(t, err, cart.ErrUnauthorized)
	_, err = withBearer(a, hs256(t, jwt.MapClaims{"iss": "other", "aud": "cart"}))
	assert.ErrorContains(t, err, "another issuer")
}

func TestNewNamesTheBadField(t *testing.T) {
	for field, config := range map[string]auth.Config{
		"Secret":          {Secret: secret[1:]},
		"JWKSURL":         {JWKSURL: "auth.example/jwks"},
		"BetterAuthURL":   {BetterAuthURL: "ftp://auth.example"},
		"SessionCacheTTL": {SessionCacheTTL: -time.Second},
	} {
		_, err := auth.New(config)
		require.ErrorIs(t, err, cart.ErrValidation, field)
		assert.Equal(t, field, cart.AsError(err).Fields[0].Path)
	}
}

func Example() {
	authenticator, err := auth.New(auth.Config{Secret: "at least thirty-two bytes of secret"})
	if err != nil {
		panic(err)
	}
	token, _ := authenticator.Sign(auth.Claims{Subject: "ada", Role: "admin"}, time.Hour)

	// An httpapi handler that is given the authenticator does this for each request.
	request := httptest.NewRequest(http.MethodGet, "/admin/carts", nil)
	request.Header.Set("Authorization", "Bearer "+token)
	identity, _ := authenticator.Authenticate(request)
	fmt.Println(identity.CustomerID, identity.Can(httpapi.PermissionCartManage))
	// Output: ada true
}

package main_test

import (
	"net/http"
	"os"
	"strings"
	"testing"

	"github.com/golang-jwt/jwt/v5"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/cart"
)

func TestImportCountsAndExportRoundTrips(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, cartd install) {
		require.NoError(t, os.WriteFile(cartd.dir+"/shop.json", []byte(shopFile), 0o600))
		assert.Contains(t, cartd.succeed("", "import", "--dry-run", "shop.json"), "Dry run")
		assert.NotContains(t, cartd.succeed("", "export"), "mug")

		assert.Contains(t, cartd.succeed("", "import", "shop.json"), "2 new, 0 changed, 0 unchanged, 0 skipped")
		assert.Contains(t, cartd.succeed("id,stock\nmug,7\n", "import", "-"), "0 new, 1 changed, 0 unchanged")
		exported := cartd.succeed("", "export")
		assert.Contains(t, exported, `"stock": 7`)

		assert.Contains(t, cartd.fail("", "export", "--tenant", "copy"), "copy")
		cartd.succeed(exported, "import", "--tenant", "copy", "-")
		assert.Equal(t, exported, cartd.succeed("", "export", "--tenant", "copy"))
	})
}

func TestImportFlagsSettleASheet(t *testing.T) {
	t.Parallel()
	cartd := newInstall(t)
	const sheet = "sku\tname\tprice\n007\t\xa3yzka\t1,250\n" // \xa3 is Ł in Windows-1250
	assert.Contains(t, cartd.fail(sheet, "import", "--currency", "KWD", "-"), "--decimal")

	p := cartd.start(sheet, "import", "--currency", "KWD", "--decimal", "comma", "--encoding", "windows-1250", "-")
	require.Zero(t, p.wait(), &p.stderr)
	assert.Empty(t, p.stderr.String(), "progress is for a terminal only")
	exported := cartd.succeed("", "export")
	for _, want := range []string{`"currency": "KWD"`, `"id": "007"`, `"name": "Łyzka"`, `"price": 1250`} {
		assert.Contains(t, exported, want)
	}
}

func TestBadImportListsItsFaultsAndImportsNothing(t *testing.T) {
	t.Parallel()
	cartd := newInstall(t)
	assert.Contains(t, cartd.fail("", "import", "missing.csv"), "missing.csv")
	assert.NoFileExists(t, cartd.dir+"/cart.db")

	lines := strings.Split(cartd.fail("sku,price\nmug,12.00\npen,cheap\ncap,dear\n", "import", "-"), "\n")
	require.Len(t, lines, 4)
	assert.Contains(t, lines[0], "nothing was imported")
	assert.Regexp(t, `row 3.*price.*cheap`, lines[1])
	assert.Regexp(t, `row 4.*price.*dear`, lines[2])
	assert.NotContains(t, cartd.succeed("", "export"), "mug")
}

func TestJobRunsOnce(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, cartd install) {
		cartd = cartd.with("CART_JWT_SECRET=" + secret)
		cartd.succeed(shopFile, "import", "-")
		s, admin := cartd.serve("--revive-abandoned"), cartd.bearer("--role", "admin")
		idle, discarded, empty := s.add("mug", 1).cart(), s.add("pen", 1).cart(), s.call("GET /store/cart", "").cart()
		require.Equal(t, http.StatusNoContent, s.call("DELETE /admin/carts/"+discarded.CartID, "", admin).status)
		stored := func(view cart.View) reply { return s.call("GET /admin/carts/"+view.CartID, "", admin) }

		assert.Equal(t, "cart-abandon-sweep: 0 handled\n", cartd.succeed("", "job", "cart-abandon-sweep"))
		cartd = cartd.with("CART_ABANDON_AFTER_MINUTES=0.00002", "CART_PURGE_DISCARDED_AFTER_DAYS=2e-8", "CART_PURGE_EMPTY_AFTER_DAYS=2e-8")
		for job, gone := range map[string]cart.View{"cart-purge-discarded": discarded, "cart-purge-empty": empty} {
			assert.Equal(t, job+": 1 handled\n", cartd.succeed("", "job", job))
			assert.Equal(t, http.StatusNotFound, stored(gone).status)
		}
		assert.Equal(t, "cart-abandon-sweep: 1 handled\n", cartd.succeed("", "job", "cart-abandon-sweep"))
		assert.Equal(t, cart.StatusAbandoned, stored(idle).cart().Status)
		assert.Equal(t, idle.CartID, s.call("GET /store/cart", "", tokenOf(idle)).cart().CartID, "the cart is revived")

		assert.Contains(t, cartd.fail("", "job", "sweep"), "cart-analytics-hourly-rollup", "the refusal lists the jobs")
	})
}

func TestTokenCarriesItsFlags(t *testing.T) {
	t.Parallel()
	cartd := newInstall(t)
	assert.Contains(t, cartd.fail("", "token", "--sub", "ada"), "CART_JWT_SECRET")

	cartd = cartd.with("CART_JWT_SECRET="+secret, "CART_JWT_ISSUER=shop", "CART_JWT_AUDIENCE=cart")
	assert.Contains(t, cartd.fail("", "token", "--permissions", "cart:eat"), "cart:eat")
	text := cartd.succeed("", "token", "--sub", "ada", "--name", "Ada", "--role", "user", "--permissions", "cart:view",
		"--vendor", "acme", "--tenant", "eu", "--price-list", "trade", "--tax-exempt", "--ttl", "2m")
	claims := jwt.MapClaims{}
	_, err := jwt.ParseWithClaims(strings.TrimSpace(text), claims, func(*jwt.Token) (any, error) { return []byte(secret), nil })
	require.NoError(t, err)
	assert.Equal(t, jwt.MapClaims{
		"sub": "ada", "name": "Ada", "role": "user", "permissions": []any{"cart:view"}, "activeVendorId": "acme", "tenant": "eu",
		"priceList": "trade", "taxExempt": true, "iss": "shop", "aud": []any{"cart"}, "iat": claims["iat"], "exp": claims["iat"].(float64) + 120,
	}, claims)
	assert.NoFileExists(t, cartd.dir+"/cart.db")
}

func TestVersion(t *testing.T) {
	assert.Equal(t, "cartd (devel)\n", newInstall(t).succeed("", "version"))
}

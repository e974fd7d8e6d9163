package main_test

import (
	"net"
	"net/http"
	"os"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/cart"
)

func TestBadSettingStopsTheStartWithOneLineThatNamesIt(t *testing.T) {
	t.Parallel()
	taken, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	t.Cleanup(func() { _ = taken.Close() })
	nowhere := t.TempDir()

	for _, setting := range []string{
		"DATABASE_URL=mysql://u:hunter2@db/shop",
		"DATABASE_URL=postgres://u:hunter2@db:port/shop",
		"DATABASE_URL=password=hunter2 host=" + nowhere + "/a," + nowhere + "/b",
		"DATABASE_URL=sqlite:no/such/folder/cart.db",
		"CART_POOL_SIZE=0",
		"CART_LOG_LEVEL=loud",
		"CART_LOG_FORMAT=xml",
		"CART_ADDR=8080",
		"CART_ADDR=" + taken.Addr().String(),
		"CART_METRICS_ADDR=" + taken.Addr().String(),
		"CART_JWT_SECRET=hunter2",
		"CART_JWKS_URL=auth:hunter2",
		"CART_BETTER_AUTH_URL=ftp://u:hunter2@auth",
		"CART_RESERVATION_TTL=15",
		"CART_RESERVATION_TTL=0s",
		"CART_ABANDON_AFTER_MINUTES=0",
		"CART_ABANDON_AFTER_MINUTES=NaN",
		"CART_PURGE_DISCARDED_AFTER_DAYS=1e9",
		"CART_ABANDON_SWEEP_INTERVAL_MS=-1",
		"CART_PURGE_DISCARDED_CRON=weekly",
		"CART_ANALYTICS_RAW_RETENTION_MONTHS=1.5",
		"CART_ANALYTICS_RAW_RETENTION_MONTHS=100000",
		"CART_REVIVE_ABANDONED=maybe",
		"CART_RATE_LIMIT=-1",
		"CART_TRUSTED_PROXIES=10.0.0.0/8,proxy",
		"CART_CORS_ORIGINS=shop.example",
		"CART_MAX_LINES=many",
		"CART_MAX_IMPORT_BYTES=999999999",
		"CART_WEBHOOK_URL=ftp://u:hunter2@hooks",
		"CART_WEBHOOK_SECRET=hunter2",
		"CART_WEBHOOK_EVENTS=cart.converted,cart.exploded",
	} {
		name, _, _ := strings.Cut(setting, "=")
		t.Run(name, func(t *testing.T) {
			cartd := newInstall(t)
			if strings.HasPrefix(name, "CART_WEBHOOK") {
				cartd = cartd.with("CART_WEBHOOK_URL=http://"+taken.Addr().String(), "CART_WEBHOOK_SECRET="+webhookSecret)
			}
			message := cartd.with(setting).fail("")
			assert.Regexp(t, `^cartd: `+name+` \(--[a-z-]+\): .+\n$`, message)
			assert.NotContains(t, message, "hunter2")
		})
	}
}

func TestStrayArgumentIsQuotedWithoutItsPassword(t *testing.T) {
	for _, argument := range []string{"postgres://u:x@hunter2@db/shop", "host=db password=hunter2"} {
		message := newInstall(t).fail("", "migrate", argument)
		assert.Contains(t, message, "unexpected argument")
		assert.NotContains(t, message, "hunter2")
	}
}

func TestFlagBeatsVariableAndEmptyVariableIsUnset(t *testing.T) {
	cartd := newInstall(t).with("DATABASE_URL=sqlite:variable.db", "CART_POOL_SIZE=none", "CART_LOG_LEVEL=")
	cartd.succeed("", "--pool-size", "1", "migrate", "--database-url", "sqlite:flag.db")
	assert.FileExists(t, cartd.dir+"/flag.db")
	assert.NoFileExists(t, cartd.dir+"/variable.db")

	cartd.with("DATABASE_URL=", "CART_POOL_SIZE=").succeed("", "migrate")
	assert.FileExists(t, cartd.dir+"/cart.db")
}

func TestEverySettingIsDocumentedWithItsDefault(t *testing.T) {
	manual, err := os.ReadFile("../../docs/running.md")
	require.NoError(t, err)
	help := strings.Join(strings.Fields(newInstall(t).succeed("", "serve", "--help")), " ")

	settings := regexp.MustCompile(`--([a-z-]+)(?:="?([^"A-Z]+?)"? [A-Za-z]|[= ])(?:[^-]|-[^-])*?\[([A-Z_]+)\]`).FindAllStringSubmatch(help, -1)
	assert.Len(t, settings, len(regexp.MustCompile("(?m)^\\| `(CART|DATABASE)_").FindAll(manual, -1)))
	for _, setting := range settings {
		flag, value, variable := setting[1], setting[2], setting[3]
		assert.Equal(t, strings.ToUpper(strings.ReplaceAll(flag, "-", "_")), strings.TrimPrefix(variable, "CART_"))
		row := "\n| `" + variable + "` |"
		if value != "" {
			row += " `" + value + "` |"
		}
		assert.True(t, strings.Contains(string(manual), row), "docs/running.md lacks %q", row)
	}
}

func TestSettingsReachTheirParts(t *testing.T) {
	t.Parallel()
	cartd := newInstall(t).with(
		"CART_JWT_SECRET="+secret, "CART_RESERVATION_TTL=3h", "CART_CHECKOUT_REQUIRES_LOGIN=true",
		"CART_CORS_ORIGINS=https://a.example, https://b.example", "CART_MAX_LINES=1", "CART_MAX_LINE_QUANTITY=9",
		"CART_MAX_BATCH_OPERATIONS=2", "CART_MAX_OPTIONS_BYTES=33", "CART_MAX_OPTIONS_DEPTH=3", "CART_MAX_NOTES_LENGTH=4",
		"CART_MAX_BODY_BYTES=500", "CART_MAX_IMPORT_BYTES=20", "CART_MAX_ANALYTICS_BUCKETS=5",
	)
	cartd.succeed(shopFile, "import", "-")
	s, ada := cartd.serve(), cartd.bearer("--sub", "ada", "--role", "admin")

	guest := s.add("mug", 1, "Origin: https://b.example")
	assert.Equal(t, "https://b.example", guest.header.Get("Access-Control-Allow-Origin"))
	assert.Equal(t, http.StatusUnauthorized, s.call("POST /store/cart/prepare-checkout", "", tokenOf(guest.cart())).status)
	checkout := data[cart.Checkout](s.call("POST /store/cart/prepare-checkout", "", tokenOf(guest.cart()), ada))
	assert.WithinDuration(t, checkout.CreatedAt.Add(3*time.Hour), checkout.ReservationExpiresAt, patience)

	for limit, refusal := range map[string]reply{
		"1":   s.add("pen", 1, ada),
		"9":   s.add("mug", 10),
		"2":   s.call("POST /store/cart/batch", `{"operations": [`+strings.Repeat(`{"op": "add", "variantId": "mug"},`, 2)+`{"op": "add", "variantId": "mug"}]}`),
		"33":  s.call("POST /store/cart/lines", `{"variantId": "mug", "options": {"text": "`+strings.Repeat("x", 40)+`"}}`),
		"3":   s.call("POST /store/cart/lines", `{"variantId": "mug", "options": {"a": [[[[1]]]]}}`),
		"4":   s.call("PATCH /store/cart", `{"notes": "hello"}`),
		"500": s.call("PATCH /store/cart", strings.Repeat(" ", 501)),
		"20":  s.call("POST /admin/shop/import", shopFile, ada),
		"5":   s.call("GET /admin/cart-analytics/funnel", "", ada),
	} {
		assert.Regexp(t, `"message":"[^"]*\b`+limit+`\b`, refusal.body)
	}
}

func TestRateLimitsFollowTheClientBehindATrustedProxy(t *testing.T) {
	t.Parallel()
	cartd := newInstall(t).with("CART_TRUSTED_PROXIES=10.0.0.0/8 127.0.0.1", "CART_COUPON_GUESS_LIMIT=1")
	statuses := func(s server, line, body, client string) (seen []int) {
		for range 3 {
			seen = append(seen, s.call(line, body, "X-Forwarded-For: "+client).status)
		}
		return seen
	}
	limited := cartd.with("CART_RATE_LIMIT=2").serve()
	assert.Equal(t, []int{200, 200, 429}, statuses(limited, "GET /store/cart", "", "192.0.2.1"))
	assert.Equal(t, []int{409, 429, 429}, statuses(limited, "POST /store/cart/coupons", `{"code": "X"}`, "192.0.2.2"))

	unlimited := cartd.with("CART_RATE_LIMIT=0").serve()
	assert.Equal(t, []int{409, 409, 409}, statuses(unlimited, "POST /store/cart/coupons", `{"code": "X"}`, "192.0.2.2"))
}

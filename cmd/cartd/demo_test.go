package main_test

import (
	"net/http"
	"os/exec"
	"regexp"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/pricing"
)

// awaitTour returns the demo's output once it is complete.
func (s server) awaitTour() string {
	require.Eventually(s.t, func() bool { return strings.Contains(s.stdout.String(), "Ctrl-C") }, patience, glance)
	return s.stdout.String()
}

// walkTour runs each printed curl line in a shell of its own, and returns the last one's cart.
func (s server) walkTour() (last cart.View) {
	if _, err := exec.LookPath("curl"); err != nil {
		s.t.Skip("curl is not installed")
	}
	for _, line := range regexp.MustCompile(`(?m)^curl .*`).FindAllString(s.awaitTour(), -1) {
		body, err := exec.CommandContext(s.t.Context(), "sh", "-c", line).Output()
		require.NoError(s.t, err, line)
		require.NotContains(s.t, string(body), "errorCode", line)
		last = reply{t: s.t, status: http.StatusOK, body: string(body)}.cart()
	}
	return last
}

func TestDemoTourEndsInAnOrderOnEveryStart(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, cartd install) {
		// The mugs are 4800 and the coffee 3200, each less 10%, with 795 and 495 for shipping. The pottery's
		// 6.25% of 4320 and of 795 are 270 and 50; the roastery's 2.25% of 2880 is 65.
		want := pricing.Totals{Subtotal: 8000, Discount: 800, Shipping: 1290, Tax: 385, Total: 8875}
		for _, args := range [][]string{{"--demo"}, {"serve", "--demo", "--checkout-requires-login"}} {
			s := cartd.serve(args...)
			order := s.walkTour()
			assert.Equal(t, cart.StatusConverted, order.Status)
			assert.Equal(t, want, order.Totals)
			assert.Equal(t, []string{"coaster", "postcards"}, giftsOf(order))
			require.Zero(t, s.end(syscall.SIGTERM))
		}
		assert.Contains(t, cartd.succeed("", "export"), `"stock": 1996`, "the second start kept the first one's sale")
	})
}

func giftsOf(view cart.View) (variantIDs []string) {
	for _, line := range view.Lines() {
		if line.Type == cart.LineGift {
			variantIDs = append(variantIDs, line.VariantID)
		}
	}
	return variantIDs
}

func TestDemoSecretIsNewEachTimeUnlessSet(t *testing.T) {
	t.Parallel()
	cartd := newInstall(t)
	printed := regexp.MustCompile(`authorization: Bearer [\w.-]+`).FindString(cartd.serve("--demo").awaitTour())
	require.NotEmpty(t, printed)
	assert.Equal(t, http.StatusUnauthorized, cartd.serve("--demo").call("GET /admin/carts", "", printed).status)
	assert.Equal(t, http.StatusUnauthorized, cartd.serve().call("GET /admin/carts", "", printed).status)

	cartd = cartd.with("CART_JWT_SECRET=" + secret)
	assert.Equal(t, http.StatusOK, cartd.serve("--demo").call("GET /admin/carts", "", cartd.bearer("--role", "admin")).status)
}

func TestDemoRefusesARealShop(t *testing.T) {
	for name, args := range map[string][]string{"default tenant": {"import", "-"}, "another tenant": {"import", "--tenant", "eu", "-"}} {
		t.Run(name, func(t *testing.T) {
			onEachDatabase(t, func(t *testing.T, cartd install) {
				cartd.succeed(shopFile, args...)
				before := cartd.succeed("", "export")
				assert.Contains(t, cartd.fail("", "--demo"), "holds another shop")
				assert.Equal(t, before, cartd.succeed("", "export"))
			})
		})
	}
}

func TestDemoDatabaseBecomesARealShopByImport(t *testing.T) {
	t.Parallel()
	cartd := newInstall(t)
	cartd.serve("--demo").end(syscall.SIGTERM)
	assert.Contains(t, cartd.succeed(shopFile, "import", "-"), "also holds the demo's")
	assert.Contains(t, cartd.fail("", "--demo"), "holds another shop")
}

func TestDemoRunsOnLoopbackOnly(t *testing.T) {
	t.Parallel()
	cartd := newInstall(t)
	for _, setting := range []string{"CART_ADDR=:0", "CART_ADDR=0.0.0.0:0", "CART_METRICS_ADDR=[::]:0"} {
		name, _, _ := strings.Cut(setting, "=")
		assert.Regexp(t, name+".*loopback", cartd.with(setting).fail("", "--demo"))
	}
	assert.NoFileExists(t, cartd.dir+"/cart.db")
}

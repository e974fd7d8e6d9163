package console_test

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"flag"
	"fmt"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var screenshots = flag.String("screenshots", "", "the folder in which TestScreenshots puts its pictures")

// buildCartd builds the server once, and returns its path.
var buildCartd func() (string, error)

func TestMain(m *testing.M) {
	dir, err := os.MkdirTemp("", "console")
	if err != nil {
		panic(err)
	}
	defer func() { _ = os.RemoveAll(dir) }()
	buildCartd = sync.OnceValues(func() (string, error) {
		binary := filepath.Join(dir, "cartd")
		if output, err := exec.Command("go", "build", "-buildvcs=false", "-o", binary, "../../cmd/cartd").CombinedOutput(); err != nil {
			return "", fmt.Errorf("%w: %s", err, output)
		}
		return binary, nil
	})
	m.Run()
}

// demo is a running "cartd --demo", and the links that it printed.
type demo struct {
	t                                 *testing.T
	guest, customer, operator, vendor string
}

// startDemo fails the test, at its end, if the server logged a bearer.
func startDemo(t *testing.T) demo {
	t.Helper()
	findChromium(t)
	binary, err := buildCartd()
	require.NoError(t, err)
	ctx, kill := context.WithCancel(context.Background())
	var log bytes.Buffer
	server := exec.CommandContext(ctx, binary, "--demo", "--addr", "127.0.0.1:0", "--log-level", "debug")
	server.Dir, server.Env, server.Stderr = t.TempDir(), []string{}, &log
	stdout, err := server.StdoutPipe()
	require.NoError(t, err)
	require.NoError(t, server.Start())
	t.Cleanup(func() {
		kill()
		_ = server.Wait() // it was killed
		assert.Contains(t, log.String(), "/admin/cart")
		assert.NotContains(t, log.String(), "eyJ")
	})

	var printed string
	for lines := bufio.NewScanner(stdout); !strings.Contains(printed, "Ctrl-C") && lines.Scan(); {
		printed += lines.Text() + "\n"
	}
	require.Contains(t, printed, "history are made up")
	links := regexp.MustCompile(`(?m)^http://.*`).FindAllString(printed, -1)
	require.Len(t, links, 4)
	return demo{t, links[0], links[1], links[2], links[3]}
}

// call sends a request to the API with a link's bearer.
func (d demo) call(link, method, route string, body any) {
	d.t.Helper()
	_, bearer, _ := strings.Cut(link, "#bearer=")
	content, err := json.Marshal(body)
	require.NoError(d.t, err)
	request, err := http.NewRequestWithContext(d.t.Context(), method, strings.TrimSuffix(d.guest, "/shop/")+route, bytes.NewReader(content))
	require.NoError(d.t, err)
	request.Header.Set("Authorization", "Bearer "+bearer)
	reply, err := http.DefaultClient.Do(request)
	require.NoError(d.t, err)
	defer reply.Body.Close()
	require.Less(d.t, reply.StatusCode, 300, route)
}

// addPair adds two of a product, and leaves the drawer open.
func (b *browser) addPair(name, sum string) {
	b.t.Helper()
	b.press("Add " + name)
	b.press("One more " + name)
	b.see("dialog .lines", sum)
}

func TestShopFromAnEmptyCartToAnOrderInTheConsole(t *testing.T) {
	d, b := startDemo(t), newBrowser(t)
	b.open(d.guest)
	b.press("Cart")
	b.see("dialog", "Your cart is empty")
	b.escape()

	b.addPair("Stoneware Mug, Oatmeal", "$48.00")
	b.escape()
	b.addPair("House Blend, 12 oz", "$32.00")
	assert.Equal(t, "Second Firing Pottery Low Tide Roastery", b.text("dialog section:has(.lines) h3"))
	b.see(".coupons", "SHIPFREE Free shipping, once per customer Sign in to use it")
	b.submit("Coupon code", "save15")
	b.see("[role=alert]", "Coupon SAVE15 needs a larger order.")
	b.press("Sign in")
	b.see("dialog", "Sign in and merge")
	assert.Empty(t, b.text("[role=alert]"), "a refusal stays in the panel that it came from")
	b.escape()
	b.press("Cart 5")
	b.submit("Coupon code", "welcome10")
	b.see(".totals", "WELCOME10 −$8.00")

	b.open(d.guest) // A guest's cart outlasts the page.
	b.press("Sign in")
	b.press("Sign in and merge")
	b.see("[aria-label='Wide Margin Press']", "Tasting Journal")
	b.press("Pick Letterpress Postcards, 6")
	b.see("[aria-label='Wide Margin Press']", "Letterpress Postcards, 6 1 free")
	b.press("Check out")
	b.press("Place order")
	b.see(".thanks", "is placed")
	// The mugs' 4800, the coffee's 3200 and the journal's 1400 lose 10% each, and ship for 795, 495 and 350. Tax is
	// 6.25% of 4320, 795, 1260 and 350, and 2.25% of 2880: 270 + 50 + 79 + 22 + 65.
	assert.Equal(t, "Items $94.00 WELCOME10 −$9.40 Shipping $16.40 Tax $4.86 Total $105.86", b.text(".totals"))
	orderID := regexp.MustCompile(`SM-\w+`).FindString(b.text(".thanks"))
	assertStaysOnItsHost(b)

	b.open(d.operator)
	b.await(`settled() && document.querySelector(".chart canvas")`)
	assert.NotContains(t, read[string](b, `location.href`), "bearer")
	b.follow("#/carts?customerId=demo-shopper&status=converted")
	b.see(".pager", "1–1 of 1")
	b.pressFirst("tbody a")
	b.see(".timeline", "Placed order "+orderID)
	assert.Equal(t, "$105.86", b.text(".total"))
	assert.Contains(t, b.text(".receipt"), "WELCOME10 Coupon −$9.40 Second Firing Pottery −$4.80 Wide Margin Press −$1.40 Low Tide Roastery −$3.20")
	assert.Regexp(t, "Merged .* Picked Letterpress Postcards, 6 as a gift", b.text(".timeline"))
	assertStaysOnItsHost(b)

	b.open(d.vendor)
	b.see("main", "Carts that hold your products")
	b.open(d.guest + "#bearer=lapsed")
	b.see("dialog", "Your session has expired")
}

func assertStaysOnItsHost(b *browser) {
	b.t.Helper()
	hosts := read[[]string](b, `[...new Set(performance.getEntriesByType("resource").map((entry) => new URL(entry.name).host))]`)
	assert.Equal(b.t, []string{read[string](b, `location.host`)}, hosts)
}

// TestMarkupShowsAsTextOnAPhone also checks that no page is wider than the screen.
func TestMarkupShowsAsTextOnAPhone(t *testing.T) {
	const markup = `<img src=x onerror=document.title=1>`
	d, b := startDemo(t), newBrowser(t)
	d.call(d.operator, http.MethodPost, "/admin/shop/import", json.RawMessage(strings.ReplaceAll(`{
		"vendors": [{"id": "demo-press", "name": "vendor @"}],
		"variants": [{"id": "journal", "name": "product @", "image": "javascript:document.title=1"},
			{"id": "postcards", "image": "data:image/svg+xml,<svg xmlns='http://www.w3.org/2000/svg'/>"}],
		"discounts": [{"id": "welcome", "code": "@", "name": "coupon @"}],
		"giftRules": [{"id": "pick-a-gift", "name": "rule @", "minSubtotal": 100}]}`, "@", markup)))
	d.call(d.customer, http.MethodPost, "/store/cart/lines", map[string]any{"variantId": "journal", "options": map[string]string{"option " + markup: markup}})
	d.call(d.customer, http.MethodPatch, "/store/cart", map[string]string{"notes": "note " + markup})
	code := strings.ToUpper(markup)

	shows := func(texts ...string) {
		t.Helper()
		for _, text := range texts {
			b.assertFits(text)
		}
		assert.Empty(t, read[[]string](b, `[...document.images].map((image) => image.src).filter((url) => !/^http:.*\.svg$/.test(url))`))
		assert.NotEqual(t, "1", read[string](b, `document.title`))
	}
	b.resize(390, 844)
	b.open(d.customer)
	b.press("Add product " + markup)
	b.press("Apply " + code)
	shows("vendor "+markup, "product "+markup, "coupon "+markup, "rule "+markup, "option "+markup+": "+markup, code+" Applied")

	b.open(d.operator)
	shows("Most removed", code)
	b.follow("#/carts?customerId=demo-shopper")
	shows("1–1 of 1")
	b.pressFirst("tbody a")
	shows("vendor "+markup, "product "+markup, "note "+markup, "option "+markup, "rule "+markup, "Applied coupon "+code)
	for tab, text := range map[string]string{"variants": "product " + markup, "coupons": code, "gifts": "rule " + markup, "import": "Choose a file"} {
		b.follow("#/shop/" + tab)
		b.see(".segments [aria-current]", strings.ToUpper(tab[:1])+tab[1:4])
		shows(text)
	}
}

// TestScreenshots reaches the two states that the docs picture. With -screenshots, it keeps the pictures.
func TestScreenshots(t *testing.T) {
	folder := cmp.Or(*screenshots, t.TempDir())
	d, b := startDemo(t), newBrowser(t)
	shoot := func(name string) {
		b.await(`settled() && document.fonts.status === "loaded" && [...document.images].every((image) => (image.loading = "eager", image.complete))`)
		read[bool](b, `(document.activeElement.blur(), scrollTo(0, 0), document.documentElement.style.scrollbarWidth = "none", true)`)
		picture, err := chromedp.Run(b.ctx, chromedp.CaptureScreenshot())
		require.NoError(t, err)
		require.NoError(t, os.WriteFile(filepath.Join(folder, name), picture, 0o644))
	}
	b.resize(1280, 920)
	b.open(d.operator)
	b.see("main", "Most removed")
	shoot("console.png")

	b.resize(1280, 800)
	b.open(d.guest)
	b.addPair("Stoneware Mug, Oatmeal", "$48.00")
	b.escape()
	b.addPair("House Blend, 12 oz", "$32.00")
	b.press("Apply WELCOME10")
	b.see(".totals", "WELCOME10")
	read[int](b, `document.querySelector(".scroll").scrollTop = 0`)
	shoot("shop.png")
}

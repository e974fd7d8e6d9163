package console_test

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const (
	// patience bounds every wait. No test needs nearly as long.
	patience = 90 * time.Second
	glance   = 20 * time.Millisecond
	// lastWords ends the page's messages, so that none before it can be missed.
	lastWords = "the test is over"
)

// pageHelpers are in scope for every script. A control is found by the name that a screen reader would give it,
// and only in the open dialog if there is one.
const pageHelpers = `
	const tidy = (text) => text.replace(/\s+/g, " ").trim();
	const textOf = (selector) => tidy([...document.querySelectorAll(selector)].map((e) => e.innerText).join(" "));
	const settled = () => document.readyState === "complete" && !document.querySelector("[aria-busy=true]");
	const ownText = (e) => e && [...e.childNodes].map((node) => node.nodeValue ?? "").join("");
	const nameOf = (e) => tidy(e.getAttribute("aria-label") ?? ownText(e.labels?.[0]) ?? e.innerText);
	const control = (name) => settled() && [...(document.querySelector("dialog[open]") ?? document).querySelectorAll("a, button, input, select, summary")]
		.find((e) => nameOf(e) === name && !e.disabled && e.checkVisibility());
	const focus = (e) => Boolean(e) && (e.focus(), e.select?.(), document.activeElement === e);`

// browser is a Chromium of one test's own. It is driven by keyboard alone, which shows that the pages can be,
// and which no shift in the layout can make miss.
type browser struct {
	t   *testing.T
	ctx context.Context
}

func findChromium(t *testing.T) string {
	t.Helper()
	for _, name := range []string{"chromium", "chromium-browser", "google-chrome"} {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	t.Skip("the browser tests need chromium, chromium-browser or google-chrome on PATH")
	return ""
}

// newBrowser fails the test, at its end, for any script or policy error.
func newBrowser(t *testing.T) *browser {
	t.Helper()
	options := slices.Concat(chromedp.DefaultExecAllocatorOptions[:], []chromedp.ExecAllocatorOption{
		chromedp.ExecPath(findChromium(t)), chromedp.StartTimeout(patience), chromedp.DisableGPU,
		chromedp.Flag("no-sandbox", os.Geteuid() == 0), chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true),
	})
	ctx, stopAllocator := chromedp.NewExecAllocator(context.Background(), options...)
	t.Cleanup(stopAllocator)
	ctx, stop := chromedp.NewContext(ctx)
	t.Cleanup(stop)
	require.NoError(t, chromedp.Do(ctx))

	b := &browser{t, ctx}
	b.watchMessages()
	b.resize(1280, 800)
	_, err := chromedp.Call(ctx, emulation.SetLocaleOverride, emulation.SetLocaleOverrideParams{Locale: "en_US"})
	require.NoError(t, err)
	_, err = chromedp.Call(ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{Features: []*emulation.MediaFeature{
		{Name: "prefers-reduced-motion", Value: "reduce"}, {Name: "prefers-color-scheme", Value: "light"},
	}})
	require.NoError(t, err)
	return b
}

func (b *browser) watchMessages() {
	messages, found := chromedp.Console(b.ctx), make(chan []string, 1)
	go func() {
		var problems []string
		for message, err := range messages {
			if err != nil || message.Text == lastWords {
				break
			}
			refusal := message.Source == "network" && strings.Contains(message.Text, "the server responded with a status")
			if !refusal && (message.IsException() || message.Type == chromedp.ConsoleError) {
				problems = append(problems, message.String())
			}
		}
		found <- problems
	}()
	b.t.Cleanup(func() {
		read[bool](b, `(console.log(%s), true)`, lastWords)
		assert.Empty(b.t, <-found, "script or policy errors")
	})
}

func (b *browser) do(steps ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	ctx, cancel := context.WithTimeout(b.ctx, patience)
	defer cancel()
	require.NoError(b.t, chromedp.Do(ctx, steps...))
}

// evaluate puts the arguments into the expression as JSON.
func evaluate[T any](b *browser, expression string, args ...any) (T, error) {
	quoted := make([]any, len(args))
	for i, arg := range args {
		text, err := json.Marshal(arg)
		require.NoError(b.t, err)
		quoted[i] = text
	}
	ctx, cancel := context.WithTimeout(b.ctx, patience)
	defer cancel()
	return chromedp.Run(ctx, chromedp.Evaluate[T]("{"+pageHelpers+fmt.Sprintf(expression, quoted...)+"}"))
}

func read[T any](b *browser, expression string, args ...any) T {
	b.t.Helper()
	value, err := evaluate[T](b, expression, args...)
	require.NoError(b.t, err)
	return value
}

// await waits until a condition holds. An error only means not yet, since the page may be loading.
func (b *browser) await(condition string, args ...any) {
	b.t.Helper()
	ticker := time.NewTicker(glance)
	defer ticker.Stop()
	for deadline := time.Now().Add(patience); ; <-ticker.C {
		holds, err := evaluate[bool](b, "Boolean("+condition+")", args...)
		if holds {
			return
		}
		if time.Now().After(deadline) {
			b.t.Fatalf("never true: %s with %q (%v)\nthe page says: %s", condition, args, err, b.text("body"))
		}
	}
}

func (b *browser) resize(width, height int64) { b.do(chromedp.EmulateViewport(width, height)) }

// open loads a URL afresh, even if only its fragment is new.
func (b *browser) open(url string) { b.do(chromedp.Navigate("about:blank"), chromedp.Navigate(url)) }

// follow changes the fragment, as a link or the address bar would.
func (b *browser) follow(fragment string) { read[string](b, `location.hash = %s`, fragment) }

func (b *browser) text(selector string) string { return read[string](b, `textOf(%s)`, selector) }

// see waits until the page has settled with the text in the elements.
func (b *browser) see(selector, text string) {
	b.t.Helper()
	b.await(`settled() && textOf(%s).includes(%s)`, selector, text)
}

func (b *browser) press(name string) {
	b.t.Helper()
	b.await(`focus(control(%s))`, name)
	b.do(chromedp.KeyEvent(kb.Enter))
}

// pressFirst presses an element whose name the test cannot know.
func (b *browser) pressFirst(selector string) {
	b.t.Helper()
	b.await(`settled() && focus(document.querySelector(%s))`, selector)
	b.do(chromedp.KeyEvent(kb.Enter))
}

func (b *browser) escape() {
	b.t.Helper()
	b.do(chromedp.KeyEvent(kb.Escape))
	b.await(`!document.querySelector("dialog")`)
}

func (b *browser) fill(name, text string) {
	b.t.Helper()
	b.await(`focus(control(%s))`, name)
	_, err := chromedp.Call(b.ctx, input.InsertText, input.InsertTextParams{Text: text})
	require.NoError(b.t, err)
}

func (b *browser) submit(name, text string) {
	b.t.Helper()
	b.fill(name, text)
	b.do(chromedp.KeyEvent(kb.Enter))
}

// choose picks from a menu, whose open list is the operating system's and takes no keys from a test.
func (b *browser) choose(name, value string) {
	b.t.Helper()
	b.await(`[control(%s)].some((menu) => menu?.options && (menu.value = %s, menu.dispatchEvent(new Event("change", {bubbles: true}))))`, name, value)
}

// assertFits checks that a page, once it shows the text, needs no sideways scrolling.
func (b *browser) assertFits(text string) {
	b.t.Helper()
	b.see("body", text)
	assert.Zero(b.t, read[int](b, `document.documentElement.scrollWidth - document.documentElement.clientWidth`), "too wide: %s", text)
}

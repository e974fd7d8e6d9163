// Package console serves the pages with which operators and vendors see carts, analytics and the shop. They are
// embedded in the binary, work under any prefix, and call only the public HTTP API, with the visitor's bearer.
//
// Start with [New], and put it beside the API with [github.com/cartwright/cartwright/httpapi.Mount].
package console

import (
	"cmp"
	"net/http"
	"net/url"
	"strings"

	"github.com/cartwright/cartwright/cart"
)

// Config says how the pages reach the API.
type Config struct {
	// APIPath is the API's prefix as a browser sees it on the pages' own host, such as "/api" or "/". Empty is the
	// folder above the pages: a console at /cart/console/ then calls /cart/admin/carts.
	APIPath string
}

// New returns the console as a handler whose page is at the root. It serves only static files, so it needs no
// authentication of its own. An error is a [*cart.Error] that names the field of the config.
func New(config Config) (http.Handler, error) { return newSite("console", config) }

// NewDemoShop returns a storefront to try and to copy, in the way that [New] returns the console. For what is no
// cart's business, its page calls three routes that the host serves below the same prefix: GET backend/products,
// POST backend/sign-in and POST backend/orders. docs/console.md describes them.
func NewDemoShop(config Config) (http.Handler, error) { return newSite("shop", config) }

// apiBase returns the URL, relative to the page, against which the scripts resolve a route.
func (c Config) apiBase() (string, error) {
	if c.APIPath != "" && !isPath(c.APIPath) {
		return "", cart.Invalid("APIPath", `must be a path on the same host, such as "/api", not %q`, c.APIPath)
	}
	return strings.TrimSuffix(cmp.Or(c.APIPath, ".."), "/") + "/", nil
}

// isPath refuses whatever a browser could read as another host, to which the page would then send its bearer.
func isPath(text string) bool {
	_, err := url.Parse(text)
	return err == nil && strings.HasPrefix(text, "/") && !strings.HasPrefix(text, "//") && !strings.ContainsAny(text, `\?#`)
}

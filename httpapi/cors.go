package httpapi

import (
	"net/http"
	"net/url"
	"strings"

	"github.com/rs/cors"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/httpapi/internal/edge"
)

// checkOrigins refuses what no browser would ever send as its origin, such as a trailing slash.
func checkOrigins(origins []string) error {
	for _, origin := range origins {
		parsed, err := url.Parse(strings.Replace(origin, "*", "0", 1))
		plain := err == nil && parsed.Host != "" && strings.Count(origin, "*") <= 1 &&
			strings.EqualFold(parsed.Scheme+"://"+parsed.Host, parsed.String())
		if origin != "*" && !plain {
			return cart.Invalid("CORSOrigins", "must each be * or a scheme and host with no path, such as https://shop.example, not %q", origin)
		}
	}
	return nil
}

// withCORS never allows cookies across origins, so allowing any header gives a page nothing that it did not
// already hold.
func withCORS(handler http.Handler, origins []string) http.Handler {
	if len(origins) == 0 { // which cors would take to mean all
		return handler
	}
	const preflightSeconds = 2 * 60 * 60 // the most that Chromium keeps one
	return cors.New(cors.Options{
		AllowedOrigins: origins,
		AllowedMethods: edge.Methods(),
		AllowedHeaders: []string{"*"},
		ExposedHeaders: []string{edge.HeaderCartToken, edge.HeaderRequestID, "Retry-After"},
		MaxAge:         preflightSeconds,
	}).Handler(handler)
}

package httpapi

import (
	"net/http"
	"strings"
)

// Mount gives h the requests below prefix, such as "/api", with the prefix removed, and rest all others.
//
// Any router that leaves paths as they came will do instead. [http.ServeMux] does not: it redirects
// DELETE /store/cart/coupons/.. to DELETE /store/cart, which clears the cart. Pass the mux as rest.
func Mount(prefix string, h, rest http.Handler) http.Handler {
	prefix = strings.TrimSuffix(prefix, "/")
	below, stripped := prefix+"/", http.StripPrefix(prefix, h)
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if strings.HasPrefix(r.URL.Path, below) {
			stripped.ServeHTTP(w, r)
			return
		}
		rest.ServeHTTP(w, r)
	})
}

// Package httpapi serves a [cart.Service] as a JSON API: the storefront, the back office for operators and
// vendors, and the shop's data. It decodes, calls and encodes, and holds no business rule.
//
// Start with [New], which returns an [net/http.Handler] that mounts under any prefix, and give it an
// [Authenticator] that knows your users. The handler describes its own routes at /openapi.json.
package httpapi

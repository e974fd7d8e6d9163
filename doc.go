// Package cartwright is the root of a shopping cart that a Go shop imports instead of writing one. It holds
// no code; start with package [github.com/cartwright/cartwright/cart].
//
//   - cart is the service, and the ports through which it reaches a shop's products, stock and rules.
//   - storage keeps carts in PostgreSQL or SQLite, and joins a host's transaction.
//   - ports has ready-made ports over imported shop data.
//   - httpapi serves it all as an http.Handler.
//   - pricing and giftrec are the arithmetic, as pure functions.
//   - cmd/cartd is the server, for teams that write no Go.
package cartwright

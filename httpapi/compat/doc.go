// Package compat is the home of the dialects: other cart APIs, served over the same carts as the native one, so
// that their clients work unchanged. Each of the packages nextgate, cartservice and ecommercen has a New, whose
// result goes in the Dialects of an httpapi.Config. Start with the example.
//
// A dialect only translates. Authentication, tenants, limits and every rule are those of the native API.
package compat

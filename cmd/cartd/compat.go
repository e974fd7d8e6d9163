package main

import (
	"slices"

	"github.com/cartwright/cartwright/httpapi"
	"github.com/cartwright/cartwright/httpapi/compat/cartservice"
	"github.com/cartwright/cartwright/httpapi/compat/ecommercen"
	"github.com/cartwright/cartwright/httpapi/compat/nextgate"
)

type compatSettings struct {
	Names            list `var:"CART_COMPAT" name:"compat" placeholder:"LIST" help:"Other cart APIs to serve: any of nextgate, cartservice and ecommercen."`
	GuestsMayConvert bool `var:"CART_COMPAT_GUESTS_MAY_CONVERT" name:"compat-guests-may-convert" help:"Let a guest's Cart Service convert place an order, which takes stock."`
}

func (s compatSettings) newDialects(checkoutRequiresLogin bool) (dialects []httpapi.Dialect, err error) {
	if s.GuestsMayConvert && checkoutRequiresLogin {
		return nil, badFlag("compat-guests-may-convert", "cannot be set together with --checkout-requires-login")
	}
	known := map[string]httpapi.Dialect{
		"nextgate":    nextgate.New(nextgate.Config{}),
		"cartservice": cartservice.New(cartservice.Config{GuestsMayConvert: s.GuestsMayConvert}),
		"ecommercen":  ecommercen.New(ecommercen.Config{}),
	}
	for _, name := range slices.Compact(slices.Sorted(slices.Values(s.Names))) {
		if known[name] == nil {
			return nil, badFlag("compat", "must be any of nextgate, cartservice and ecommercen, not %q", name)
		}
		dialects = append(dialects, known[name])
	}
	return dialects, nil
}

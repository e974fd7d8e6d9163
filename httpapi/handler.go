package httpapi

import (
	"net/http"
	"slices"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/httpapi/internal/edge"
)

// New returns the API as a handler whose routes start at the root. [Mount] puts it under a prefix. It starts
// no goroutine and needs no closing. An error is a [*cart.Error] that names the field of the config.
func New(config Config) (http.Handler, error) {
	if err := config.validate(); err != nil {
		return nil, err
	}
	apis := []edge.API{{Routes: nativeRoutes(&config), Refuse: refuse}}
	for _, dialect := range config.Dialects {
		apis = append(apis, dialect.API())
	}
	server, err := edge.NewServer(config.edgeConfig(), apis)
	if err != nil {
		return nil, cart.Invalid("Dialects", "must not clash: %v", err)
	}
	return withCORS(server, config.CORSOrigins), nil
}

func nativeRoutes(config *Config) []edge.Route {
	return slices.Concat(
		storefrontRoutes(config.CheckoutRequiresLogin),
		listRoutes(),
		adminRoutes(),
		vendorRoutes(),
		analyticsRoutes(config.Analytics),
		eventRoutes(config.Events),
		shopRoutes(config.Shop),
		systemRoutes(config.Ready),
	)
}

type handler = func(*edge.Call) (edge.Reply, error)

func storefront(method, path string, guard edge.Guard, handle handler) edge.Route {
	return edge.Route{Method: method, Path: path, Class: edge.Storefront, Guard: guard, Handle: handle}
}

func backOffice(method, path string, guard edge.Guard, handle handler) edge.Route {
	return edge.Route{Method: method, Path: path, Class: edge.BackOffice, Guard: guard, Handle: handle}
}

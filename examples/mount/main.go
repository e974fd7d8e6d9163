// Mount serves the cart's HTTP API under /api beside the host's own net/http mux, and signs shoppers in with
// the host's session cookie. It runs until Ctrl-C.
package main

import (
	"context"
	"flag"
	"fmt"
	"io"
	"net"
	"net/http"
	"time"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/examples/internal/scratch"
	"github.com/cartwright/cartwright/httpapi"
	"github.com/cartwright/cartwright/storage/connect"
)

// sessions stands for the host's session store: customer ids by cookie value.
type sessions map[string]string

// Authenticate implements httpapi.Authenticator. A cookie that is no longer good is an error, not a guest,
// so that a customer never takes an empty cart for their own.
func (s sessions) Authenticate(r *http.Request) (*httpapi.Identity, error) {
	cookies := r.CookiesNamed("session")
	if len(cookies) == 0 {
		return nil, nil
	}
	customerID, found := s[cookies[0].Value]
	if !found {
		return nil, cart.ErrUnauthorized
	}
	return &httpapi.Identity{CustomerID: customerID}, nil
}

func newSite(store cart.Store) (http.Handler, error) {
	svc, err := cart.New(cart.Config{Store: store, Catalog: scratch.Catalog()})
	if err != nil {
		return nil, err
	}
	api, err := httpapi.New(httpapi.Config{Service: svc, Authenticator: sessions{"demo": "ann"}})
	if err != nil {
		return nil, err
	}
	mux := http.NewServeMux()
	mux.HandleFunc("GET /{$}", func(w http.ResponseWriter, _ *http.Request) { fmt.Fprintln(w, "The host's own home page") })

	// Browsers send cookies with other sites' requests too, so a cookie sign-in needs this guard.
	return http.NewCrossOriginProtection().Handler(httpapi.Mount("/api", api, mux)), nil
}

func serve(ctx context.Context, addr string, db *connect.DB, out io.Writer) error {
	site, err := newSite(db.Store)
	if err != nil {
		return err
	}
	listener, err := net.Listen("tcp", addr)
	if err != nil {
		return err
	}
	fmt.Fprintf(out, `Try: curl -b session=demo --json '{"variantId":"mug","quantity":2}' http://%s/api/store/cart/lines`+"\n", listener.Addr())

	server := &http.Server{Handler: site, ReadHeaderTimeout: 5 * time.Second}
	failed := make(chan error, 1)
	go func() { failed <- server.Serve(listener) }()
	select {
	case err := <-failed:
		return err
	case <-ctx.Done():
		return server.Shutdown(context.WithoutCancel(ctx))
	}
}

func main() {
	addr := flag.String("addr", "127.0.0.1:0", "the address to listen on")
	flag.Parse()
	scratch.Main(func(ctx context.Context, db *connect.DB, out io.Writer) error { return serve(ctx, *addr, db, out) })
}

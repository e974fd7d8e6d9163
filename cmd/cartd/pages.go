package main

import (
	"context"
	"io"
	"net/http"
	"path"
	"time"

	"github.com/cartwright/cartwright/cmd/cartd/internal/demo"
	"github.com/cartwright/cartwright/httpapi"
	"github.com/cartwright/cartwright/httpapi/console"
)

// withPages puts the console, and the demo's shop if asked, in front of the API.
func (a *app) withPages(api http.Handler, withDemo bool) (http.Handler, error) {
	pages, err := console.New(console.Config{})
	if err != nil {
		return nil, err
	}
	site := mountPage(demo.ConsolePath, pages, api)
	if !withDemo {
		return site, nil
	}
	shop, err := demo.Backend{Shop: a.shop, Carts: a.service, Signer: a.authenticator, Logger: a.logger}.Handler()
	if err != nil {
		return nil, err
	}
	return redirect("/", demo.ShopPath, mountPage(demo.ShopPath, shop, site)), nil
}

func mountPage(prefix string, page, rest http.Handler) http.Handler {
	return redirect(prefix, prefix, httpapi.Mount(prefix, page, rest))
}

// redirect sends a GET of one top-level path to a top-level folder. The location is relative, so that it is
// right behind a proxy that strips a prefix.
func redirect(from, folder string, rest http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path != from || r.Method != http.MethodGet {
			rest.ServeHTTP(w, r)
			return
		}
		w.Header().Set("Location", path.Base(folder)+"/")
		w.WriteHeader(http.StatusFound)
	})
}

// openDemoPages gives the pages a history to show, and prints their links. It must come before the first cart.
func (a *app) openDemoPages(ctx context.Context, out io.Writer) error {
	if err := demo.PlayHistory(ctx, a.db.Store, time.Now(), demo.HistoryDays); err != nil {
		return err
	}
	return demo.PrintLinks(out, a.server.url(), a.authenticator)
}

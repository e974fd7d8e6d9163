package demo

import (
	"fmt"
	"io"

	"github.com/cartwright/cartwright/httpapi/auth"
)

// ShopPath and ConsolePath are where a server mounts the pages. The pictures in shop.json are below the first.
const (
	ShopPath    = "/shop"
	ConsolePath = "/console"
)

// PrintLinks writes a link that opens each page signed in. A bearer is in the fragment, which a browser never sends.
func PrintLinks(out io.Writer, url string, signer *auth.Authenticator) error {
	text := fmt.Sprintf("\nThe demo shop, its customers and their %d days of history are made up.\n", HistoryDays)
	text += fmt.Sprintf("\n# Shop as a guest\n%s%s/\n", url, ShopPath)
	for _, link := range []struct {
		title, path string
		claims      auth.Claims
	}{
		{"Shop as a customer", ShopPath, customer(shopperName)},
		{"Open the console as an operator", ConsolePath, auth.Claims{Subject: "demo-admin", Name: "Demo Admin", Role: "admin"}},
		{"Open the console as a vendor", ConsolePath, auth.Claims{Subject: "demo-vendor", Name: "Second Firing Pottery", VendorID: "demo-pottery"}},
	} {
		bearer, err := signer.Sign(link.claims, bearerTTL)
		if err != nil {
			return err
		}
		text += fmt.Sprintf("\n# %s\n%s%s/#bearer=%s\n", link.title, url, link.path, bearer)
	}
	_, err := io.WriteString(out, text)
	return err
}

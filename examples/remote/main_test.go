package main

import (
	"io"
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/httpapi/client"
	"github.com/cartwright/cartwright/storage/storagetest"
)

func Example() {
	main()
	// Output:
	// the total is now 2400
	// cart converted as order-1
}

// lossyNetwork loses the answer to the first conversion, after the server has made it.
type lossyNetwork struct{ conversions int }

func (n *lossyNetwork) RoundTrip(req *http.Request) (*http.Response, error) {
	res, err := http.DefaultTransport.RoundTrip(req)
	if err == nil && strings.HasSuffix(req.URL.Path, "/convert") {
		if n.conversions++; n.conversions == 1 {
			_ = res.Body.Close()
			return nil, io.ErrUnexpectedEOF
		}
	}
	return res, err
}

func TestALostAnswerIsAskedForAgain(t *testing.T) {
	server, err := startCartServer(t.Context(), storagetest.SQLite(t).Store)
	require.NoError(t, err)
	defer server.Close()
	network := &lossyNetwork{}
	carts, err := client.New(client.Config{URL: server.URL, Token: server.bearer, HTTPClient: &http.Client{Transport: network}})
	require.NoError(t, err)

	require.NoError(t, placeOrder(t.Context(), carts, server.cartID, "order-1", 2400))
	assert.Equal(t, 2, network.conversions)
	view, err := carts.GetCart(t.Context(), server.cartID)
	require.NoError(t, err)
	assert.Equal(t, "order-1", view.OrderID)
}

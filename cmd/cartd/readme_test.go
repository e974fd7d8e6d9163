package main_test

import (
	"context"
	"net"
	"net/http"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/cart"
)

func TestTheReadmesWalkEndsInAnOrder(t *testing.T) {
	t.Parallel()
	for _, tool := range []string{"sh", "curl", "openssl"} {
		if _, err := exec.LookPath(tool); err != nil {
			t.Skip(tool + " is not installed")
		}
	}
	readme, err := os.ReadFile("../../README.md")
	require.NoError(t, err)
	walk := regexp.MustCompile("(?s)```sh\ngo build ./cmd/cartd\n(.*?)```").FindSubmatch(readme)
	require.NotNil(t, walk)

	free, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	require.NoError(t, free.Close())
	script := strings.NewReplacer("./cartd", "'"+binary+"'", "127.0.0.1:8081", free.Addr().String()).Replace(string(walk[1]))

	ctx, cancel := context.WithTimeout(t.Context(), 2*patience)
	defer cancel()
	cartd, shell := newInstall(t), exec.CommandContext(ctx, "sh", "-c", script+"wait")
	shell.Dir, shell.Env = cartd.dir, cartd.env
	output, err := shell.Output()
	require.NoError(t, err)

	replies := strings.Split(strings.TrimSpace(string(output)), "\n")
	order := reply{t: t, status: http.StatusOK, body: replies[len(replies)-1]}.cart()
	// Two mugs at 2400, less 10%.
	assert.Equal(t, []any{cart.StatusConverted, "order-1", int64(4800), int64(480)},
		[]any{order.Status, order.OrderID, order.Totals.Subtotal, order.Totals.Discount})
}

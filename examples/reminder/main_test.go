package main

import (
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/examples/internal/scratch"
	"github.com/cartwright/cartwright/storage/storagetest"
)

func Example() {
	main()
	// Output: To ann@example.com: Your Mug is still in your cart.
}

func TestTheLinkBringsTheCartBackAndEndsTheReminders(t *testing.T) {
	ctx, store := t.Context(), storagetest.SQLite(t).Store
	left, err := leaveCart(ctx, store, "ann@example.com")
	require.NoError(t, err)
	svc, err := cart.New(cart.Config{Store: store, Catalog: scratch.Catalog()})
	require.NoError(t, err)
	_, err = svc.AbandonIdle(ctx, 24*time.Hour, 100)
	require.NoError(t, err)

	var sent []mail
	handle := remind(svc, func(m mail) error { sent = append(sent, m); return nil })
	event := cart.Event{ID: "event-1", Tenant: cart.DefaultTenant, CartID: left.CartID}
	require.NoError(t, handle(ctx, event))
	require.Len(t, sent, 1)

	_, token, _ := strings.Cut(sent[0].Link, "#")
	view, err := svc.Recover(ctx, cart.Shopper{}, token)
	require.NoError(t, err)
	assert.Equal(t, left.CartID, view.CartID)
	assert.Equal(t, int64(1200), view.Totals.Total)

	require.NoError(t, handle(ctx, event))
	assert.Len(t, sent, 1)
}

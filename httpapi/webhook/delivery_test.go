package webhook_test

import (
	"context"
	"log/slog"
	"net/http"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/cart/events"
	"github.com/cartwright/cartwright/httpapi/webhook"
	"github.com/cartwright/cartwright/storage/storagetest"
)

func anyVariant(_ context.Context, req cart.CatalogRequest) ([]cart.Variant, error) {
	return []cart.Variant{{ID: req.VariantIDs[0], Price: 1000}}, nil
}

func TestTwoDaysOfOutageAndARestartLoseNothingButWhatIsRefused(t *testing.T) {
	storagetest.Each(t, func(t *testing.T, db *storagetest.DB) {
		svc, err := cart.New(cart.Config{Store: db.Store, Catalog: cart.CatalogFunc(anyVariant)})
		require.NoError(t, err)
		for _, variantID := range []string{"first", "refused", "last"} {
			_, err := svc.AddLine(t.Context(), cart.Shopper{}, cart.LineInput{VariantID: variantID})
			require.NoError(t, err)
		}

		var hours atomic.Int64
		var stop atomic.Value
		taken := make(chan string, 10)
		server := serve(t, func(w http.ResponseWriter, r *http.Request) {
			variantID := verified(t, r).Data.Line.VariantID
			hour := hours.Add(1)
			switch {
			case hour <= 48:
				w.WriteHeader(http.StatusServiceUnavailable)
			case variantID == "refused":
				w.WriteHeader(http.StatusUnprocessableEntity)
			default:
				taken <- variantID
			}
			if hour == 24 || variantID == "last" {
				stop.Load().(context.CancelFunc)()
			}
		})
		subscriber := subscriberFor(t, webhook.Config{URL: server.URL, Types: []cart.EventType{cart.EventItemAdded}})
		subscriber.Retry.Max = time.Millisecond

		for range 2 {
			stream, err := events.New(events.Config{
				Store: db.Store, Logger: slog.New(slog.DiscardHandler), Now: func() time.Time { return time.Unix(1e9+3600*hours.Load(), 0) },
			})
			require.NoError(t, err)
			ctx, cancel := context.WithTimeout(t.Context(), 30*time.Second)
			stop.Store(cancel)
			require.NoError(t, stream.Subscribe(ctx, subscriber))
		}
		require.Len(t, taken, 2)
		assert.Equal(t, []string{"first", "last"}, []string{<-taken, <-taken})
	})
}

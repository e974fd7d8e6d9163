package edge_test

import (
	"log/slog"
	"net/http"
	"net/http/httptest"
	"net/netip"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/httpapi/internal/edge"
)

func TestRateLimitRemembersOnlyTheLatestClients(t *testing.T) {
	server, err := edge.NewServer(edge.Config{
		RateLimit: 1, MaxInFlight: 1, Logger: slog.New(slog.DiscardHandler),
		Now:          func() time.Time { return time.Unix(1e9, 0) },
		Authenticate: func(*http.Request) (*edge.Caller, error) { return nil, nil },
	}, []edge.API{{
		Routes: []edge.Route{{Method: http.MethodGet, Path: "/", Handle: func(*edge.Call) (edge.Reply, error) {
			return edge.Reply{Status: http.StatusNoContent}, nil
		}}},
		Refuse: func(_ *edge.Call, failure edge.Failure) edge.Reply { return edge.Reply{Status: failure.Status} },
	}})
	require.NoError(t, err)
	request := httptest.NewRequest(http.MethodGet, "/", nil)
	statusFor := func(client int) int {
		request.RemoteAddr = netip.AddrFrom4([4]byte{10, byte(client >> 16), byte(client >> 8), byte(client)}).String()
		var response httptest.ResponseRecorder
		server.ServeHTTP(&response, request)
		return response.Code
	}

	for client := range 65_536 + 1 {
		statusFor(client)
	}
	assert.Equal(t, http.StatusTooManyRequests, statusFor(1))
	assert.Equal(t, http.StatusNoContent, statusFor(0))
}

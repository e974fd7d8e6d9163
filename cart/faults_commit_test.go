package cart_test

import (
	"bufio"
	"encoding/binary"
	"io"
	"net"
	"net/url"
	"slices"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/storage/storagetest"
)

// TestFaultCommitIsNotAnswered cuts the connection to PostgreSQL once it has committed. The caller is told of an
// outage, the change is there exactly once, and a repeat with the same key changes nothing.
func TestFaultCommitIsNotAnswered(t *testing.T) {
	t.Parallel()
	proxy := newFaultProxy(t, storagetest.PostgresURL(t))
	newFaultScene(t, storagetest.Open(t, proxy.url)).each(func(t *testing.T, s *faultScene, op faultOperation) {
		key := cart.IdempotencyKey("once")
		calls, want := s.rehearse(op, key)
		save := slices.Index(calls, "Store.Save")
		if save < 0 {
			require.Equal(t, "read", op.name)
			return
		}
		// Without a key, only the service or the driver could repeat the change, and neither may.
		for _, opts := range [][]cart.Option{nil, {key}} {
			s.stage(op)
			s.at(save, func(call faultCall) error {
				proxy.losesCommit.Store(true)
				return call.proceed()
			})
			require.ErrorIs(t, s.run(op, opts...), cart.ErrUnavailable)
			require.Equal(t, want, s.outcome())
		}
		require.NoError(t, s.run(op, key))
		require.Equal(t, want, s.outcome(), "after the repeat")
	})
}

// TestFaultConnectionBreaks cuts the connection after each statement in turn of the longest transactions. The
// change must be made whole or not at all.
func TestFaultConnectionBreaks(t *testing.T) {
	t.Parallel()
	proxy := newFaultProxy(t, storagetest.PostgresURL(t))
	s := newFaultScene(t, storagetest.Open(t, proxy.url))
	for _, op := range []faultOperation{
		{"checkout again", (*faultScene).holdAndEdit, faultCheckout}, {"convert", (*faultScene).hold, faultConvert},
	} {
		_, want := s.rehearse(op)
		s.stage(op)
		before, failures := s.dump(), int64(0)
		for ; slices.Equal(before, s.dump()); failures++ {
			proxy.answersLeft.Store(failures + 1)
			if err := s.run(op); err != nil {
				require.ErrorIs(t, err, cart.ErrUnavailable, "%s, statement %d", op.name, failures+1)
			}
			proxy.answersLeft.Store(0)
			require.Less(t, failures, int64(100), "%s never goes through", op.name)
		}
		require.Greater(t, failures, int64(5), "%s: too few statements were cut", op.name)
		require.Equal(t, want, s.outcome(), op.name)
	}
}

// faultProxy relays connections to the test's PostgreSQL, and can swallow one answer and hang up.
type faultProxy struct {
	url string
	// answersLeft counts down with each answer. The one that takes it to zero is lost.
	answersLeft atomic.Int64
	// losesCommit loses the next answer that leaves no transaction open.
	losesCommit atomic.Bool
}

func newFaultProxy(t *testing.T, databaseURL string) *faultProxy {
	location, err := url.Parse(databaseURL)
	require.NoError(t, err)
	if location.Port() == "" {
		t.Skip("the proxy needs a PostgreSQL URL with a host and a port")
	}
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)

	server, settings := location.Host, location.Query()
	settings.Set("sslmode", "disable")
	location.Host, location.RawQuery = listener.Addr().String(), settings.Encode()
	proxy := &faultProxy{url: location.String()}

	var relays sync.WaitGroup
	relays.Go(func() {
		for client, err := listener.Accept(); err == nil; client, err = listener.Accept() {
			relays.Go(func() { proxy.relay(client, server) })
		}
	})
	t.Cleanup(func() {
		_ = listener.Close()
		relays.Wait()
	})
	return proxy
}

// relay holds back each answer until its last message, ReadyForQuery, shows that the server is done with it.
func (p *faultProxy) relay(client net.Conn, address string) {
	defer func() { _ = client.Close() }()
	server, err := net.Dial("tcp", address)
	if err != nil {
		return
	}
	go func() {
		_, _ = io.Copy(server, client)
		_ = server.Close()
	}()

	const readyForQuery, idle = 'Z', 'I'
	messages, started := bufio.NewReader(server), false
	var answer []byte
	for {
		message, err := faultReadMessage(messages)
		if err != nil {
			return
		}
		answer = append(answer, message...)
		if started && message[0] != readyForQuery {
			continue
		}
		if started && (p.answersLeft.Add(-1) == 0 || message[5] == idle && p.losesCommit.Swap(false)) {
			return
		}
		if _, err := client.Write(answer); err != nil {
			return
		}
		answer, started = answer[:0], started || message[0] == readyForQuery
	}
}

// faultReadMessage reads a type byte, then a length that counts itself, then the body.
func faultReadMessage(r *bufio.Reader) ([]byte, error) {
	header, err := r.Peek(5)
	if err != nil {
		return nil, err
	}
	message := make([]byte, 1+binary.BigEndian.Uint32(header[1:]))
	_, err = io.ReadFull(r, message)
	return message, err
}

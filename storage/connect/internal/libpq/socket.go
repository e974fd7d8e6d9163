package libpq

import (
	"context"
	"errors"
	"net"
	"os"
	"time"

	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgproto3"
)

const (
	// pollEvery is how often a waiting read looks at its context. A quick statement whose caller has left
	// therefore finishes, and its connection survives.
	pollEvery     = 200 * time.Millisecond
	cancelTimeout = 500 * time.Millisecond
	writeTimeout  = time.Minute
)

// socket is an authenticated connection. It answers pgdriver's own startup message from memory, and ends a
// wait when ctx does, which pgdriver would not: it ignores cancellation, and even deadlines between rows.
type socket struct {
	net.Conn
	session *pgconn.PgConn
	// ctx is the context of the call in progress. database/sql makes one call at a time.
	ctx context.Context
	// greeting is what is left of the answer to the startup message.
	greeting []byte
	// broken is set once the two ends may be out of step.
	broken bool
}

func dial(ctx context.Context, config *pgconn.Config) (*socket, error) {
	session, err := pgconn.ConnectConfig(ctx, config)
	if err != nil {
		return nil, err
	}
	greeting, err := greet(session)
	if err == nil {
		err = session.SyncConn(ctx)
	}
	if err != nil {
		return nil, errors.Join(err, session.Close(ctx))
	}
	return &socket{Conn: session.Conn(), session: session, ctx: ctx, greeting: greeting}, nil
}

// greet repeats the settings that pgdriver checks before it trusts its own quoting.
func greet(session *pgconn.PgConn) (greeting []byte, err error) {
	for _, name := range []string{"client_encoding", "standard_conforming_strings"} {
		status := pgproto3.ParameterStatus{Name: name, Value: session.ParameterStatus(name)}
		if greeting, err = status.Encode(greeting); err != nil {
			return nil, err
		}
	}
	return (&pgproto3.ReadyForQuery{TxStatus: 'I'}).Encode(greeting)
}

func (s *socket) Write(p []byte) (int, error) {
	if len(s.greeting) > 0 {
		return len(p), nil
	}
	if s.broken {
		return 0, net.ErrClosed
	}
	_ = s.Conn.SetWriteDeadline(s.deadline(writeTimeout)) // a failure shows in the write
	n, err := s.Conn.Write(p)
	s.broken = err != nil
	return n, err
}

func (s *socket) Read(p []byte) (int, error) {
	if len(s.greeting) > 0 {
		n := copy(p, s.greeting)
		s.greeting = s.greeting[n:]
		return n, nil
	}
	for !s.broken {
		_ = s.Conn.SetReadDeadline(s.deadline(pollEvery)) // a failure shows in the read
		n, err := s.Conn.Read(p)
		if n > 0 || err == nil {
			return n, nil
		}
		if errors.Is(err, os.ErrDeadlineExceeded) {
			if err = s.ctx.Err(); err == nil {
				continue
			}
			s.cancelStatement()
		}
		s.broken = true
		return 0, err
	}
	return 0, net.ErrClosed
}

// deadline is wait from now, or the context's deadline if that is sooner, but always a moment ahead: an
// answer that has arrived is still read.
func (s *socket) deadline(wait time.Duration) time.Time {
	now := time.Now()
	if end, ok := s.ctx.Deadline(); ok {
		wait = min(wait, max(end.Sub(now), 10*time.Millisecond))
	}
	return now.Add(wait)
}

// cancelStatement asks the server to stop. It would not notice a closed socket while it waits for a lock.
func (s *socket) cancelStatement() {
	ctx, cancel := context.WithTimeout(context.Background(), cancelTimeout)
	defer cancel()
	_ = s.session.CancelRequest(ctx) // the connection is dropped either way
}

// SetReadDeadline ignores pgdriver's deadline, since Read sets its own.
func (s *socket) SetReadDeadline(time.Time) error { return nil }

// SetWriteDeadline ignores pgdriver's deadline, since Write sets its own.
func (s *socket) SetWriteDeadline(time.Time) error { return nil }

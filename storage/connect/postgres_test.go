package connect_test

import (
	"context"
	"crypto/rand"
	"database/sql"
	"fmt"
	"net/url"
	"os"
	"strconv"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/storage/connect"
)

const loopback = "127.0.0.1:0"

func TestPostgresTakesWhatPsqlTakes(t *testing.T) {
	r := newRelay(t, "tcp", loopback, nil)
	socketDir, err := os.MkdirTemp("", "pg") // short, as a socket's path must be
	require.NoError(t, err)
	t.Cleanup(func() { _ = os.RemoveAll(socketDir) })
	newRelay(t, "unix", socketDir+"/.s.PGSQL.5432", nil)
	user, name := url.UserPassword(r.target.User, r.target.Password), r.target.Database

	for form, text := range map[string]string{
		"URL":               fmt.Sprintf("postgres://%s@%s/%s?application_name=a%%20b", user, r.Addr(), name),
		"longer scheme":     fmt.Sprintf("postgresql://%s@/%s?host=127.0.0.1&port=%d&application_name=a%%20b", user, name, r.port()),
		"pairs":             r.dsn("application_name = 'a b'"),
		"socket":            r.login() + "application_name='a b' port=5432 host=" + socketDir,
		"socket in a URL":   fmt.Sprintf("postgres://%s@%s:5432/%s?application_name=a%%20b", user, url.QueryEscape(socketDir), name),
		"second host":       r.dsn("application_name='a b' host=" + socketDir + "/none,127.0.0.1 target_session_attrs=read-write"),
		"server options":    r.dsn(`options='-c application_name=a\\ b'`),
		"client parameters": r.dsn("fallback_application_name='a b' channel_binding=prefer gssencmode=disable keepalives=1 keepalives_idle=30 connect_timeout=5 sslcompression=0 client_encoding=LATIN1"),
	} {
		t.Run(form, func(t *testing.T) {
			db := open(t, text)
			assert.Equal(t, "a b", scalar(t, db, "SHOW application_name"))
			assert.Equal(t, "4", scalar(t, db, "SELECT length('κάρο')"))
		})
	}

	t.Run("variables", func(t *testing.T) {
		for key, value := range map[string]string{
			"PGHOST": "127.0.0.1", "PGPORT": strconv.Itoa(r.port()), "PGUSER": r.target.User, "PGPASSWORD": r.target.Password,
			"PGDATABASE": name, "PGAPPNAME": "from the variable",
		} {
			t.Setenv(key, value)
		}
		assert.Equal(t, "from the variable", scalar(t, open(t, "postgres://"), "SHOW application_name"))
	})
}

func TestPostgresSSLModes(t *testing.T) {
	offer, root := certificate(t)
	trusted, otherName := " sslrootcert='"+root+"'", " host=db.invalid hostaddr=127.0.0.1"
	tests := []struct {
		settings                    string
		offered, encrypted, refused bool
	}{
		{settings: ""},
		{settings: "sslmode=prefer"},
		{settings: "sslmode=require", refused: true},
		{settings: "", offered: true, encrypted: true},
		{settings: "sslmode=disable", offered: true},
		{settings: "sslmode=allow", offered: true},
		{settings: "sslmode=require ssl_min_protocol_version=TLSv1.3", offered: true, encrypted: true},
		{settings: "sslmode=verify-ca", offered: true, refused: true},
		{settings: "sslmode=verify-ca" + trusted + otherName, offered: true, encrypted: true},
		{settings: "sslmode=verify-full", offered: true, refused: true},
		{settings: "sslmode=verify-full" + trusted, offered: true, encrypted: true},
		{settings: "sslmode=verify-full" + trusted + otherName, offered: true, refused: true},
		{settings: "sslmode=disable channel_binding=require", refused: true},
	}
	for i, test := range tests {
		t.Run(strconv.Itoa(i), func(t *testing.T) {
			r := newRelay(t, "tcp", loopback, nil)
			if test.offered {
				r = newRelay(t, "tcp", loopback, offer)
			}
			if test.refused {
				_, err := connect.Open(t.Context(), r.dsn(test.settings))
				assert.Error(t, err, test.settings)
				return
			}
			// The statement outlasts several reads' deadlines, which TLS must survive.
			assert.Equal(t, "1", scalar(t, open(t, r.dsn(test.settings)), "SELECT 1 FROM pg_sleep(0.25)"))
			assert.Equal(t, test.encrypted, r.encrypted.Load() == 1, test.settings)
			assert.Equal(t, test.encrypted, r.plain.Load() == 0, test.settings)
		})
	}
}

func TestPostgresRefusesUnsafeQuoting(t *testing.T) {
	_, err := connect.Open(t.Context(), newRelay(t, "tcp", loopback, nil).dsn("standard_conforming_strings=off"))
	assert.ErrorContains(t, err, "standard_conforming_strings")
}

func TestErrorsNameTheCauseButNoPassword(t *testing.T) {
	// The host is a socket in an empty folder, so nothing is ever reached.
	nowhere := t.TempDir()
	host := url.QueryEscape(nowhere)
	for text, says := range map[string]string{
		"":                                         "want sqlite:PATH",
		"cart.db":                                  "want sqlite:PATH",
		"mysql://u:hunter2@db/shop?a=b":            "want sqlite:PATH",
		"postgres://u:x@hunter2@db/shop":           "%40",
		"postgres://u:12/hunter2@db/shop":          "%2F",
		"postgres://u:hunter2%zz@db/shop":          "malformed",
		"postgres://u:hunter2@db:port/shop":        "invalid port",
		"postgres://u:hunter2@db?sslmode=yes":      "sslmode is invalid",
		"postgres://u:hunter2@db?sslcrl=crl.pem":   "sslcrl is not supported",
		"postgres://u:hunter2@" + host + "/shop":   "failed to connect",
		"postgres://" + host + "?password=hunter2": "failed to connect",
		"password = hunter2 host=db sslrootcert=" + nowhere + "/root.crt": "unable to read CA file",
		"password=my hunter2 host=db":                                     "malformed",
		"password='hunter2 host=db":                                       "malformed",
		"password=hunter2 host=db gssencmode=require":                     "gssencmode",
		"password=hunter2 host=db ssl_min_protocol_version=9":             "ssl_min_protocol_version",
	} {
		_, err := connect.Open(t.Context(), text)
		require.ErrorContains(t, err, says, text)
		assert.NotContains(t, err.Error(), "hunter2")
	}
}

func TestStatementEndsWithItsContextOnTheServerToo(t *testing.T) {
	db := open(t, newRelay(t, "tcp", loopback, nil).dsn(""))
	for name, run := range map[string]func(ctx context.Context, query string) error{
		"exec": func(ctx context.Context, query string) error {
			_, err := db.ExecContext(ctx, query)
			return err
		},
		"between rows": func(ctx context.Context, query string) error { return db.NewRaw(query).Scan(ctx, new([]string)) },
		"prepared": func(ctx context.Context, query string) error {
			statement, err := db.PrepareContext(t.Context(), query)
			require.NoError(t, err)
			defer func() { _ = statement.Close() }()
			_, err = statement.ExecContext(ctx)
			return err
		},
	} {
		t.Run(name, func(t *testing.T) {
			// The first rows fill the server's buffer and arrive; the last takes ten minutes.
			mark := rand.Text()
			query := "SELECT repeat('" + mark + "', 1000) || pg_sleep(n / 3 * 600) FROM generate_series(1, 3) n"
			running := func() bool {
				return scalar(t, db, "SELECT count(*) FROM pg_stat_activity WHERE wait_event = 'PgSleep' AND query LIKE '%"+mark+"%'") == "1"
			}
			ctx, cancel := context.WithCancel(t.Context())
			defer cancel()
			done := make(chan error, 1)
			go func() { done <- run(ctx, query) }()
			require.Eventually(t, running, 30*time.Second, 10*time.Millisecond)

			cancel()
			require.ErrorIs(t, <-done, context.Canceled)
			require.Eventually(t, func() bool { return !running() }, 30*time.Second, 10*time.Millisecond)
		})
	}

	ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
	defer cancel()
	_, err := db.ExecContext(ctx, "SELECT pg_sleep(600)")
	assert.ErrorIs(t, err, context.DeadlineExceeded)
}

// fill opens all of the pool's connections, and leaves them idle.
func fill(t *testing.T, db *connect.DB, size int) {
	t.Helper()
	held := make([]*sql.Conn, size)
	for i := range held {
		var err error
		held[i], err = db.DB.DB.Conn(t.Context())
		require.NoError(t, err)
	}
	for _, conn := range held {
		require.NoError(t, conn.Close())
	}
}

func TestPoolKeepsIdleConnections(t *testing.T) {
	r := newRelay(t, "tcp", loopback, nil)
	db := open(t, r.dsn(""), connect.WithPoolSize(5))
	fill(t, db, 5)
	fill(t, db, 5)
	assert.EqualValues(t, 5, r.plain.Load())
	assert.Equal(t, 5, db.Stats().MaxOpenConnections)
}

func TestRestartFailsAtMostOneStatement(t *testing.T) {
	r := newRelay(t, "tcp", loopback, nil)
	db := open(t, r.dsn(""), connect.WithPoolSize(5))
	fill(t, db, 5)

	r.dropAll()
	_, _ = db.ExecContext(t.Context(), "SELECT 1") // may be the one that finds out
	for range 5 {
		assert.Equal(t, "1", scalar(t, db, "SELECT 1"))
	}
}

func TestRestartWhileIdleFailsNoStatement(t *testing.T) {
	r := newRelay(t, "tcp", loopback, nil)
	db := open(t, r.dsn(""))
	r.dropAll()
	time.Sleep(time.Second) // the pool's clock is the real one
	assert.Equal(t, "1", scalar(t, db, "SELECT 1"))
}

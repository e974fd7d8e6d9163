package connect_test

import (
	"bytes"
	"crypto/tls"
	"encoding/binary"
	"encoding/pem"
	"fmt"
	"io"
	"net"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/jackc/pgx/v5/pgconn"
	"github.com/stretchr/testify/require"
)

// server returns the test database's settings, or skips the test.
func server(t *testing.T) *pgconn.Config {
	t.Helper()
	url := os.Getenv("CART_TEST_POSTGRES_URL")
	if url == "" {
		t.Skip("CART_TEST_POSTGRES_URL is not set")
	}
	config, err := pgconn.ParseConfig(url)
	require.NoError(t, err)
	return config
}

// relay stands between a test and the real PostgreSQL. It offers TLS or refuses it, and can drop its
// connections as a restart does.
type relay struct {
	net.Listener
	target *pgconn.Config
	tls    *tls.Config // nil refuses TLS
	// plain and encrypted count the sessions that were started.
	plain, encrypted atomic.Int64

	mu      sync.Mutex
	clients []net.Conn
}

func newRelay(t *testing.T, network, address string, offer *tls.Config) *relay {
	t.Helper()
	r := &relay{target: server(t), tls: offer}
	var err error
	r.Listener, err = net.Listen(network, address)
	require.NoError(t, err)
	t.Cleanup(func() {
		_ = r.Close()
		r.dropAll()
	})
	go func() {
		for client, err := r.Accept(); err == nil; client, err = r.Accept() {
			r.mu.Lock()
			r.clients = append(r.clients, client)
			r.mu.Unlock()
			go r.serve(client)
		}
	}()
	return r
}

func (r *relay) port() int { return r.Addr().(*net.TCPAddr).Port }

// login returns the key=value pairs that sign in to the database behind the relay.
func (r *relay) login() string {
	quote := strings.NewReplacer(`\`, `\\`, `'`, `\'`).Replace
	return fmt.Sprintf("user='%s' password='%s' dbname='%s' ", quote(r.target.User), quote(r.target.Password), quote(r.target.Database))
}

// dsn reaches the database through a TCP relay.
func (r *relay) dsn(extra string) string {
	return fmt.Sprintf("%shost=127.0.0.1 port=%d %s", r.login(), r.port(), extra)
}

func (r *relay) dropAll() {
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, client := range r.clients {
		_ = client.Close()
	}
	r.clients = nil
}

func (r *relay) serve(client net.Conn) {
	const sslRequest = 80877103
	defer func() { _ = client.Close() }()
	sessions, header := &r.plain, make([]byte, 8)
	for {
		if _, err := io.ReadFull(client, header); err != nil {
			return
		}
		if binary.BigEndian.Uint32(header[4:]) != sslRequest {
			break
		}
		if r.tls == nil {
			_, _ = client.Write([]byte("N"))
			continue
		}
		_, _ = client.Write([]byte("S"))
		client, sessions = tls.Server(client, r.tls), &r.encrypted
	}
	sessions.Add(1)
	network, address := pgconn.NetworkAddress(r.target.Host, r.target.Port)
	database, err := net.Dial(network, address)
	if err != nil {
		return
	}
	go func() {
		_, _ = io.Copy(database, io.MultiReader(bytes.NewReader(header), client))
		_ = database.Close()
	}()
	_, _ = io.Copy(client, database)
}

// certificate returns a TLS set-up that is valid for 127.0.0.1 and example.com, and the file of its authority.
func certificate(t *testing.T) (offer *tls.Config, rootFile string) {
	t.Helper()
	source := httptest.NewTLSServer(nil)
	source.Close()
	rootFile = filepath.Join(t.TempDir(), "root.crt")
	require.NoError(t, os.WriteFile(rootFile, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: source.Certificate().Raw}), 0o600))
	return &tls.Config{Certificates: source.TLS.Certificates}, rootFile
}

// Package libpq makes bun's pgdriver connect and cancel as libpq does. pgconn reads the connection string and
// does the handshake (hosts, TLS and its fallback, authentication); pgdriver then runs statements on that
// socket. Start with [NewConnector].
package libpq

import (
	"context"
	"database/sql/driver"
	"errors"
	"net"
	"sync/atomic"
	"time"

	"github.com/jackc/pgx/v5/pgconn"
	"github.com/uptrace/bun/driver/pgdriver"
)

const (
	// trustIdleFor is how long a pooled connection may sit before it is pinged again.
	trustIdleFor = time.Second
	// pingTimeout and rollbackTimeout bound the calls that no caller's context does.
	pingTimeout     = 2 * time.Second
	rollbackTimeout = 5 * time.Second
)

// Connector opens connections for database/sql.
type Connector struct {
	config *pgconn.Config
	// losses counts broken connections. One loss puts the whole pool in doubt, as after a restart.
	losses atomic.Int64
}

// NewConnector reads a URL or key=value string, and connects to nothing yet.
func NewConnector(connString string) (*Connector, error) {
	config, err := parse(connString)
	if err != nil {
		return nil, err
	}
	return &Connector{config: config}, nil
}

// Driver implements [driver.Connector].
func (c *Connector) Driver() driver.Driver { return pgdriver.NewDriver() }

// Connect implements [driver.Connector].
func (c *Connector) Connect(ctx context.Context) (driver.Conn, error) {
	sock, err := dial(ctx, c.config)
	if err != nil {
		return nil, err
	}
	inner, err := pgdriver.NewConnector(pgdriver.WithConfig(&pgdriver.Config{
		Addr: c.config.Host, User: c.config.User, Database: c.config.Database, EnableTracing: true, BufferSize: 16 << 10,
		Dialer: func(context.Context, string, string) (net.Conn, error) { return sock, nil },
	})).Connect(ctx)
	if err != nil {
		return nil, errors.Join(err, sock.Close())
	}
	return &conn{Conn: inner.(*pgdriver.Conn), socket: sock, connector: c, lastUsed: time.Now(), lossesSeen: c.losses.Load()}, nil
}

// conn tells its socket which context each call runs under, and checks itself before reuse when in doubt.
type conn struct {
	*pgdriver.Conn
	socket     *socket
	connector  *Connector
	lastUsed   time.Time
	lossesSeen int64
}

func (c *conn) ExecContext(ctx context.Context, query string, args []driver.NamedValue) (driver.Result, error) {
	c.socket.ctx = ctx
	return c.Conn.ExecContext(ctx, query, args)
}

func (c *conn) QueryContext(ctx context.Context, query string, args []driver.NamedValue) (driver.Rows, error) {
	c.socket.ctx = ctx
	return c.Conn.QueryContext(ctx, query, args)
}

func (c *conn) Ping(ctx context.Context) error {
	c.socket.ctx = ctx
	return c.Conn.Ping(ctx)
}

func (c *conn) PrepareContext(ctx context.Context, query string) (driver.Stmt, error) {
	c.socket.ctx = ctx
	inner, err := c.Conn.PrepareContext(ctx, query)
	if err != nil {
		return nil, err
	}
	return stmt{inner.(contextStmt), c.socket}, nil
}

func (c *conn) BeginTx(ctx context.Context, opts driver.TxOptions) (driver.Tx, error) {
	c.socket.ctx = ctx
	inner, err := c.Conn.BeginTx(ctx, opts)
	if err != nil {
		return nil, err
	}
	return tx{inner, c.socket, ctx}, nil
}

// IsValid is called as the connection returns to the pool.
func (c *conn) IsValid() bool {
	c.lastUsed, c.socket.ctx = time.Now(), context.Background()
	return !c.socket.broken && c.Conn.IsValid()
}

// ResetSession is called as the connection leaves the pool. On [driver.ErrBadConn], the pool takes another.
func (c *conn) ResetSession(ctx context.Context) error {
	losses := c.connector.losses.Load()
	if losses == c.lossesSeen && time.Since(c.lastUsed) < trustIdleFor {
		return c.Conn.ResetSession(ctx)
	}
	ctx, cancel := context.WithTimeout(ctx, pingTimeout)
	defer cancel()
	if c.Ping(ctx) != nil {
		return driver.ErrBadConn
	}
	c.lossesSeen = losses
	return nil
}

func (c *conn) Close() error {
	if c.socket.broken || !c.Conn.IsValid() {
		c.connector.losses.Add(1)
	}
	return c.Conn.Close()
}

type tx struct {
	inner  driver.Tx
	socket *socket
	ctx    context.Context
}

func (t tx) Commit() error {
	t.socket.ctx = t.ctx
	return t.inner.Commit()
}

func (t tx) Rollback() error {
	ctx, cancel := context.WithTimeout(context.Background(), rollbackTimeout)
	defer cancel()
	t.socket.ctx = ctx
	return t.inner.Rollback()
}

type contextStmt interface {
	driver.Stmt
	driver.StmtExecContext
	driver.StmtQueryContext
}

type stmt struct {
	contextStmt
	socket *socket
}

func (s stmt) ExecContext(ctx context.Context, args []driver.NamedValue) (driver.Result, error) {
	s.socket.ctx = ctx
	return s.contextStmt.ExecContext(ctx, args)
}

func (s stmt) QueryContext(ctx context.Context, args []driver.NamedValue) (driver.Rows, error) {
	s.socket.ctx = ctx
	return s.contextStmt.QueryContext(ctx, args)
}

//go:build unix

package crashtest_test

import (
	"fmt"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/storage/connect"
	"github.com/cartwright/cartwright/storage/storagetest"
)

// database is a test's own, and starts with no schema.
type database struct {
	t   *testing.T
	url string
	// cluster is nil on SQLite.
	cluster *cluster
}

func onEachDatabase(t *testing.T, test func(*testing.T, *database)) {
	t.Parallel()
	t.Run("sqlite", func(t *testing.T) {
		t.Parallel()
		test(t, &database{t: t, url: storagetest.SQLiteURL(t)})
	})
	t.Run("postgres", func(t *testing.T) {
		t.Parallel()
		c := newCluster(t)
		test(t, &database{t, c.url(), c})
	})
}

// use connects for the length of fn, so that no connection outlives a crash or keeps SQLite from recovering.
func (d *database) use(fn func(db *connect.DB)) {
	d.t.Helper()
	db, err := connect.Open(d.t.Context(), d.url)
	require.NoError(d.t, err)
	defer func() { _ = db.Close() }()
	fn(db)
}

func (d *database) exec(script string) {
	d.t.Helper()
	d.use(func(db *connect.DB) {
		_, err := db.ExecContext(d.t.Context(), script)
		require.NoError(d.t, err)
	})
}

func (d *database) column(query string) (values []string) {
	d.t.Helper()
	d.use(func(db *connect.DB) { require.NoError(d.t, db.NewRaw(query).Scan(d.t.Context(), &values)) })
	return values
}

// cluster is a throwaway PostgreSQL with default durability. It listens only on a socket in its own folder, so
// nothing else can take its address while it is down.
type cluster struct {
	t        *testing.T
	bin, dir string
	// owner is nil unless the test runs as root, which PostgreSQL refuses to.
	owner  *syscall.Credential
	server *process
}

func newCluster(t *testing.T) *cluster {
	if os.Getenv("CART_TEST_POSTGRES_URL") == "" {
		t.Skip("set CART_TEST_POSTGRES_URL to test on PostgreSQL")
	}
	// t.TempDir is closed to other users, and too long for a socket's path.
	dir, err := os.MkdirTemp("", "pg")
	require.NoError(t, err)
	t.Cleanup(func() { _ = os.RemoveAll(dir) })
	c := &cluster{t: t, bin: postgresPrograms(t), dir: dir}
	if os.Getuid() == 0 {
		c.owner = postgresUser(t)
		require.NoError(t, os.Chown(dir, int(c.owner.Uid), int(c.owner.Gid)))
	}
	c.run("initdb", "-D", "data", "-A", "trust", "-U", "postgres", "-E", "UTF8", "--no-locale", "--no-sync").succeed()
	c.start()
	return c
}

// postgresPrograms returns the folder of initdb and postgres.
func postgresPrograms(t *testing.T) string {
	candidates := []string{"initdb"}
	if dir, err := exec.Command("pg_config", "--bindir").Output(); err == nil {
		candidates = append(candidates, filepath.Join(strings.TrimSpace(string(dir)), "initdb"))
	}
	debian, _ := filepath.Glob("/usr/lib/postgresql/*/bin/initdb")
	for _, candidate := range append(candidates, debian...) {
		if found, err := exec.LookPath(candidate); err == nil {
			found, err = filepath.EvalSymlinks(found)
			require.NoError(t, err)
			return filepath.Dir(found)
		}
	}
	require.FailNow(t, "these tests start a PostgreSQL of their own: put initdb on PATH")
	return ""
}

func postgresUser(t *testing.T) *syscall.Credential {
	account, err := user.Lookup("postgres")
	require.NoError(t, err)
	uid, err := strconv.ParseUint(account.Uid, 10, 32)
	require.NoError(t, err)
	gid, err := strconv.ParseUint(account.Gid, 10, 32)
	require.NoError(t, err)
	return &syscall.Credential{Uid: uint32(uid), Gid: uint32(gid)}
}

func (c *cluster) url() string {
	return fmt.Sprintf("host='%s' port=5432 user=postgres dbname=postgres sslmode=disable", c.dir)
}

func (c *cluster) run(program string, args ...string) *process {
	cmd := exec.CommandContext(c.t.Context(), filepath.Join(c.bin, program), args...)
	cmd.Dir, cmd.SysProcAttr = c.dir, &syscall.SysProcAttr{Credential: c.owner}
	cmd.Env = append(os.Environ(), "LC_ALL=C")
	cmd.Cancel, cmd.WaitDelay = func() error { return cmd.Process.Signal(syscall.SIGQUIT) }, patience
	return start(c.t, cmd)
}

func (c *cluster) start() {
	c.server = c.run("postgres", "-D", "data", "-k", c.dir, "-p", "5432", "-c", "listen_addresses=")
	await(c.t, "PostgreSQL is ready", func() bool {
		c.server.requireRunning()
		return strings.Contains(c.server.output(), "ready to accept connections")
	})
}

// crash stops the server in immediate mode, which is what SIGQUIT asks for, and starts it again.
func (c *cluster) crash() {
	c.server.stop(syscall.SIGQUIT)
	c.start()
	require.Contains(c.t, c.server.output(), "automatic recovery in progress")
}

//go:build unix

package crashtest_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

const (
	secret = "a secret that only these tests know"
	// patience bounds every wait. Only a fault uses it up.
	patience = 2 * time.Minute
	glance   = 10 * time.Millisecond
)

// binary is cartd, built once for all tests.
var binary string

func TestMain(m *testing.M) {
	dir, err := os.MkdirTemp("", "crashtest")
	if err != nil {
		panic(err)
	}
	defer func() { _ = os.RemoveAll(dir) }()
	binary = filepath.Join(dir, "cartd")
	if output, err := exec.Command("go", "build", "-buildvcs=false", "-o", binary, "../..").CombinedOutput(); err != nil {
		panic(string(output))
	}
	m.Run()
}

func await(t *testing.T, what string, happened func() bool) {
	t.Helper()
	for giveUp := time.Now().Add(patience); !happened(); time.Sleep(glance) {
		require.True(t, time.Now().Before(giveUp), "gave up waiting until %s", what)
	}
}

// process is a child that ends with its test at the latest.
type process struct {
	t      *testing.T
	cmd    *exec.Cmd
	log    string
	exited chan struct{}
}

// start runs a command that was made with the test's context.
func start(t *testing.T, cmd *exec.Cmd) *process {
	t.Helper()
	log, err := os.Create(filepath.Join(t.TempDir(), "output"))
	require.NoError(t, err)
	defer func() { _ = log.Close() }()
	cmd.Stdout, cmd.Stderr = log, log
	require.NoError(t, cmd.Start())
	p := &process{t, cmd, log.Name(), make(chan struct{})}
	go func() {
		_ = cmd.Wait() // The outcome is in cmd.ProcessState.
		close(p.exited)
	}()
	t.Cleanup(func() { <-p.exited })
	return p
}

func (p *process) output() string {
	text, err := os.ReadFile(p.log)
	require.NoError(p.t, err)
	return string(text)
}

func (p *process) hasExited() bool {
	select {
	case <-p.exited:
		return true
	default:
		return false
	}
}

func (p *process) requireRunning() {
	p.t.Helper()
	if p.hasExited() {
		require.FailNow(p.t, "a process ended by itself", "%v: %s", p.cmd.Args, p.output())
	}
}

// wait returns the exit status.
func (p *process) wait() int {
	p.t.Helper()
	await(p.t, p.cmd.String()+" ends", p.hasExited)
	return p.cmd.ProcessState.ExitCode()
}

// succeed waits for a clean exit, and returns the output.
func (p *process) succeed() string {
	p.t.Helper()
	require.Zero(p.t, p.wait(), p.output())
	return p.output()
}

func (p *process) stop(signal syscall.Signal) {
	p.t.Helper()
	p.requireRunning()
	require.NoError(p.t, p.cmd.Process.Signal(signal))
	p.wait()
}

var servingAt = regexp.MustCompile(`msg=serving addr=(127\.0\.0\.1:\d+) `)

// serving waits until a server listens, and returns its URL.
func (p *process) serving() string {
	p.t.Helper()
	var found []string
	await(p.t, "cartd serves", func() bool {
		p.requireRunning()
		found = servingAt.FindStringSubmatch(p.output())
		return found != nil
	})
	return "http://" + found[1]
}

// cartd starts a command on the database, with none of the caller's own settings.
func (d *database) cartd(stdin string, args ...string) *process {
	d.t.Helper()
	cmd := exec.CommandContext(d.t.Context(), binary, args...)
	cmd.Env = append(slices.DeleteFunc(os.Environ(), func(pair string) bool { return strings.HasPrefix(pair, "CART_") }),
		"DATABASE_URL="+d.url, "CART_ADDR=127.0.0.1:0", "CART_JWT_SECRET="+secret, "CART_RATE_LIMIT=0", "CART_POOL_SIZE=6")
	cmd.Stdin = strings.NewReader(stdin)
	return start(d.t, cmd)
}

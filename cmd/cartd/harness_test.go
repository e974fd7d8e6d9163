package main_test

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/cartwright/cartwright/cart"
	"github.com/cartwright/cartwright/storage/storagetest"
)

const (
	secret   = "0123456789abcdef0123456789abcdef"
	shopFile = `{"variants": [{"id": "mug", "price": 1200, "stock": 50}, {"id": "pen", "price": 150}]}`
	// patience bounds every wait. No test needs nearly as long.
	patience = time.Minute
	glance   = 10 * time.Millisecond
)

// binary is cartd, built once for all tests.
var binary string

func TestMain(m *testing.M) {
	dir, err := os.MkdirTemp("", "cartd")
	if err != nil {
		panic(err)
	}
	defer func() { _ = os.RemoveAll(dir) }()
	binary = filepath.Join(dir, "cartd")
	if output, err := exec.Command("go", "build", "-buildvcs=false", "-o", binary, ".").CombinedOutput(); err != nil {
		panic(string(output))
	}
	m.Run()
}

// install is a working folder and the variables that cartd runs with.
type install struct {
	t   *testing.T
	dir string
	env []string
}

// newInstall has cartd's default database, in a new folder, and listens on any free port.
func newInstall(t *testing.T) install {
	inherited := slices.DeleteFunc(os.Environ(), func(pair string) bool {
		return strings.HasPrefix(pair, "CART_") || strings.HasPrefix(pair, "DATABASE_URL=")
	})
	return install{t, t.TempDir(), append(inherited, "CART_ADDR=127.0.0.1:0")}
}

// onEachDatabase runs the test on SQLite and on PostgreSQL, each with no schema yet.
func onEachDatabase(t *testing.T, test func(*testing.T, install)) {
	t.Parallel()
	t.Run("sqlite", func(t *testing.T) {
		t.Parallel()
		test(t, newInstall(t))
	})
	t.Run("postgres", func(t *testing.T) {
		t.Parallel()
		test(t, newInstall(t).with("DATABASE_URL="+storagetest.PostgresURL(t)))
	})
}

func (i install) with(variables ...string) install {
	i.env = slices.Concat(i.env, variables)
	return i
}

// process is one run of cartd.
type process struct {
	t              *testing.T
	cmd            *exec.Cmd
	stdout, stderr output
	exited         chan struct{}
}

type output struct {
	mu   sync.Mutex
	text bytes.Buffer
}

func (o *output) Write(p []byte) (int, error) {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.text.Write(p)
}

func (o *output) String() string {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.text.String()
}

func (i install) start(stdin string, args ...string) *process {
	i.t.Helper()
	ctx, kill := context.WithTimeout(context.Background(), 2*patience)
	p := &process{t: i.t, cmd: exec.CommandContext(ctx, binary, args...), exited: make(chan struct{})}
	p.cmd.Dir, p.cmd.Env = i.dir, i.env
	p.cmd.Stdin, p.cmd.Stdout, p.cmd.Stderr = strings.NewReader(stdin), &p.stdout, &p.stderr
	i.t.Cleanup(kill)
	require.NoError(i.t, p.cmd.Start())
	go func() {
		_ = p.cmd.Wait()
		close(p.exited)
	}()
	i.t.Cleanup(func() { p.end(syscall.SIGKILL) })
	return p
}

// wait returns the exit status.
func (p *process) wait() int {
	<-p.exited
	return p.cmd.ProcessState.ExitCode()
}

func (p *process) end(signal os.Signal) int {
	_ = p.cmd.Process.Signal(signal) // it may have exited already
	return p.wait()
}

// awaitLog returns the submatches of the first match of pattern on standard error.
func (p *process) awaitLog(pattern string) []string {
	p.t.Helper()
	for alive := true; ; {
		if match := regexp.MustCompile(pattern).FindStringSubmatch(p.stderr.String()); match != nil {
			return match
		}
		require.True(p.t, alive, "cartd ended without logging %s:\n%s", pattern, &p.stderr)
		select {
		case <-p.exited:
			alive = false
		case <-time.After(glance):
		}
	}
}

// succeed runs a command to its end, and returns its standard output.
func (i install) succeed(stdin string, args ...string) string {
	i.t.Helper()
	p := i.start(stdin, args...)
	require.Zero(i.t, p.wait(), "cartd %v: %s", args, &p.stderr)
	return p.stdout.String()
}

// fail runs a command that must fail, and returns its standard error.
func (i install) fail(stdin string, args ...string) string {
	i.t.Helper()
	p := i.start(stdin, args...)
	require.Positive(i.t, p.wait(), "cartd %v: %s", args, &p.stderr)
	require.Empty(i.t, p.stdout.String())
	return p.stderr.String()
}

// bearer returns an Authorization header with a token from "cartd token".
func (i install) bearer(flags ...string) string {
	i.t.Helper()
	return "Authorization: Bearer " + strings.TrimSpace(i.succeed("", append([]string{"token"}, flags...)...))
}

// server is a cartd that answers requests.
type server struct {
	*process
	addr string
}

func (i install) serve(args ...string) server {
	i.t.Helper()
	p := i.start("", args...)
	return server{p, p.awaitLog(`serving\W+addr\W+([\d.]+:\d+)`)[1]}
}

// send makes a request such as "GET /readyz". Each header is "Name: value".
func (s server) send(line, body string, headers ...string) (*http.Response, error) {
	method, path, _ := strings.Cut(line, " ")
	request, err := http.NewRequestWithContext(s.t.Context(), method, "http://"+s.addr+path, strings.NewReader(body))
	if err != nil {
		return nil, err
	}
	request.Close = true
	for _, header := range append(headers, "Content-Type: application/json") {
		name, value, _ := strings.Cut(header, ": ")
		request.Header.Set(name, value)
	}
	return http.DefaultClient.Do(request)
}

type reply struct {
	t      *testing.T
	status int
	header http.Header
	body   string
}

func (s server) call(line, body string, headers ...string) reply {
	s.t.Helper()
	response, err := s.send(line, body, headers...)
	require.NoError(s.t, err)
	defer func() { _ = response.Body.Close() }()
	text, err := io.ReadAll(response.Body)
	require.NoError(s.t, err)
	return reply{s.t, response.StatusCode, response.Header, string(text)}
}

func (s server) add(variantID string, quantity int, headers ...string) reply {
	s.t.Helper()
	return s.call("POST /store/cart/lines", fmt.Sprintf(`{"variantId": %q, "quantity": %d}`, variantID, quantity), headers...)
}

// data decodes a successful reply.
func data[T any](r reply) T {
	r.t.Helper()
	require.Less(r.t, r.status, http.StatusMultipleChoices, r.body)
	var envelope struct{ Data T }
	require.NoError(r.t, json.Unmarshal([]byte(r.body), &envelope))
	return envelope.Data
}

func (r reply) cart() cart.View {
	r.t.Helper()
	return data[cart.View](r)
}

func tokenOf(view cart.View) string { return "X-Cart-Token: " + view.CartToken }

package main

import (
	"context"
	"errors"
	"log/slog"
	"net"
	"net/http"
	"os"
	"os/signal"
	"runtime"
	"sync/atomic"
	"syscall"
	"time"

	"golang.org/x/sync/errgroup"
)

const (
	readHeaderTimeout = 10 * time.Second
	// ioGrace lets the handler's own timeout come first, so that the client gets an answer.
	ioGrace = 15 * time.Second
	// idleTimeout outlasts the usual proxy's, so that it is the proxy that closes an idle connection.
	idleTimeout    = 2 * time.Minute
	maxHeaderBytes = 64 << 10
	// heapFloor is memory that the garbage collector counts but nothing touches. A server's live heap is a few
	// MiB, which it would otherwise collect dozens of times a second under load.
	heapFloor = 12 << 20
)

var errDraining = errors.New("the server is draining")

// server runs listeners and workers together, and stops them in order.
type server struct {
	settings httpSettings
	logger   *slog.Logger
	// sites has the API first.
	sites []site
	// workers run until their context ends.
	workers  []func(context.Context) error
	draining atomic.Bool
}

type site struct {
	flag     string
	listener net.Listener
	server   *http.Server
}

// untilSignal returns a context that SIGINT or SIGTERM ends. From then on, a second signal ends the process.
func untilSignal(parent context.Context) (context.Context, context.CancelFunc) {
	signalled, stopCatching := signal.NotifyContext(parent, os.Interrupt, syscall.SIGTERM)
	ctx, cancel := context.WithCancel(parent)
	context.AfterFunc(signalled, func() {
		stopCatching()
		cancel()
	})
	return ctx, stopCatching
}

// listen takes the address now, and answers on it once run is called.
func (s *server) listen(flag string, addr address, handler http.Handler) error {
	listener, err := net.Listen("tcp", string(addr))
	if err != nil {
		return badFlag(flag, "%w", err)
	}
	ioTimeout := time.Duration(s.settings.RequestTimeout) + ioGrace
	s.sites = append(s.sites, site{flag, listener, &http.Server{
		Handler: handler, ErrorLog: slog.NewLogLogger(s.logger.Handler(), slog.LevelWarn),
		ReadHeaderTimeout: readHeaderTimeout, ReadTimeout: ioTimeout, WriteTimeout: ioTimeout, IdleTimeout: idleTimeout,
		MaxHeaderBytes: maxHeaderBytes,
	}})
	return nil
}

func (s *server) url() string { return "http://" + s.sites[0].listener.Addr().String() }

// run serves until ctx ends or a part fails. The workers stop last, after every request has been answered.
func (s *server) run(ctx context.Context) error {
	defer runtime.KeepAlive(make([]byte, heapFloor))
	parts, stopping := errgroup.WithContext(ctx)
	working, stopWorkers := context.WithCancel(context.WithoutCancel(ctx))
	defer stopWorkers()
	for _, work := range s.workers {
		parts.Go(func() error { return work(working) })
	}
	var addresses []any
	for _, site := range s.sites {
		addresses = append(addresses, site.flag, site.listener.Addr().String())
		parts.Go(site.serve)
	}
	s.logger.Info("serving", append(addresses, "version", version())...)

	<-stopping.Done()
	err := s.drain()
	stopWorkers()
	if err = errors.Join(parts.Wait(), err); err == nil {
		s.logger.Info("stopped")
	}
	return err
}

func (s site) serve() error {
	if err := s.server.Serve(s.listener); !errors.Is(err, http.ErrServerClosed) {
		return err
	}
	return nil
}

// drain fails /readyz, gives load balancers time to notice, and then waits for the requests in progress.
func (s *server) drain() error {
	s.draining.Store(true)
	s.logger.Info("draining")
	time.Sleep(time.Duration(s.settings.DrainDelay))

	ctx, cancel := context.WithTimeout(context.Background(), time.Duration(s.settings.ShutdownTimeout))
	defer cancel()
	defer s.close()
	for _, site := range s.sites {
		if err := site.server.Shutdown(ctx); err != nil {
			return badFlag("shutdown-timeout", "passed with requests unanswered")
		}
	}
	return nil
}

// close drops whatever is still open. It may be called twice.
func (s *server) close() {
	for _, site := range s.sites {
		_ = site.server.Close()
		_ = site.listener.Close()
	}
}

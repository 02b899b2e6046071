// Package gyre runs a server that stands in for Redis 7.2 inside a Go program or
// a test. It is the server of gyre-server, and any Redis client can connect to it.
//
//	s, err := gyre.Start()
//	if err != nil {
//		return err
//	}
//	defer s.Close()
//	client := redis.NewClient(&redis.Options{Addr: s.Addr()})
//
// The server is a guest in its process. Unless its settings say otherwise it
// listens on a free loopback port, keeps no data in files and logs nothing. It
// leaves signals, GOMAXPROCS, the garbage collector, resource limits and the
// working directory alone. Any number of servers can share a process.
//
// Data lives outside the Go heap, so only [Server.Close] or a client's SHUTDOWN
// frees it.
package gyre

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"sync"

	"gyre/internal/server"
)

// Options are the choices that are not settings. The zero value is ready to use.
type Options struct {
	// Log, if not nil, gets each line of the log in one Write. Calls come one at a
	// time, and end when the server has stopped. The server waits for them, so they
	// must not wait for the server, as a command or [Server.Close] does.
	Log io.Writer
}

// Server is a running server. Its methods may be called from any goroutine.
type Server struct {
	addr string
	end  func()
	done chan struct{}
	err  error // set before done is closed
}

// Start starts a server, and returns once that has loaded its data and serves
// clients. It takes the arguments of gyre-server: the path of a redis.conf, flags
// such as "--maxmemory", "64mb", both or neither.
//
// After an error nothing is left running.
func Start(args ...string) (*Server, error) { return Options{}.Start(args...) }

// Start is the function [Start] with these options.
func (o Options) Start(args ...string) (*Server, error) {
	s, err := o.start(args)
	if err != nil {
		return nil, fmt.Errorf("gyre: %w", err)
	}
	return s, nil
}

func (o Options) start(args []string) (*Server, error) {
	cfg, options, err := guestSettings(args, o.Log)
	if err != nil {
		return nil, err
	}
	ready := make(chan struct{})
	options.Ready = sync.OnceFunc(func() { close(ready) })
	inner, err := server.New(cfg, options)
	if err != nil {
		return nil, err
	}
	s := &Server{
		addr: inner.Addr().String(),
		end:  sync.OnceFunc(func() { inner.End("closed by its program") }),
		done: make(chan struct{}),
	}
	go func() {
		defer close(s.done)
		s.err = inner.Run()
		inner.Close()
	}()
	select {
	case <-ready:
		return s, nil
	case <-s.done:
		return nil, cmp.Or(s.err, errors.New("a client shut the server down as it started"))
	}
}

// Addr returns the first address that the server listened on when it started: the
// "host:port" of its plain port, or else of its TLS port, or else the path of its
// Unix socket.
func (s *Server) Addr() string { return s.addr }

// Done returns a channel that is closed when the server has stopped and released
// everything, whether by Close, a client's SHUTDOWN or a failure.
func (s *Server) Done() <-chan struct{} { return s.done }

// Close stops the server, and returns when its goroutines, descriptors and mapped
// memory are released. It saves what SHUTDOWN would, but waits for no replica,
// gives a running script one second, and stops the server even if saving fails.
//
// The error says why data was not saved, or why the server had failed before.
// Every call returns the same one.
func (s *Server) Close() error {
	s.end()
	if <-s.done; s.err != nil {
		return fmt.Errorf("gyre: %w", s.err)
	}
	return nil
}

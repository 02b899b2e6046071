// Package metrics serves /metrics, /healthz and /readyz over HTTP. The series have
// the names, types and labels that redis_exporter gives them.
//
// It owns the HTTP listeners, their connections and their goroutines. These never
// touch the server: they ask the event loop for a [Status] or a [Snapshot], and
// format that themselves. The methods of [Server] and [Listener] are for the
// loop's goroutine.
package metrics

import (
	"errors"
	"log"
	"net"
	"net/http"
	"strings"
	"sync"
	"time"

	"gyre/internal/logging"
)

const (
	maxHeaderBytes = 16 << 10
	readTimeout    = 5 * time.Second
	writeTimeout   = 30 * time.Second
	// idleTimeout outlasts the usual intervals between scrapes.
	idleTimeout = 2 * time.Minute
)

// Host is what a Server needs of the server that it reports on.
type Host struct {
	Log *logging.Logger
	// Post has a function run on the loop. It is called from any goroutine.
	Post func(func())
	// Status and Snapshot are called on the loop, and return nothing that it changes later.
	Status   func() Status
	Snapshot func() Snapshot
}

// Status is what decides how a request is answered.
type Status struct {
	// LocalOnly turns away all peers but those on loopback.
	LocalOnly bool
	// Unready is why clients should go elsewhere, or empty.
	Unready string
}

// Server answers on any number of listeners. Without one it has no goroutines.
type Server struct {
	log      *logging.Logger
	status   question[Status]
	snapshot question[Snapshot]
	patience patience

	listeners map[*Listener]struct{}
	conns     connections
	serving   sync.WaitGroup // the listeners' goroutines
}

// New returns a Server that has yet to Listen.
func New(host Host) *Server {
	return &Server{
		log:       host.Log,
		status:    question[Status]{post: host.Post, consult: host.Status},
		snapshot:  question[Snapshot]{post: host.Post, consult: host.Snapshot},
		patience:  patience{ready: time.Second, alive: 10 * time.Second},
		listeners: map[*Listener]struct{}{},
	}
}

// Answer serves the requests that wait for the loop. It is for a loop that is
// held by a script, and so runs nothing that is posted.
func (s *Server) Answer() {
	s.status.answer()
	s.snapshot.answer()
}

// Close ends the listeners and connections, and waits for their goroutines.
func (s *Server) Close() {
	for ln := range s.listeners {
		ln.Close()
	}
	s.serving.Wait()
	s.conns.close()
}

// Listener is an address on which a Server answers.
type Listener struct {
	server *Server
	socket net.Listener
}

// Listen starts to answer on a TCP address.
func (s *Server) Listen(network, address string) (*Listener, error) {
	socket, err := net.Listen(network, address)
	if err != nil {
		return nil, err
	}
	web := &http.Server{
		Handler: s.handler(), ErrorLog: log.New(warnings{s.log}, "", 0),
		ConnContext: s.conns.admit, ConnState: s.conns.track,
		MaxHeaderBytes: maxHeaderBytes, ReadTimeout: readTimeout, WriteTimeout: writeTimeout, IdleTimeout: idleTimeout,
	}
	s.serving.Go(func() {
		defer web.Close()
		if err := web.Serve(socket); !errors.Is(err, net.ErrClosed) {
			s.log.Warningf("No longer serving metrics on %s: %v", socket.Addr(), err)
		}
	})
	ln := &Listener{s, socket}
	s.listeners[ln] = struct{}{}
	return ln, nil
}

// Addr returns the bound address, a *net.TCPAddr.
func (ln *Listener) Addr() net.Addr { return ln.socket.Addr() }

// Close frees the address at once. The listener's connections end soon after.
func (ln *Listener) Close() {
	ln.socket.Close()
	delete(ln.server.listeners, ln)
}

// warnings brings the complaints of package http to the server's log.
type warnings struct{ log *logging.Logger }

func (w warnings) Write(line []byte) (int, error) {
	w.log.Warningf("Metrics port: %s", strings.TrimSpace(string(line)))
	return len(line), nil
}

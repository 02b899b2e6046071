package metrics

import (
	"context"
	"fmt"
	"net/http"
	"net/netip"
	"time"
)

const protectedMode = "protected mode: no password is set, so only loopback is served"

// patience is how long a request waits for the loop.
type patience struct {
	// ready is short: a server that keeps a probe waiting does so to clients too.
	ready time.Duration
	// alive outlasts the five seconds for which a script may, by default, hold the loop in silence.
	alive time.Duration
}

// endpoint answers a request from a peer that is allowed one. ctx ends with its patience.
type endpoint func(ctx context.Context, w http.ResponseWriter, status Status)

func (s *Server) handler() http.Handler {
	mux := http.NewServeMux()
	mux.Handle("GET /metrics", s.admit(s.patience.alive, s.metrics))
	mux.Handle("GET /healthz", s.admit(s.patience.alive, healthz))
	mux.Handle("GET /readyz", s.admit(s.patience.ready, readyz))
	return mux
}

func (s *Server) admit(patience time.Duration, serve endpoint) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		ctx, cancel := context.WithTimeout(r.Context(), patience)
		defer cancel()
		switch status, ok := s.status.ask(ctx); {
		case !ok:
			stalled(w)
		case status.LocalOnly && !isLoopback(r.RemoteAddr):
			http.Error(w, protectedMode, http.StatusForbidden)
		default:
			serve(ctx, w, status)
		}
	}
}

func isLoopback(address string) bool {
	peer, err := netip.ParseAddrPort(address)
	return err == nil && peer.Addr().IsLoopback()
}

func stalled(w http.ResponseWriter) {
	http.Error(w, "the event loop does not answer", http.StatusServiceUnavailable)
}

func (s *Server) metrics(ctx context.Context, w http.ResponseWriter, _ Status) {
	snapshot, ok := s.snapshot.ask(ctx)
	if !ok {
		stalled(w)
		return
	}
	w.Header().Set("Content-Type", "text/plain; version=0.0.4; charset=utf-8")
	_, _ = w.Write(snapshot.render()) // A peer that has gone needs no telling.
}

// healthz asks only that the loop has answered. A restart would not help a server
// that is loading or cut off from its primary, and would lose a script's writes.
func healthz(_ context.Context, w http.ResponseWriter, _ Status) { fmt.Fprintln(w, "ok") }

func readyz(_ context.Context, w http.ResponseWriter, status Status) {
	if status.Unready != "" {
		http.Error(w, status.Unready, http.StatusServiceUnavailable)
	} else {
		fmt.Fprintln(w, "ok")
	}
}

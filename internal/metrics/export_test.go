package metrics

import (
	"net/http"
	"time"
)

const MaxConnections = maxConnections

func (s Snapshot) Render() string { return string(s.render()) }

func (s *Server) Handler(wait time.Duration) http.Handler {
	s.patience = patience{ready: wait, alive: wait}
	return s.handler()
}

package metrics_test

import (
	"net/http"
	"net/http/httptest"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"gyre/internal/logging"
	"gyre/internal/metrics"
	"gyre/internal/server/servertest"
	"gyre/internal/testkit"
)

// expectUnready checks that a server is alive and reports on itself, but is not ready.
func (s site) expectUnready(t *testing.T, reason string) scrape {
	t.Helper()
	s.await(t, "/readyz", "503 "+reason)
	assert.Equal(t, "200 ok", s.get("/healthz"))
	return s.scrape(t)
}

func TestProbesDuringALoad(t *testing.T) {
	g := start(t)
	g.await(t, "/readyz", "200 ok")
	g.Run("DEBUG POPULATE 10000\nSAVE")
	g.Restart("--key-load-delay", "10000")
	assert.Equal(t, 1.0, g.expectUnready(t, "loading the data").value(t, "loading_dump_file"))
}

func TestProbesDuringAScript(t *testing.T) {
	servertest.OnEachDriver(t, func(t *testing.T, start servertest.Starter) {
		site, port := freeSite(t)
		s := start("--metrics-port", port, "--busy-reply-threshold", "1")
		site.await(t, "/readyz", "200 ok")
		c := s.Dial()
		c.Run("SET a 1 EX 1000")
		c.Send("EVAL", "while true do redis.call('GET', 'a') end", "0")
		assert.Equal(t, 1.0, site.expectUnready(t, "busy running a script").value(t, `db_keys{db="db0"}`))
		s.Dial().Run("SCRIPT KILL")
		assert.Contains(t, testkit.Format(c.Read()), "killed")
		site.await(t, "/readyz", "200 ok")
	})
}

func TestProbesOnAReplica(t *testing.T) {
	link := testkit.NewProxy(t, start(t).Addr)
	link.Stall()
	g := start(t, replicaOf(link.Addr)...)
	g.expectUnready(t, "waiting for the first sync with the primary")
	link.Flow()
	g.await(t, "/readyz", "200 ok")

	link.Stall()
	link.Cut()
	g.AwaitInfo("master_link_status", "down")
	g.await(t, "/readyz", "200 ok")
	g.Run("CONFIG SET replica-serve-stale-data no")
	g.expectUnready(t, "the link to the primary is down, and replica-serve-stale-data is no")
	g.Run("REPLICAOF NO ONE")
	g.await(t, "/readyz", "200 ok")
}

func TestProbesDuringAShutdown(t *testing.T) {
	g := start(t, "--shutdown-timeout", "100")
	link := testkit.NewProxy(t, g.Addr)
	start(t, replicaOf(link.Addr)...).AwaitInfo("master_link_status", "up")
	g.Run("SET a 1\nWAIT 1 0 => 1")
	link.Stall()
	g.Run("SET a 2")
	g.Send("SHUTDOWN")
	g.expectUnready(t, "shutting down")
	g.Server.Dial().Run("SHUTDOWN ABORT")
	g.await(t, "/readyz", "200 ok")
}

var paths = []string{"/metrics", "/healthz", "/readyz"}

// ask calls a handler, with no socket between.
func ask(h http.Handler, method, path, peer string) *httptest.ResponseRecorder {
	w, r := httptest.NewRecorder(), httptest.NewRequest(method, path, nil)
	r.RemoteAddr = peer
	h.ServeHTTP(w, r)
	return w
}

func handlerFor(t *testing.T, status metrics.Status) http.Handler {
	return metrics.New(metrics.Host{
		Log: logging.New(t.Output()), Post: func(fn func()) { fn() },
		Status:   func() metrics.Status { return status },
		Snapshot: func() metrics.Snapshot { return metrics.Snapshot{} },
	}).Handler(time.Minute)
}

func TestStalledLoopFailsEveryRequestAndIsAskedOnce(t *testing.T) {
	posts := 0
	h := metrics.New(metrics.Host{Post: func(func()) { posts++ }}).Handler(time.Millisecond)
	for _, path := range paths {
		w := ask(h, "GET", path, "127.0.0.1:1")
		assert.Equal(t, http.StatusServiceUnavailable, w.Code)
		assert.Equal(t, "the event loop does not answer\n", w.Body.String())
	}
	assert.Equal(t, 1, posts)
}

func TestProtectedModeServesOnlyLoopback(t *testing.T) {
	open, protected := handlerFor(t, metrics.Status{}), handlerFor(t, metrics.Status{LocalOnly: true})
	for _, path := range paths {
		for peer, want := range map[string]int{"127.0.0.1:1": 200, "[::1]:1": 200, "192.0.2.1:1": 403, "[2001:db8::1]:1": 403, "": 403} {
			assert.Equal(t, want, ask(protected, "GET", path, peer).Code, "%s from %s", path, peer)
			assert.Equal(t, 200, ask(open, "GET", path, peer).Code, "%s from %s", path, peer)
		}
	}
}

func TestOtherRequestsAreRefused(t *testing.T) {
	h := handlerFor(t, metrics.Status{})
	assert.Equal(t, http.StatusNotFound, ask(h, "GET", "/", "127.0.0.1:1").Code)
	assert.Equal(t, http.StatusMethodNotAllowed, ask(h, "POST", "/metrics", "127.0.0.1:1").Code)
	assert.Equal(t, http.StatusOK, ask(h, "HEAD", "/healthz", "127.0.0.1:1").Code)
}

package metrics_test

import (
	"io"
	"net/http"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"
	"unicode/utf8"

	"github.com/stretchr/testify/require"

	"gyre/internal/server/servertest"
	"gyre/internal/testkit"
)

// site is the address of an HTTP server.
type site string

func freeSite(t *testing.T) (_ site, port string) {
	port = strconv.Itoa(testkit.FreePort(t))
	return site("127.0.0.1:" + port), port
}

// get returns the status and the body, as in "200 ok", or else the error.
func (s site) get(path string) string {
	client := http.Client{Transport: &http.Transport{DisableKeepAlives: true}, Timeout: 30 * time.Second}
	reply, err := client.Get("http://" + string(s) + path)
	if err != nil {
		return err.Error()
	}
	defer reply.Body.Close()
	body, err := io.ReadAll(reply.Body)
	if err != nil {
		return err.Error()
	}
	return strconv.Itoa(reply.StatusCode) + " " + strings.TrimSuffix(string(body), "\n")
}

func (s site) await(t *testing.T, path, want string) {
	t.Helper()
	testkit.Await(t, path+" to give "+want, func() bool { return s.get(path) == want })
}

func (s site) scrape(t *testing.T) scrape {
	t.Helper()
	status, body, _ := strings.Cut(s.get("/metrics"), " ")
	require.Equal(t, "200", status, body)
	return parse(t, body)
}

// gyre is a server with a metrics port, and a client of it.
type gyre struct {
	*servertest.Server
	*testkit.Client
	site
}

func start(t *testing.T, args ...string) gyre {
	site, port := freeSite(t)
	s := servertest.Start(t, append([]string{"--metrics-port", port, "--repl-diskless-sync-delay", "0"}, args...)...)
	require.NoError(t, s.Loaded())
	return gyre{s, s.Dial(), site}
}

func replicaOf(addr string) []string {
	return append([]string{"--replicaof"}, strings.Split(addr, ":")...)
}

// scrape is a page of metrics. Names lack their "redis_".
type scrape struct {
	kinds  map[string]string  // by family
	values map[string]float64 // by series, with labels as they are written
}

const labelForm = `[a-z_]+="(?:[^"\\]|\\["\\n])*"`

var (
	typeForm   = regexp.MustCompile(`^# TYPE redis_(\w+) (gauge|counter|summary|histogram)$`)
	sampleForm = regexp.MustCompile(`^redis_((\w+)(?:\{` + labelForm + `(?:,` + labelForm + `)*\})?) (\S+)$`)
)

// parse is strict about the text format.
func parse(t *testing.T, text string) scrape {
	t.Helper()
	require.True(t, utf8.ValidString(text))
	s, family := scrape{map[string]string{}, map[string]float64{}}, ""
	for line := range strings.SplitSeq(strings.TrimSuffix(text, "\n"), "\n") {
		if m := typeForm.FindStringSubmatch(line); m != nil {
			require.Empty(t, s.kinds[m[1]], "a second %s", line)
			family, s.kinds[m[1]] = m[1], m[2]
		} else if !strings.HasPrefix(line, "# HELP ") {
			m := sampleForm.FindStringSubmatch(line)
			require.NotNil(t, m, "malformed: %q", line)
			require.Contains(t, []string{family, family + "_sum", family + "_count", family + "_bucket"}, m[2])
			_, repeated := s.values[m[1]]
			require.False(t, repeated, "a second %s", line)
			value, err := strconv.ParseFloat(m[3], 64)
			require.NoError(t, err)
			s.values[m[1]] = value
		}
	}
	return s
}

// without drops the families and series whose names match a pattern.
func (s scrape) without(pattern string) scrape {
	unwanted := regexp.MustCompile("^(?:" + pattern + ")")
	return scrape{omit(s.kinds, unwanted), omit(s.values, unwanted)}
}

func omit[V any](all map[string]V, unwanted *regexp.Regexp) map[string]V {
	kept := map[string]V{}
	for name, v := range all {
		if !unwanted.MatchString(name) {
			kept[name] = v
		}
	}
	return kept
}

func (s scrape) value(t *testing.T, series string) float64 {
	t.Helper()
	value, ok := s.values[series]
	require.True(t, ok, "no series %s", series)
	return value
}

package metrics_test

import (
	"bufio"
	"fmt"
	"maps"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"gyre/internal/metrics"
	"gyre/internal/testkit"
	"gyre/resp"
)

const (
	aboutTheExporter = `exporter_|target_scrape_|last_key_groups_`
	// Debian's exporter does not read LATENCY HISTOGRAM.
	histograms = `commands_latencies_usec`
	// unstable are the series that time moves, or the exporter's own connection and commands.
	unstable = `\w+\{cmd="(info|config\|get|client\|setname|latency\||slowlog\||replconf|ping)|commands_processed|` +
		`connected_clients|connections_received|client_recent|net_|total_(reads|writes)|cpu_|mem_|allocator_|` +
		`memory_used_(bytes|rss|peak|overhead|dataset)|uptime|start_time|db_avg_ttl|master_last_io|connected_slave_(lag|offset)|` +
		`aof_(buffer|pending_bio|delayed)`
)

// startExporter runs the real exporter. Its scrapes have to be free of errors.
func startExporter(t *testing.T, addr string) func() scrape {
	site, _ := freeSite(t)
	log, err := os.Create(filepath.Join(t.TempDir(), "log"))
	require.NoError(t, err)
	defer log.Close()
	cmd := exec.CommandContext(t.Context(), testkit.Program(t, "prometheus-redis-exporter"),
		"-redis.addr", "redis://"+addr, "-web.listen-address", string(site), "-redis-only-metrics", "-include-system-metrics")
	cmd.Env, cmd.Stdout, cmd.Stderr = []string{}, log, log
	require.NoError(t, cmd.Start())
	t.Cleanup(func() { _ = cmd.Wait() }) // The context has killed it.
	site.await(t, "/health", "200 ok")

	return func() scrape {
		t.Helper()
		s := site.scrape(t)
		require.Equal(t, 1.0, s.value(t, "up"))
		require.Zero(t, s.value(t, `exporter_last_scrape_error{err=""}`))
		logged, err := os.ReadFile(log.Name())
		require.NoError(t, err)
		require.NotEmpty(t, logged)
		for line := range strings.Lines(string(logged)) {
			require.Contains(t, line, "level=info")
		}
		return s.without(aboutTheExporter)
	}
}

// busy are the flags under which a server has every kind of series.
var busy = []string{
	"--appendonly", "yes", "--appendfsync", "always", "--maxmemory", "100mb", "--latency-monitor-threshold", "5",
	"--enable-debug-command", "yes", "--repl-diskless-sync-delay", "0", "--repl-ping-replica-period", "3600",
}

func work(primary, replica *testkit.Client) {
	replica.AwaitInfo("master_link_status", "up")
	primary.Run(`
		MSET a 1 b 2
		SET brief 1 EX 1000
		GET a
		GET missing => nil
		LPUSH a 1   => -WRONGTYPE...
		GET         => -ERR wrong number...
		EVAL "return redis.error_reply('MADEUP code')" 0 => -MADEUP code
		SELECT 3
		SET c 1
		WAIT 1 0    => 1
		DEBUG SLEEP 0.011`)
	replica.Run(`
		SET a 2 => -READONLY...
		DEBUG SLEEP 0.011`)
	replica.AwaitInfo("aof_rewrite_in_progress", "0")
	// On a crowded machine any command can be slow, the exporter's too.
	for _, c := range []*testkit.Client{primary, replica} {
		c.Run("CONFIG SET slowlog-log-slower-than -1 latency-monitor-threshold 0")
	}
}

func startBusyPair(t *testing.T) (primary, replica gyre) {
	primary = start(t, busy...)
	replica = start(t, slices.Concat(busy, replicaOf(primary.Addr))...)
	work(primary.Client, replica.Client)
	return primary, replica
}

func names[V any](m map[string]V) []string { return slices.Sorted(maps.Keys(m)) }

func TestSeriesAreTheExporters(t *testing.T) {
	primary, replica := startBusyPair(t)
	for role, g := range map[string]gyre{"primary": primary, "replica": replica} {
		t.Run(role, func(t *testing.T) {
			export := startExporter(t, g.Addr)
			export() // From now on its own commands have series.
			want, got := export(), g.scrape(t).without(histograms)
			assert.Equal(t, want.kinds, got.kinds)
			assert.Equal(t, names(want.values), names(got.values))
			assert.Equal(t, want.without(unstable).values, got.without(unstable).values)
			assert.InDelta(t, want.value(t, "start_time_seconds"), got.value(t, "start_time_seconds"), 5)
			assert.InDelta(t, 1000, got.value(t, `db_avg_ttl_seconds{db="db0"}`), 100)
			assert.Equal(t, 3.0, got.value(t, `db_keys{db="db0"}`))
			assert.Positive(t, got.value(t, "slowlog_length"))
			assert.GreaterOrEqual(t, got.value(t, `latency_spike_duration_seconds{event_name="command"}`), 0.005)
		})
	}
}

// On a real server many fields are zero, and others move. Here each has a value
// of its own that stands still, so that no series can come from the wrong one.
func TestEachSeriesComesFromTheExportersField(t *testing.T) {
	primary, replica := startBusyPair(t)
	for role, g := range map[string]gyre{"primary": primary, "replica": replica} {
		t.Run(role, func(t *testing.T) {
			n, numbers := 100, regexp.MustCompile(`[:=]-?\d+(\.\d+)?[,\r]`)
			text := numbers.ReplaceAllStringFunc(string(g.Do("INFO", "all").Text), func(old string) string {
				n++
				return fmt.Sprint(old[:1], n, old[len(old)-1:])
			})
			text = regexp.MustCompile(`cluster_enabled:\d+`).ReplaceAllString(text, "cluster_enabled:0")
			text = strings.Replace(text, "rdb_last_bgsave_status:ok", "rdb_last_bgsave_status:err", 1)
			want := startExporter(t, replay(t, text))()
			got := parse(t, metrics.Snapshot{Info: text, Databases: 16}.Render())
			const notFromInfo = "start_time|slowlog_length"
			assert.Equal(t, want.without(notFromInfo), got.without(notFromInfo))
		})
	}
}

// replay answers one client's INFO with a text, and its other commands with nothing.
func replay(t *testing.T, info string) (addr string) {
	ln, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	t.Cleanup(func() { ln.Close() })
	go func() {
		conn, err := ln.Accept()
		if err != nil {
			return
		}
		defer conn.Close()
		for in := bufio.NewReader(conn); ; {
			if request, err := resp.ReadValue(in); err != nil {
				return
			} else if string(request.Elems[0].Text) == "INFO" {
				fmt.Fprintf(conn, "$%d\r\n%s\r\n", len(info), info)
			} else {
				fmt.Fprint(conn, "*0\r\n")
			}
		}
	}()
	return ln.Addr().String()
}

func TestManualListsWhatOnlyRedisHas(t *testing.T) {
	redis := testkit.StartRedis(t, busy...)
	redisReplica := testkit.StartRedis(t, slices.Concat(busy, replicaOf(redis.Addr))...)
	work(testkit.Dial(t, redis.Addr), testkit.Dial(t, redisReplica.Addr))
	primary, replica := startBusyPair(t)

	absent := map[string]bool{}
	for addr, g := range map[string]gyre{redis.Addr: primary, redisReplica.Addr: replica} {
		ours := g.scrape(t).kinds
		for family := range startExporter(t, addr)().kinds {
			if ours[family] == "" {
				absent[family] = true
			}
		}
	}
	manual, err := os.ReadFile("../../docs/metrics.md")
	require.NoError(t, err)
	_, section, _ := strings.Cut(string(manual), "## What is absent")
	listed := map[string]bool{}
	for _, m := range regexp.MustCompile("`redis_(\\w+)`").FindAllStringSubmatch(section, -1) {
		listed[m[1]] = true
	}
	assert.Equal(t, names(absent), names(listed))
}

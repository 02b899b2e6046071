package metrics_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"gyre/internal/metrics"
	"gyre/internal/testkit"
)

func TestScrapeIsNeitherCommandNorClient(t *testing.T) {
	g := start(t, "--maxclients", "2", "--slowlog-log-slower-than", "0")
	g.AwaitInfo("connected_clients", "1")
	g.Server.Dial().Run("CONFIG RESETSTAT")
	received := g.scrape(t).value(t, "net_input_bytes_total")
	for range 3 {
		require.Equal(t, "200 ok", g.get("/healthz"))
		s := g.scrape(t)
		assert.Equal(t, 1.0, s.value(t, "commands_processed_total"))
		assert.Equal(t, 2.0, s.value(t, "connected_clients"))
		assert.Zero(t, s.value(t, "connections_received_total"))
		assert.Zero(t, s.value(t, "rejected_connections_total"))
		assert.Equal(t, received, s.value(t, "net_input_bytes_total"))
		assert.NotContains(t, s.values, `commands_total{cmd="info"}`)
	}
}

func TestErrorCodesStayText(t *testing.T) {
	g := start(t)
	for _, code := range []string{`a"}`, `b\`, "c\xff", "c\xfe", "d,count=9", "e:f", "e#f", "e#f", "é"} {
		g.Do("EVAL", "return redis.error_reply(ARGV[1] .. ' text')", "0", code)
	}
	assert.Equal(t, map[string]float64{
		`errors_total{err="a\"}"}`:      1,
		`errors_total{err="b\\"}`:       1,
		"errors_total{err=\"c\uFFFD\"}": 2,
		`errors_total{err="d,count=9"}`: 1,
		`errors_total{err="e_f"}`:       3,
		`errors_total{err="é"}`:         1,
	}, g.scrape(t).without(`[^e]|e[^r]`).values)
}

func TestHostNamesStayText(t *testing.T) {
	s := parse(t, metrics.Snapshot{Info: "role:slave\r\nmaster_host:a\"\\\n\xff\r\nmaster_port:1\r\nmaster_link_status:down\r\n"}.Render())
	assert.Zero(t, s.value(t, `master_link_up{master_host="a\"\\\n`+"\uFFFD"+`",master_port="1"}`))
}

func TestReplicasThatAnnounceOneAddressAreOneSeries(t *testing.T) {
	const host = "twin.example"
	primary := start(t)
	for range 2 {
		start(t, append(replicaOf(primary.Addr), "--replica-announce-ip", host, "--replica-announce-port", "7")...).
			AwaitInfo("master_link_status", "up")
	}
	primary.Run("SET a 1\nWAIT 2 0 => 2")
	s := primary.scrape(t)
	assert.Equal(t, 2.0, s.value(t, "connected_slaves"))
	offset := s.value(t, fmt.Sprintf(`connected_slave_offset_bytes{slave_ip=%q,slave_port="7",slave_state="online"}`, host))
	assert.Positive(t, offset)
	assert.LessOrEqual(t, offset, s.value(t, "master_repl_offset"))
}

func TestHistogramsAgreeWithTheCommand(t *testing.T) {
	g := start(t, "--latency-tracking-info-percentiles", "50 50")
	g.Run("DEBUG SLEEP 0\nDEBUG SLEEP 0\nDEBUG SLEEP 0.003")
	s := g.scrape(t)
	pairs := g.Do("LATENCY", "HISTOGRAM", "debug").Elems[1].Elems[3].Elems
	require.NotEmpty(t, pairs)
	bucket := func(le any) float64 {
		return s.value(t, fmt.Sprintf(`commands_latencies_usec_bucket{cmd="debug",le="%v"}`, le))
	}
	for i := 0; i < len(pairs); i += 2 {
		assert.Equal(t, float64(pairs[i+1].Int), bucket(pairs[i].Int))
	}
	assert.Equal(t, 3.0, bucket("+Inf"))
	assert.LessOrEqual(t, bucket(2113), 2.0)
	assert.Equal(t, 3.0, s.value(t, `commands_latencies_usec_count{cmd="debug"}`))
	assert.GreaterOrEqual(t, s.value(t, `commands_latencies_usec_sum{cmd="debug"}`), 3000.0)

	g.Run("CONFIG SET latency-tracking no")
	s = g.scrape(t)
	assert.NotContains(t, s.kinds, "commands_latencies_usec")
	assert.NotContains(t, s.kinds, "latency_percentiles_usec")
}

func TestExpiryThatOutlastsItsTurnIsCounted(t *testing.T) {
	g := start(t)
	g.Run(`
		DEBUG SET-ACTIVE-EXPIRE 0
		EVAL "for i = 1, 50000 do redis.call('SET', i, 1, 'PX', 1) end" 0 => nil`)
	assert.Zero(t, g.scrape(t).value(t, "expired_time_cap_reached_total"))
	g.Run("DEBUG SET-ACTIVE-EXPIRE 1")
	testkit.Await(t, "the keys to expire", func() bool { return g.Line("DBSIZE") == "0" })
	assert.Positive(t, g.scrape(t).value(t, "expired_time_cap_reached_total"))
	assert.Regexp(t, `^[1-9]\d*$`, g.Info("expire_cycle_cpu_milliseconds"))
}

package memory_test

import (
	"net"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"gyre/internal/server/servertest"
	"gyre/internal/testkit"
	"gyre/resp"
)

// section returns the whole numbers of one INFO memory.
func section(c *testkit.Client) map[string]int64 {
	numbers := map[string]int64{}
	for _, line := range strings.Fields(string(c.Do("INFO", "memory").Text)) {
		name, text, _ := strings.Cut(line, ":")
		if n, err := strconv.ParseInt(text, 10, 64); err == nil {
			numbers[name] = n
		}
	}
	return numbers
}

func byName(m resp.Value) map[string]resp.Value {
	values := map[string]resp.Value{}
	for pair := range slices.Chunk(m.Elems, 2) {
		values[string(pair[0].Text)] = pair[1]
	}
	return values
}

func TestInfoAddsUp(t *testing.T) {
	c := servertest.Start(t, "--maxmemory", "100mb", "--maxmemory-policy", "allkeys-lfu").Dial()
	c.Run("DEBUG POPULATE 10000 key 100")
	m := section(c)
	assert.EqualValues(t, 100<<20, m["maxmemory"])
	assert.Equal(t, "allkeys-lfu", c.Info("maxmemory_policy"))
	assert.InEpsilon(t, 10000*120, m["used_memory_dataset"], 0.1)
	assert.Positive(t, m["mem_clients_normal"])
	assert.Greater(t, m["used_memory_overhead"], m["mem_clients_normal"]+10000*8)
	assert.Equal(t, m["used_memory"], m["used_memory_dataset"]+m["used_memory_overhead"])
	assert.Equal(t, m["allocator_allocated"], m["used_memory"]-m["mem_not_counted_for_evict"])
	assert.IsNonDecreasing(t, []int64{m["allocator_allocated"], m["allocator_active"], m["allocator_resident"], m["used_memory_rss"]})

	c.Run("FLUSHALL\nMEMORY PURGE => +OK")
	after := section(c)
	assert.Zero(t, after["used_memory_dataset"])
	assert.Less(t, after["allocator_resident"], m["allocator_resident"]/4)
	assert.GreaterOrEqual(t, after["used_memory_peak"], m["used_memory"])
}

func TestUsageIsWhatDeletingFrees(t *testing.T) {
	c := servertest.Start(t).Dial()
	for _, key := range testkit.FillEveryForm(c, "k") {
		before, size := section(c)["used_memory_dataset"], c.Do("MEMORY", "USAGE", key, "SAMPLES", "1").Int
		require.Positive(t, size, key)
		c.Do("DEL", key)
		c.Run("MEMORY PURGE")
		assert.Equal(t, size, before-section(c)["used_memory_dataset"], key)
	}
}

func TestUsageArguments(t *testing.T) {
	for _, c := range []*testkit.Client{servertest.Start(t).Dial(), testkit.Dial(t, testkit.StartRedis(t).Addr)} {
		c.Run(`
			MEMORY USAGE k SAMPLES 1 samples 0
			MEMORY USAGE k SAMPLES      => -ERR syntax error
			MEMORY USAGE k SAMPLES -1   => -ERR syntax error
			MEMORY USAGE k SAMPLES many => -ERR value is not an integer or out of range
			MEMORY USAGE k SOME 1       => -ERR syntax error`)
		assert.True(t, c.Do("MEMORY", "USAGE", "k").Null)
		assert.Equal(t, "0", c.Info("keyspace_misses"))
	}
}

func TestStatsHaveRedisNamesAndTypes(t *testing.T) {
	stats := func(c *testkit.Client) map[string]resp.Value {
		c.Run("HELLO 3\nSELECT 2\nMSET a 1 b 2")
		return byName(c.Do("MEMORY", "STATS"))
	}
	got, want := stats(servertest.Start(t).Dial()), stats(testkit.Dial(t, testkit.StartRedis(t).Addr))
	for name, value := range got {
		assert.Equal(t, want[name].Kind, value.Kind, name)
	}
	assert.EqualValues(t, 2, got["keys.count"].Int)
	assert.Equal(t, got["overhead.total"].Int, got["clients.normal"].Int+byName(got["db.2"])["overhead.hashtable.main"].Int)
	assert.Equal(t, got["total.allocated"].Int, got["overhead.total"].Int+got["dataset.bytes"].Int)
}

func TestMallocStats(t *testing.T) {
	c := servertest.Start(t).Dial()
	c.Run("SETRANGE k 100000 x")
	assert.Regexp(t, `In blocks: +`+c.Info("allocator_allocated")+"\n", string(c.Do("MEMORY", "MALLOC-STATS").Text))
}

func TestDoctorSeesALargeClient(t *testing.T) {
	s := servertest.Start(t)
	c, large := s.Dial(), s.Dial()
	assert.Contains(t, string(c.Do("MEMORY", "DOCTOR").Text), "No memory problem")
	large.Run("MULTI")
	large.Do("ECHO", strings.Repeat("x", 9<<20))
	assert.Contains(t, string(c.Do("MEMORY", "DOCTOR").Text), "maxmemory-clients")
}

func TestRedisCLIFindsLargeKeys(t *testing.T) {
	s := servertest.Start(t)
	c := s.Dial()
	testkit.FillEveryForm(c, "k")
	c.Run("SETRANGE huge 4999999 x")
	host, port, err := net.SplitHostPort(s.Addr)
	require.NoError(t, err)
	for flag, size := range map[string]int64{"--bigkeys": 5_000_000, "--memkeys": c.Do("MEMORY", "USAGE", "huge").Int} {
		out, err := exec.CommandContext(t.Context(), testkit.Program(t, "redis-cli"), "-h", host, "-p", port, flag).CombinedOutput()
		require.NoError(t, err, "%s", out)
		assert.Regexp(t, `Biggest string found \W+huge\W+ has `+strconv.FormatInt(size, 10)+" bytes", string(out))
		for _, kind := range []string{"list", "hash", "set", "zset", "stream"} {
			assert.Regexp(t, `Biggest +`+kind+` found \S+ has [1-9]`, string(out))
		}
	}
}

package proof

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"gyre/internal/difftest"
	"gyre/internal/testkit"
)

const (
	batchSize     = 25
	shortDeadline = 30 // milliseconds, at most
)

// A workload sends a server difftest's commands, and between them the writes that difftest leaves
// out because they depend on chance or on the clock: those that a primary must not pass on as they are.
type workload struct {
	t         *testing.T
	rand      *rand.Rand
	generator *difftest.Generator
	server    server
	generated *testkit.Client // may be inside a transaction
	chancy    *testkit.Client
	onRedis   bool
	sent      int
}

// newWorkload gives the servers the generator's settings, and sends its commands to the first.
func newWorkload(t *testing.T, seed uint64, servers ...server) *workload {
	t.Helper()
	generator, err := difftest.NewGenerator(seed)
	require.NoError(t, err)
	for _, s := range servers {
		for name, value := range generator.Settings() {
			s.Do("CONFIG", "SET", name, value) // Redis 7.0 lacks some.
		}
	}
	first := servers[0]
	return &workload{
		t: t, rand: rand.New(rand.NewPCG(seed, 1)), generator: generator, server: first,
		generated: testkit.Dial(t, first.Addr), chancy: testkit.Dial(t, first.Addr),
		onRedis: first.Info("gyre_version") == "",
	}
}

// unreplicable reports whether a command can leave a Redis primary unlike its
// replicas, even if they are correct. A Gyre primary gets every command.
func unreplicable(args []string) bool {
	switch strings.ToUpper(args[0]) {
	case "BITFIELD": // If every write overflows, Redis pads the string and tells no replica.
		return slices.ContainsFunc(args, func(arg string) bool { return strings.EqualFold(arg, "FAIL") })
	case "XSETID": // Redis 7.0 accepts an ID below that of a deleted entry, and 7.2 does not.
		return len(args) > 2 && args[2] != "18446744073709551615-18446744073709551615"
	default:
		return false
	}
}

// run sends at least count commands, and leaves no transaction open.
func (w *workload) run(count int) {
	w.t.Helper()
	for end := w.sent + count; w.sent < end; {
		batch := make([][]string, batchSize)
		for i := range batch {
			batch[i] = w.generator.Next()
		}
		w.pipeline(batch)
		w.chancy.Run("SELECT " + pick(w.rand, "0", "1"))
		w.setShortDeadline()
		pick(w.rand, w.runScript, w.runFunction)()
	}
	w.pipeline(w.generator.Finish())
}

// pipeline ignores the replies, since many of the commands are meant to fail.
func (w *workload) pipeline(batch [][]string) {
	w.t.Helper()
	before := w.sent
	for _, args := range batch {
		if !w.onRedis || !unreplicable(args) {
			w.generated.Send(args...)
			w.sent++
		}
	}
	for range w.sent - before {
		w.generated.Read()
	}
}

// try sends a command that may fail only for want of memory, and reports whether it succeeded.
func (w *workload) try(args ...string) bool {
	w.t.Helper()
	reply := w.chancy.Do(args...)
	if reply.Kind == '-' {
		require.Contains(w.t, string(reply.Text), "OOM ", "%q", args)
	}
	return reply.Kind != '-'
}

func (w *workload) upTo(n int) string { return strconv.Itoa(1 + w.rand.IntN(n)) }

func (w *workload) setShortDeadline() {
	w.t.Helper()
	generatedKey, key, soon := "k"+w.upTo(5), "brief:"+w.upTo(8), w.upTo(shortDeadline)
	w.try(pick(w.rand,
		[]string{"PEXPIRE", generatedKey, soon},
		[]string{"SET", key, soon, "PX", soon},
		[]string{"PSETEX", key, soon, soon},
		[]string{"GETEX", key, "PX", soon},
		[]string{"INCR", key},
		[]string{"SET", "lasting:" + w.upTo(4), soon, "EX", "1000000"},
	)...)
}

// scriptBodies are code for scripts and functions alike, with three keys and a short time to live.
var scriptBodies = []string{
	`return redis.call('SET', KEYS[1], table.concat(redis.call('TIME'), '.') .. math.random())`,
	`for i = 1, 9 do redis.call('SADD', KEYS[2], ARGV[1] .. ':' .. i) end
	 return redis.call('SET', KEYS[1], table.concat(redis.call('SPOP', KEYS[2], 8)))`,
	`return redis.call('XADD', KEYS[3], 'MAXLEN', '~', 10, '*', 'ttl', ARGV[1])`,
	`redis.call('SELECT', 3) return redis.call('SET', KEYS[1], 1, 'PX', ARGV[1])`,
	`redis.call('SET', KEYS[1], 'text') redis.pcall('INCR', KEYS[1]) return redis.call('APPEND', KEYS[1], ARGV[1])`,
	`redis.call('SELECT', 4) return redis.call('INCRBYFLOAT', KEYS[1], ARGV[1] / 7)`,
}

func (w *workload) call(command, code string) {
	w.t.Helper()
	w.try(command, code, "3", "lua:string:"+w.upTo(4), "lua:set", "lua:stream", w.upTo(shortDeadline))
}

func (w *workload) runScript() {
	w.t.Helper()
	w.call("EVAL", pick(w.rand, scriptBodies...))
}

// runFunction loads a library, calls it, and sometimes deletes it.
func (w *workload) runFunction() {
	w.t.Helper()
	name := "library" + w.upTo(4)
	code := fmt.Sprintf("#!lua name=%[1]s\nredis.register_function('%[1]s_write', function(KEYS, ARGV) %[2]s end)\n"+
		"redis.register_function{function_name='%[1]s_read', callback=function() return %[3]d end, flags={'no-writes'}}",
		name, pick(w.rand, scriptBodies...), w.sent)
	if !w.try("FUNCTION", "LOAD", "REPLACE", code) {
		return
	}
	w.call("FCALL", name+"_write")
	if w.rand.IntN(4) == 0 {
		w.try("FUNCTION", "DELETE", name)
	}
}

// runUnderLimit is run, on a server that must evict keys to go on.
func (w *workload) runUnderLimit(count int) {
	w.t.Helper()
	w.server.Run("CONFIG SET maxmemory-policy " + pick(w.rand, "allkeys-random", "allkeys-lru", "allkeys-lfu"))
	fillers := 0
	for range 3 {
		// The limit is set afresh because a server's overhead grows, and may have left no room for any key.
		w.server.Run(fmt.Sprint("CONFIG SET maxmemory ", w.server.number(w.t, "used_memory")+128<<10))
		before := w.server.number(w.t, "evicted_keys")
		testkit.Await(w.t, "an eviction", func() bool {
			for range 4 {
				fillers++
				w.try("SETRANGE", "filler:"+strconv.Itoa(fillers), "8000", "x")
			}
			return w.server.number(w.t, "evicted_keys") > before
		})
		w.run(count / 3)
	}
	w.server.Run("CONFIG SET maxmemory 0")
}

// addBallast writes bytes that no snapshot can compress.
func (w *workload) addBallast(size int) {
	w.t.Helper()
	noise := make([]byte, size)
	for i := range noise {
		noise[i] = byte(w.rand.Uint32())
	}
	w.try("SET", "ballast", string(noise))
}

// settle returns once every short deadline has passed and the server has removed its key.
func (w *workload) settle() {
	w.t.Helper()
	time.Sleep((shortDeadline + 2) * time.Millisecond)
	testkit.Await(w.t, "the keys that are due to be removed", func() bool {
		live, held := w.server.countKeys()
		return live == held
	})
}

package eviction_test

import (
	"fmt"
	"os/exec"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"gyre/internal/server/servertest"
	"gyre/internal/testkit"
)

const errFull = "-OOM command not allowed when used memory > 'maxmemory'."

func number(t *testing.T, c *testkit.Client, field string) int {
	n, err := strconv.Atoi(c.Info(field))
	require.NoError(t, err, field)
	return n
}

// each pipelines a request for each number in [from, to), which replaces #, and
// returns how many replies are the integer 1.
func each(t *testing.T, c *testkit.Client, from, to int, request string) (ones int) {
	for ; from < to; from += 1000 {
		var batch strings.Builder
		for i := from; i < min(from+1000, to); i++ {
			batch.WriteString(strings.ReplaceAll(request, "#", strconv.Itoa(i)) + "\r\n")
		}
		c.Write(batch.String())
		for range min(1000, to-from) {
			reply := testkit.Format(c.Read())
			require.NotEqual(t, byte('-'), reply[0], reply)
			if reply == "1" {
				ones++
			}
		}
	}
	return ones
}

func value(size int) string { return strings.Repeat("v", size) }

func TestWithoutEvictionWritesFailAndChangeNothing(t *testing.T) {
	for _, policy := range []string{"noeviction", "volatile-lru"} {
		c := servertest.Start(t, "--maxmemory-policy", policy).Dial()
		c.Run(`
			SET kept 1
			SET big ` + value(50_000) + `
			CONFIG SET maxmemory 20kb
			SET kept 2  => ` + errFull + `
			RPUSH l a   => ` + errFull + `
			MULTI
			GET kept    => ` + errFull + `
			EXEC        => -EXECABORT...
			GET kept    => "1"
			DEL big     => 1
			SET kept 2  => +OK
			MULTI
			SET big ` + value(50_000) + `
			INCR kept
			EXEC        => [+OK 3]
		`)
		assert.Equal(t, "0", c.Info("evicted_keys"))
	}
}

func TestPoliciesKeepTheKeysThatTheyValue(t *testing.T) {
	for _, tt := range []struct {
		policy         string
		least, most    int // of 1,000 valued keys that stay
		keepsPermanent bool
	}{
		{"allkeys-lru", 990, 1000, false}, {"allkeys-lfu", 990, 1000, false}, {"allkeys-random", 400, 850, false},
		{"volatile-lru", 990, 1000, true}, {"volatile-lfu", 990, 1000, true}, {"volatile-random", 400, 850, true},
		{"volatile-ttl", 990, 1000, true},
	} {
		t.Run(tt.policy, func(t *testing.T) {
			s := servertest.StartFrozen(t, "--maxmemory-policy", tt.policy)
			c := s.Dial()
			each(t, c, 0, 1000, "SET permanent:# "+value(100))
			each(t, c, 0, 1000, "SET valued:# "+value(100)+" EX 9000")
			c.Run("SELECT 1")
			each(t, c, 0, 8000, "SET other:# "+value(100)+" EX 1000")
			c.Run("SELECT 0")
			s.Advance(10 * time.Second)
			each(t, c, 0, 1000, "GET valued:#")
			limit := number(t, c, "allocator_allocated")
			c.Run(fmt.Sprint("CONFIG SET maxmemory ", limit))
			each(t, c, 0, 4000, "SET new:# "+value(100)+" EX 2000")

			assert.LessOrEqual(t, number(t, c, "allocator_allocated"), limit)
			assert.InDelta(t, 4000, number(t, c, "evicted_keys"), 500)
			valued := each(t, c, 0, 1000, "EXISTS valued:#")
			assert.True(t, tt.least <= valued && valued <= tt.most, "%d stayed", valued)
			assert.Equal(t, tt.keepsPermanent, each(t, c, 0, 1000, "EXISTS permanent:#") == 1000)
			c.Run("DEBUG CHECK")
		})
	}
}

func TestAFewVolatileKeysAreFoundAmongMany(t *testing.T) {
	c := servertest.Start(t, "--maxmemory-policy", "volatile-lru").Dial()
	c.Run("DEBUG POPULATE 50000")
	each(t, c, 0, 20, "SET volatile:# v EX 1000")
	c.Run("CONFIG SET maxmemory 1\nSET k v => " + errFull + "\nDBSIZE => 50000")
}

func TestAnEvictionReachesTheLogSubscribersAndCaches(t *testing.T) {
	s := servertest.Start(t, "--maxmemory-policy", "allkeys-random", "--appendonly", "yes", "--notify-keyspace-events", "Ee")
	c, subscriber, cache := s.Dial(), s.Dial(), s.Dial()
	subscriber.Run("SUBSCRIBE __keyevent@0__:evicted")
	c.Run("SET k v")
	cache.Run("HELLO 3\nCLIENT TRACKING on\nGET k")
	c.Run("CONFIG SET maxmemory 1\nDBSIZE => 0\nCONFIG SET maxmemory 0\nDEBUG LOADAOF\nDBSIZE => 0")
	subscriber.Run(`=> ["message" "__keyevent@0__:evicted" "k"]`)
	assert.Contains(t, testkit.Format(cache.Read()), `"invalidate" ["k"]`)
}

func TestNothingIsEvictedDuringAPause(t *testing.T) {
	c := servertest.Start(t, "--maxmemory-policy", "allkeys-random").Dial()
	c.Run(`
		SET k v
		CLIENT PAUSE 100000 WRITE
		CONFIG SET maxmemory 1
		DBSIZE => 1
		CLIENT UNPAUSE
		DBSIZE => 0
	`)
}

func TestADeletedValueIsFreedBeforeKeysAreEvicted(t *testing.T) {
	c := servertest.Start(t, "--maxmemory-policy", "allkeys-lru").Dial()
	each(t, c, 0, 1000, "SET k:# v")
	each(t, c, 0, 100_000, "SADD big member:#")
	c.Run("MULTI\nDEL big\nCONFIG SET maxmemory 1mb\nEXEC")
	each(t, c, 1000, 2000, "SET k:# v")
	c.Run("DBSIZE => 2000")
}

func TestPagesStayNearTheLimitWhenSizesShift(t *testing.T) {
	const limit = 24 << 20
	c := servertest.Start(t, "--maxmemory-policy", "allkeys-random", "--maxmemory", fmt.Sprint(limit)).Dial()
	for _, size := range []int{100, 1000, 200, 8000} {
		for n, step := 0, limit/8/size; n < 10*step; n += step {
			each(t, c, n, n+step, fmt.Sprintf("SET %d:# %s", size, value(size)))
			require.Less(t, number(t, c, "allocator_resident"), limit+7<<20, "with values of %d bytes", size)
		}
	}
	c.Run("DEBUG CHECK")
}

func TestMemoryComesBackAfterScatteredDeletes(t *testing.T) {
	c := servertest.Start(t).Dial()
	c.Run("DEBUG POPULATE 100000 k 200")
	for digit := 1; digit <= 9; digit++ {
		each(t, c, 1, 10_000, fmt.Sprint("DEL k:#", digit))
	}
	testkit.Await(t, "compaction", func() bool { return number(t, c, "allocator_resident") < 6<<20 })
	c.Run("DEBUG CHECK\nSTRLEN k:99990 => 200\nFLUSHALL")
	testkit.Await(t, "the flush to be freed", func() bool { return number(t, c, "allocator_resident") < 2<<20 })
}

func TestUsesAreCountedAndDecay(t *testing.T) {
	s := servertest.StartFrozen(t, "--maxmemory-policy", "allkeys-lfu", "--lfu-log-factor", "0")
	c := s.Dial()
	c.Run(`
		SET k v
		OBJECT FREQ k     => 5
		MGET k k k
		DEBUG RELOAD
		OBJECT FREQ k     => 8
		OBJECT IDLETIME k => -ERR An LFU maxmemory policy is selected...
	`)
	s.Advance(2 * time.Minute)
	c.Run("OBJECT FREQ k => 6")
	c.Do("RESTORE", "copy", "0", string(c.Do("DUMP", "k").Text), "FREQ", "100")
	c.Run("OBJECT FREQ copy => 100")
}

func TestRedisCliFindsTheHotKey(t *testing.T) {
	s := servertest.Start(t, "--maxmemory-policy", "allkeys-lfu", "--lfu-log-factor", "0")
	s.Dial().Run("MSET cold 1 hot 1\nMGET hot hot hot")
	_, port, _ := strings.Cut(s.Addr, ":")
	out, err := exec.Command(testkit.Program(t, "redis-cli"), "-p", port, "--hotkeys").CombinedOutput()
	require.NoError(t, err)
	assert.Regexp(t, `counter: 8\s+keyname: "?hot`, string(out))
}

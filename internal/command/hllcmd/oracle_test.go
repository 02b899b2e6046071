package hllcmd_test

import (
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"

	"gyre/internal/server/servertest"
	"gyre/internal/testkit"
)

// Package difftest keeps its values small. These fill every register, with the
// sparse form allowed to grow so crowded that most changes join or split runs.
func TestLargeSketchesHaveRedisBytes(t *testing.T) {
	redis, gyre := testkit.Dial(t, testkit.StartRedis(t).Addr), servertest.Start(t).Dial()
	both := func(args ...string) {
		t.Helper()
		want := testkit.Format(redis.Do(args...))
		require.NotRegexp(t, "^-", want)
		require.Equal(t, want, testkit.Format(gyre.Do(args...)), args[:2])
	}
	random := rand.New(rand.NewPCG(1, 0))
	for _, limit := range []string{"0", "3000", "9000", "100000"} {
		both("CONFIG", "SET", "hll-sparse-max-bytes", limit)
		both("DEL", "0", "1", "merged")
		for round := range 24 {
			add := []string{"PFADD", strconv.Itoa(round % 2)}
			for range 8 * round * round {
				add = append(add, strconv.FormatUint(random.Uint64()>>random.IntN(50), 2+random.IntN(35)))
			}
			both(add...)
			both("PFCOUNT", add[1])
			both("GET", add[1])
			both("PFCOUNT", "0", "1")
			if round%4 == 0 {
				both("PFMERGE", "merged", "0", "1")
				both("GET", "merged")
			}
		}
	}
}

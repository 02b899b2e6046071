package soak

import (
	"flag"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"gyre/internal/difftest"
	"gyre/internal/testkit"
)

var (
	durationFlag = flag.Duration("duration", 2*time.Second, "how long to go on; growth is judged from "+longRun.String())
	seedFlag     = flag.Uint64("seed", 1, "seed of the commands and the faults")
)

const (
	longRun      = 5 * time.Minute
	longestRound = 10 * time.Second
	leastRounds  = 2
)

// A soak is the servers and the state of the load on them.
type soak struct {
	t                *testing.T
	rand             *rand.Rand
	binary           string
	primary, replica server
	link             *testkit.Proxy

	generator *difftest.Generator
	generated *testkit.Client // in whatever database the generator has chosen
	writer    *testkit.Client
	names     int
}

func TestSoak(t *testing.T) {
	s := newSoak(t)
	rounds := max(leastRounds, int(*durationFlag/longestRound))
	before := s.counts()
	var primary, replica history
	start := time.Now()
	for round := 1; round <= rounds; round++ {
		s.beginRound(round)
		s.mixUntil(start.Add(*durationFlag * time.Duration(round) / time.Duration(rounds)))
		s.checkpoint()
		primary = append(primary, s.primary.sample(time.Since(start)))
		replica = append(replica, s.replica.sample(time.Since(start)))
	}

	t.Logf("the primary:\n%s", primary.table())
	t.Logf("the replica:\n%s", replica.table())
	if *durationFlag >= longRun {
		assert.Empty(t, primary.growth(), "on the primary")
		assert.Empty(t, replica.growth(), "on the replica")
	}
	s.requireCoverage(before)
	s.requireRestart()
	s.requireNoBlockLost()
}

func newSoak(t *testing.T) *soak {
	t.Helper()
	generator, err := difftest.NewGenerator(*seedFlag)
	require.NoError(t, err)
	s := &soak{t: t, rand: rand.New(rand.NewPCG(*seedFlag, 1)), binary: testkit.BuildServer(t), generator: generator}
	s.primary = s.start("--maxmemory", "24mb", "--maxmemory-policy", "allkeys-lru")
	s.link = testkit.NewProxy(t, s.primary.Addr)
	s.replica = s.start("--replicaof", "127.0.0.1", strconv.Itoa(s.link.Port))
	s.generated, s.writer = testkit.Dial(t, s.primary.Addr), s.dial(s.primary)
	s.overfill()
	s.checkpoint()
	return s
}

// overfill writes until a key has been evicted.
func (s *soak) overfill() {
	for before := s.primary.number("evicted_keys"); s.primary.number("evicted_keys") == before; {
		s.must(s.writer, []string{"SET", s.fresh("ballast"), strings.Repeat("b", 256<<10), "PX", s.timeToLive()})
	}
}

// beginRound changes the settings and breaks the link. A full sync would hide a difference between
// the servers, so it is forced only here, straight after a checkpoint. It runs on under the load.
func (s *soak) beginRound(round int) {
	s.primary.ok("CONFIG", "SET",
		"maxmemory-policy", pick(s.rand, "allkeys-", "volatile-")+pick(s.rand, "lru", "lfu", "random"),
		"repl-diskless-sync", pick(s.rand, "yes", "no"), "aof-use-rdb-preamble", pick(s.rand, "yes", "no"))
	s.replica.ok("CONFIG", "SET", "repl-diskless-load", pick(s.rand, "disabled", "swapdb"))
	s.primary.ok("SCRIPT", "FLUSH") // Scripts are kept until then, by design.
	if round%3 == 2 {
		s.primary.ok("DEBUG", "CHANGE-REPL-ID")
	}
	s.link.Cut()
	if round%3 != 2 {
		s.awaitReplica()
	}
	s.overfill()
}

// mixUntil plays every activity at least once.
func (s *soak) mixUntil(end time.Time) {
	deck := slices.Concat(
		slices.Repeat([]func(){s.sendGenerated, s.writeStrings, s.writeCollection, s.changeCollections}, 4),
		[]func(){s.readReplica, s.runScripts, s.transact, s.block, s.publish, s.track, s.monitor, s.abandon},
	)
	background := []func(){s.save, s.rewrite, s.cutLink}
	for turn := 0; turn < len(background) || time.Now().Before(end); turn++ {
		began := time.Now()
		if turn < len(background) {
			background[turn]()
		} else if s.rand.IntN(20) == 0 {
			pick(s.rand, background...)()
		}
		for _, i := range s.rand.Perm(len(deck)) {
			deck[i]()
		}
		time.Sleep(min(time.Since(began), time.Until(end)))
	}
}

// save and rewrite may be refused or put off, when another snapshot is under way.
func (s *soak) save() {
	s.primary.Do("BGSAVE", "SCHEDULE")
	s.replica.Do("BGSAVE", "SCHEDULE")
}

func (s *soak) rewrite() {
	s.primary.Do("BGREWRITEAOF")
	s.replica.Do("BGREWRITEAOF")
}

func (s *soak) cutLink() { s.link.CutAfter(s.rand.IntN(64 << 10)) }

// counters are the fields of INFO that show what the mix is there for.
var counters = []string{
	"total_commands_processed", "total_connections_received", "expired_keys", "evicted_keys",
	"rdb_saves", "aof_rewrites", "sync_full", "sync_partial_ok",
}

func (s *soak) counts() (counts []int) {
	for _, field := range counters {
		counts = append(counts, s.primary.number(field))
	}
	return counts
}

// requireCoverage checks that each count has risen since the servers were set up.
func (s *soak) requireCoverage(before []int) {
	for i, n := range s.counts() {
		s.t.Logf("%s: %d", counters[i], n-before[i])
		require.Greater(s.t, n, before[i], counters[i])
	}
}

// fresh returns a name that has not been used before.
func (s *soak) fresh(prefix string) string {
	s.names++
	return prefix + ":" + strconv.Itoa(s.names)
}

func (s *soak) below(n int) string { return strconv.Itoa(s.rand.IntN(n)) }

func pick[T any](r *rand.Rand, items ...T) T { return items[r.IntN(len(items))] }

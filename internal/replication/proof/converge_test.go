package proof

import (
	"fmt"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"gyre/internal/testkit"
)

const (
	roundSize   = 300      // commands
	backlogSize = 64 << 10 // holds the effects of a round with room to spare
)

func TestReplicasConvergeOverBrokenLinks(t *testing.T) {
	t.Parallel()
	seed := *seedFlag << 8
	for _, topology := range []struct {
		name     string
		starters []starter
	}{
		{"Redis to Gyre to Redis", []starter{redis, gyre, redis}},
		{"Redis to Gyre", []starter{redis, gyre}},
		{"Gyre to Redis", []starter{gyre, redis}},
		{"Gyre to Gyre", []starter{gyre, gyre}},
	} {
		for _, diskless := range []string{"yes", "no"} {
			seed++
			own := seed
			t.Run(topology.name+", diskless "+diskless, func(t *testing.T) {
				t.Parallel()
				newChain(t, own, diskless, topology.starters).exercise()
			})
		}
	}
}

// A chain is a primary, its replica, that one's replica, and so on.
type chain struct {
	t       *testing.T
	load    *workload
	primary server
	hops    []hop
	rounds  int
}

// A hop is a link between two servers of a chain.
type hop struct {
	upstream, replica server
	proxy             *testkit.Proxy
}

// newChain fills the primary before it has replicas, so the first sync must carry everything exactly.
func newChain(t *testing.T, seed uint64, diskless string, starters []starter) *chain {
	t.Helper()
	var servers []server
	for _, start := range starters {
		// The delay makes a snapshot last long enough for writes to overlap it.
		servers = append(servers, start(t, "--save", "", "--rdb-key-save-delay", "200",
			"--repl-backlog-size", strconv.Itoa(backlogSize), "--repl-diskless-sync", diskless, "--repl-diskless-sync-delay", "0"))
	}
	c := &chain{t: t, load: newWorkload(t, seed, servers...), primary: servers[0]}
	c.load.run(roundSize)
	c.load.settle()
	for i, replica := range servers[1:] {
		h := hop{servers[i], replica, testkit.NewProxy(t, servers[i].Addr)}
		c.hops = append(c.hops, h)
		replica.Run(fmt.Sprintf(`
			SET stale 1
			FUNCTION LOAD "#!lua name=stale\nredis.register_function('stale', function() end)"
			REPLICAOF 127.0.0.1 %d => +OK`, h.proxy.Port))
		replica.AwaitInfo("master_link_status", "up")
		requireSame(t, c.primary.contents(), replica.contents(), "after the first sync")
	}
	return c
}

// A round is a fault of a link amid writes, and the resyncs that it must cost.
type round struct {
	name          string
	play          func(hop)
	partial, full int
}

// exercise plays every kind of round on every hop, in random order. It compares the servers
// after each, since a later full sync or a later write would hide a difference.
func (c *chain) exercise() {
	rounds := []round{
		{"no fault", func(hop) { c.load.run(roundSize) }, 0, 0},
		{"a cut within the stream", func(h hop) { c.cutStream(h, c.load.run) }, 1, 0},
		{"a cut amid evictions", func(h hop) { c.cutStream(h, c.load.runUnderLimit) }, 1, 0},
		{"a short outage", c.shortOutage, 1, 0},
		{"a long outage", func(h hop) { c.longOutage(h, false) }, 0, 1},
		{"a cut within a full sync", func(h hop) { c.longOutage(h, true) }, 0, 2},
	}
	c.converge("before any fault")
	for done := false; !done; done = c.load.sent >= *commandsFlag {
		for _, i := range c.load.rand.Perm(len(rounds) * len(c.hops)) {
			c.play(rounds[i%len(rounds)], c.hops[i/len(rounds)])
		}
	}
	assert.Positive(c.t, c.primary.number(c.t, "expired_keys"))
	assert.Positive(c.t, c.primary.number(c.t, "evicted_keys"))
}

func (c *chain) play(r round, h hop) {
	c.rounds++
	when := fmt.Sprintf("in round %d, after %s below %s", c.rounds, r.name, h.upstream.Addr)
	partial, full := h.upstream.number(c.t, "sync_partial_ok"), h.upstream.number(c.t, "sync_full")
	r.play(h)
	c.converge(when)
	require.False(c.t, h.proxy.Armed(), "the link was not cut %s", when)
	require.Equal(c.t, r.full, h.upstream.number(c.t, "sync_full")-full, "full syncs %s", when)
	require.Equal(c.t, r.partial, h.upstream.number(c.t, "sync_partial_ok")-partial, "partial resyncs %s", when)
}

// cutStream ends the link at any byte, so mostly within a command and often within a transaction.
func (c *chain) cutStream(h hop, run func(count int)) {
	h.proxy.CutAfter(c.load.rand.IntN(3000))
	run(roundSize)
}

func (c *chain) shortOutage(h hop) {
	h.proxy.Stall()
	c.load.run(roundSize / 2)
	h.proxy.Cut()
	h.proxy.Flow()
	c.load.run(roundSize / 2)
}

// longOutage lasts until the backlog has lost what the replica needs. Writes go on during the sync that follows.
func (c *chain) longOutage(h hop, cutSync bool) {
	const handshakeSize = 200
	h.replica.Run("CONFIG SET repl-diskless-load " + pick(c.load.rand, "disabled", "swapdb"))
	h.proxy.Stall()
	h.proxy.Cut()
	needed, syncs := c.primary.number(c.t, "master_repl_offset")+1, h.upstream.number(c.t, "sync_full")+1
	c.load.run(roundSize / 2)
	for range 4 {
		c.load.addBallast(backlogSize)
	}
	testkit.Await(c.t, "the backlog to overflow", func() bool {
		return h.upstream.number(c.t, "repl_backlog_first_byte_offset") > needed+backlogSize
	})
	if cutSync {
		h.proxy.CutAfter(handshakeSize + c.load.rand.IntN(backlogSize-handshakeSize)) // The ballast alone is longer.
		syncs++
	}
	h.proxy.Flow()
	testkit.Await(c.t, "a full sync to start", func() bool { return h.upstream.number(c.t, "sync_full") >= syncs })
	c.load.run(roundSize / 2)
}

// converge waits until each replica has applied all that the primary has done, and compares them.
func (c *chain) converge(when string) {
	c.t.Helper()
	c.load.settle()
	want := c.primary.contents().propagated()
	_, wantHeld := c.primary.countKeys()
	for _, h := range c.hops {
		testkit.Await(c.t, h.replica.Addr+" to catch up "+when, func() bool {
			return h.replica.Info("master_link_status") == "up" &&
				h.replica.Info("master_repl_offset") == c.primary.Info("master_repl_offset")
		})
		require.Equal(c.t, c.primary.Info("master_replid"), h.replica.Info("master_replid"), when)
		requireSame(c.t, want, h.replica.contents().propagated(), "on "+h.replica.Addr+" "+when)
		_, held := h.replica.countKeys()
		require.Equal(c.t, wantHeld, held, "keys held by %s %s", h.replica.Addr, when)
	}
}

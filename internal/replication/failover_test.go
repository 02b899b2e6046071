package replication_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"

	"gyre/internal/testkit"
)

const primaryReadOnly = "=> -READONLY You can't write against a read only replica."

// follower returns a real replica, and the proxy through which it follows.
func (p *primaryRig) follower() (*primaryRig, *testkit.Proxy) {
	p.t.Helper()
	r, proxy := primaryStart(p.t), testkit.NewProxy(p.t, p.Addr)
	r.Run(fmt.Sprint("REPLICAOF 127.0.0.1 ", proxy.Port))
	p.Run(fmt.Sprintf("WAIT %d 0", p.number("sync_full")+1))
	r.AwaitInfo("master_link_status", "up")
	return r, proxy
}

func TestFailoverWaitsForItsTargetAndLosesNothing(t *testing.T) {
	t.Parallel()
	p := primaryStart(t)
	r, proxy := p.follower()
	other := p.replica()
	proxy.Stall()
	p.Run(`SET k v
		FAILOVER TO 127.0.0.1 ` + primaryPort(r.Addr) + `
		FAILOVER => -ERR FAILOVER already in progress.
		REPLICAOF NO ONE => -ERR REPLICAOF not allowed while failing over.
		PSYNC ? -1 => -NOMASTERLINK Can't SYNC while failing over
		GET k => "v"`)
	writer := p.pending("SET k lost")
	other.skipTo(p.number("master_repl_offset"))
	p.acknowledged(other)
	assert.Equal(t, "waiting-for-sync", p.Info("master_failover_state"))

	proxy.Flow()
	writer.Run(primaryReadOnly)
	assert.Equal(t, "no-failover", p.Info("master_failover_state"))
	r.Run(`SET k w GET => "v"` + "\n WAIT 1 0 => 1")
	assert.Equal(t, []int64{0, 1}, []int64{r.number("sync_full"), r.number("sync_partial_ok")})
	p.Run(`GET k => "w"` + "\n FAILOVER => -ERR FAILOVER is not valid when server is a replica.")
}

func TestFailoverByForceGivesUpWhatTheTargetLacks(t *testing.T) {
	t.Parallel()
	p := primaryStart(t)
	r, proxy := p.follower()
	proxy.Stall()
	p.Run("SET k v \n FAILOVER TO 127.0.0.1 " + primaryPort(r.Addr) + " TIMEOUT 20 FORCE \n SET k w " + primaryReadOnly)
	p.AwaitInfo("master_link_status", "up")
	p.Run("GET k => nil")
	assert.Equal(t, "master", r.Info("role"))
}

func TestFailoverThatEndsEarlyLetsWritersGoOn(t *testing.T) {
	t.Parallel()
	p := primaryStart(t)
	silent := testkit.NewProxy(t, primaryStart(t).Addr)
	silent.Stall()
	f := p.replica(fmt.Sprint("listening-port ", silent.Port))
	p.Run("INCR n \n FAILOVER TIMEOUT 20 \n INCR n => 2 \n FAILOVER")
	writer := p.pending("INCR n")
	p.Run("FAILOVER ABORT")
	writer.Run("=> 3")

	handOver := func(f *fakeReplica) *testkit.Client {
		p.Run("FAILOVER")
		writer := p.pending("INCR n")
		f.sendf("REPLCONF ACK %d", p.number("master_repl_offset"))
		p.AwaitInfo("master_failover_state", "failover-in-progress")
		return writer
	}
	writer = handOver(f)
	p.Run("FAILOVER ABORT")
	writer.Run("=> 4")

	f = p.replica(fmt.Sprint("listening-port ", silent.Port))
	p.Run("INCR n")
	writer = handOver(f)
	silent.Flow() // The server behind it is no replica, and refuses.
	writer.Run("=> 6")
	assert.Equal(t, []string{"master", "no-failover"}, []string{p.Info("role"), p.Info("master_failover_state")})
}

func TestFailoverNeedsAnOnlineTarget(t *testing.T) {
	t.Parallel()
	p := primaryStart(t, "--repl-diskless-sync-delay", "50")
	fakeDial(t, p.Addr, fakeModern, "listening-port 7").askForAll()
	p.AwaitInfo("connected_slaves", "1")
	p.Run("FAILOVER TO 127.0.0.1 7 => -ERR FAILOVER target replica is not online.")
}

// A replica's answer to GETACK does not count that request, so each one would put the end out of its reach.
func TestFailoverKeepsTheStreamStill(t *testing.T) {
	t.Parallel()
	p := primaryStart(t)
	f := p.replica()
	p.Run("SET k v \n FAILOVER")
	end := p.number("master_repl_offset")
	p.Run("WAIT 1 10 => 0")
	assert.Equal(t, end, p.number("master_repl_offset"))
	f.expect("SELECT 0", "SET k v")
}

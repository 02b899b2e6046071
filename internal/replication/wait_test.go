package replication_test

import (
	"testing"

	"github.com/stretchr/testify/require"
)

func TestWaitEndsWithTheAcknowledgementThatItNeeds(t *testing.T) {
	t.Parallel()
	p := primaryStart(t)
	a, b := p.replica(), p.replica()
	c := p.pending("SET k v", "WAIT 2 0")
	a.expect("SELECT 0", "SET k v")
	b.expect("SELECT 0", "SET k v")
	a.ack()
	b.sendf("REPLCONF ACK %d", b.offset-1)
	require.False(t, c.HasReply(primaryQuiet))
	p.Run("WAIT 2 0 => 2") // This client has written nothing.
	b.ack()
	c.Run("=> 2 \n WAIT 1 0 => 2")
	a.expect(fakeGetAck)
	a.expectSilence()
}

func TestWaitCountsAWriteInTheSamePipeline(t *testing.T) {
	t.Parallel()
	p := primaryStart(t)
	f := p.replica()
	p.Write("SET k v\r\nWAIT 1 20\r\nWAIT 1 0\r\n")
	p.Run("=> +OK \n => 0")
	f.expect("SELECT 0", "SET k v", fakeGetAck)
	f.ack()
	p.Run("=> 1")
}

func TestWaitDoesNotCountAReplicaBeforeItHasLoaded(t *testing.T) {
	t.Parallel()
	p := primaryStart(t)
	c, f := p.pending("SET k v", "WAIT 1 0"), fakeDial(t, p.Addr, fakeModern)
	f.askForAll()
	f.fullSync()
	require.False(t, c.HasReply(primaryQuiet))
	f.ack()
	c.Run("=> 1")
}

func TestWaitDoesNotBlockWhereNothingMay(t *testing.T) {
	t.Parallel()
	p := primaryStart(t)
	f := p.replica()
	p.Run(`SET k v
		MULTI
		WAIT 1 0
		WAITAOF 0 1 0
		EXEC => [0 [0 0]]
		EVAL "return redis.call('WAIT', 1, 0)" 0 => 0
		EVAL "return redis.call('WAITAOF', 0, 1, 0)" 0 => -ERR This Redis command is not allowed from script...`)
	f.expect("SELECT 0", "SET k v")
	f.expectSilence()
}

func TestWaitCanBeInterrupted(t *testing.T) {
	t.Parallel()
	p := primaryStart(t)
	for request, timedOut := range map[string]string{"WAIT 1 0": "0", "WAITAOF 0 1 0": "[0 0]"} {
		for how, reply := range map[string]string{"TIMEOUT": timedOut, "ERROR": "-UNBLOCKED client unblocked via CLIENT UNBLOCK"} {
			c := p.pending("CLIENT SETNAME waiter", request)
			p.Run("CLIENT UNBLOCK " + p.idOf("waiter") + " " + how + " => 1")
			c.Run("=> " + reply + "\n CLIENT SETNAME done")
		}
	}
	c := p.pending("WAIT 1 0")
	p.Run("REPLICAOF 127.0.0.1 " + primaryPort(primaryStart(t).Addr) + `
		WAIT 0 0 => -ERR WAIT cannot be used with replica instances...
		WAITAOF 0 0 0 => -ERR WAITAOF cannot be used with replica instances...`)
	c.Run("=> -UNBLOCKED force unblock from blocking operation...")
}

func TestWaitAOFWaitsForTheLocalFile(t *testing.T) {
	t.Parallel()
	const disabled = "-ERR WAITAOF cannot be used when numlocal is set but appendonly is disabled."
	p := primaryStart(t, "--appendfsync", "always")
	p.Run(`WAITAOF 1 0 0 => ` + disabled + `
		WAITAOF 2 0 0 => -ERR value is out of range, value must between 0 and 1
		WAITAOF 0 -1 0 => -ERR value is out of range, must be positive
		WAITAOF 0 0 -1 => -ERR timeout is negative
		SET before 1
		WAITAOF 0 0 0 => [0 0]
		CONFIG SET appendonly yes
		WAITAOF 1 0 0 => [1 0]
		SET k v
		WAITAOF 1 0 0 => [1 0]
		CONFIG SET appendfsync no
		SET k w
		WAITAOF 1 0 20 => [0 0]`)
	c := p.pending("SET k x", "WAITAOF 1 0 0")
	p.Run("CONFIG SET appendfsync always")
	c.Run("=> [1 0]")
	c = p.pending("CONFIG SET appendfsync no", "SET k y", "WAITAOF 1 0 0")
	p.Run("CONFIG SET appendonly no")
	c.Run("=> " + disabled)
}

func TestWaitAOFWaitsForTheFilesOfReplicas(t *testing.T) {
	t.Parallel()
	p := primaryStart(t)
	f := p.replica()
	p.Run("WAITAOF 0 1 20 => [0 0]")
	c := p.pending("SET k v", "WAITAOF 0 1 0")
	f.expect(fakeGetAck, "SELECT 0", "SET k v")
	f.sendf("REPLCONF ACK %d FACK %d", f.offset, f.offset-1)
	require.False(t, c.HasReply(primaryQuiet))
	f.sendf("REPLCONF ACK %d FACK %[1]d", f.offset)
	c.Run("=> [0 1]")
}

package replication

import (
	"slices"
	"sync"

	"gyre/internal/client"
	"gyre/internal/config"
)

// window is how much of the stream, or of a snapshot, is copied out for one
// replica at a time. The rest of what it lacks is shared.
const window = 256 << 10

const (
	pingCommand   = "*1\r\n$4\r\nping\r\n"
	getAckCommand = "*3\r\n$8\r\nREPLCONF\r\n$6\r\nGETACK\r\n$1\r\n*\r\n"
)

type replicaState uint8

const (
	introduced replicaState = iota // it has sent REPLCONF, and has yet to ask for anything
	waiting                        // for a snapshot to start
	copying                        // that snapshot
	loading                        // it, and is not to be sent more before it says that it has
	streaming
)

// replica is a client that is fed the stream, or has begun to ask for it.
type replica struct {
	client *client.Client
	state  replicaState

	announced      config.Address // either part may be missing
	takesMarks     bool           // a snapshot that ends in a mark, and so needs no size
	takesNewID     bool
	mute           bool // it has used SYNC, and never acknowledges
	onlySnapshot   bool
	omits          struct{ keys, functions bool } // from its snapshot
	greeting       []byte                         // the reply to its PSYNC, until that is sent
	transfer       *transfer
	next           int64 // the offset of the next byte to send
	acked, fsynced int64 // offsets, or -1
	// heard is when it last showed that it is alive or, while it waits, when it began to.
	heard int64
}

func (r *replica) online() bool { return r.state >= loading && !r.client.Is(client.Closed) }

func (r *replica) address() config.Address {
	a := r.announced
	if remote := r.client.Conn.RemoteAddr(); a.Host == "" && remote.IsValid() {
		a.Host = remote.Addr().String()
	} else if a.Host == "" {
		a.Host = "/unixsocket"
	}
	return a
}

// replicas feeds a server's replicas.
type replicas struct {
	*Host
	stream  *stream
	stats   *stats
	helpers *sync.WaitGroup

	known    map[*client.Client]*replica
	attached []*replica // those past introduced, oldest first

	acked     bool // an acknowledgement has come, or a replica has gone, in this turn
	wantsAcks bool
	lastSeen  int64 // when there last was a replica
	lastPing  int64
}

func (rs *replicas) of(cl *client.Client) *replica {
	if rs.known[cl] == nil {
		rs.known[cl] = &replica{client: cl, acked: -1, fsynced: -1}
	}
	return rs.known[cl]
}

func (rs *replicas) attach(r *replica, state replicaState) {
	r.state, r.heard = state, rs.Tick()
	r.client.Become(client.Replica)
	r.client.Conn.SetNoDelay(!rs.Config.ReplNagle)
	if len(rs.attached) == 0 {
		rs.lastPing = r.heard
	}
	rs.attached, rs.lastSeen = append(rs.attached, r), r.heard
}

func (rs *replicas) forget(cl *client.Client) {
	r := rs.known[cl]
	if delete(rs.known, cl); r == nil || r.state == introduced {
		return
	}
	if r.transfer != nil {
		r.transfer.reader.Close()
	}
	rs.attached = slices.DeleteFunc(rs.attached, func(other *replica) bool { return other == r })
	rs.acked = true
	rs.Log.Noticef("Connection with replica %s lost.", r.address())
}

func (rs *replicas) dropAll() {
	for _, r := range slices.Clone(rs.attached) {
		r.client.Close()
		rs.forget(r.client)
	}
}

// feed tops up each replica's output, and lets go of what none needs.
func (rs *replicas) feed() {
	if rs.wantsAcks && len(rs.attached) > 0 && !rs.Config.IsReplica() {
		rs.stream.append([]byte(getAckCommand))
	}
	rs.wantsAcks = false
	needed := rs.stream.offset - rs.Config.BacklogSize
	for _, r := range rs.attached {
		if r.state == waiting || r.client.Is(client.Closed) {
			continue
		}
		if r.greeting != nil {
			r.client.Relay(r.greeting)
			r.greeting = nil
		}
		if r.state == copying {
			rs.pump(r)
		}
		if !r.onlySnapshot {
			rs.send(r)
			needed = min(needed, r.next)
		}
	}
	rs.stream.backlog.Trim(needed)
}

func (rs *replicas) send(r *replica) {
	conn, lacks := r.client.Conn, rs.stream.offset-r.next
	if r.state != streaming {
		r.client.Owe(lacks)
		return
	}
	r.client.Owe(lacks + int64(conn.Pending()))
	if n := int(min(lacks, int64(window-conn.Pending()))); n > 0 {
		r.client.Relay(rs.stream.backlog.Copy(rs.Loop.Buffer(n), r.next, n))
		r.next += int64(n)
		rs.stats.bytesOut += int64(n)
	}
	if r.next < rs.stream.offset {
		conn.ResumeAfterWrite() // for the turn that it brings
	}
}

func (rs *replicas) tick(now int64) {
	for _, r := range rs.attached {
		rs.lastSeen = now
		if r.state == waiting || r.state == copying && !r.transfer.begun {
			r.client.Relay([]byte("\n"))
		}
		heard := r.heard
		if r.online() {
			heard = max(heard, r.client.LastActive) // One that is loading sends only newlines.
		}
		if r.state != waiting && (!r.mute || !r.online()) && seconds(now-heard) > int64(rs.Config.ReplTimeout) {
			rs.Log.Warningf("Disconnecting timedout replica: %s", r.address())
			r.client.Close()
		}
	}
}

func (rs *replicas) ping(now int64) {
	if len(rs.attached) > 0 && seconds(now-rs.lastPing) >= int64(rs.Config.PingPeriod) {
		rs.lastPing = now
		rs.stream.append([]byte(pingCommand))
	}
}

// acknowledge takes a replica's word for what it has applied, and synced.
func (rs *replicas) acknowledge(r *replica, applied, fsynced int64) {
	r.acked, r.fsynced, rs.acked = max(r.acked, applied), max(r.fsynced, fsynced), true
	if r.state == loading {
		r.state = streaming
	}
	if r.state == streaming {
		r.heard = rs.Keyspace.Now()
	}
}

// count returns the number of online replicas of which something is true.
func (rs *replicas) count(is func(*replica) bool) (n int) {
	for _, r := range rs.attached {
		if r.online() && is(r) {
			n++
		}
	}
	return n
}

func (rs *replicas) good() int {
	return rs.count(func(r *replica) bool { return rs.lag(r) <= int64(rs.Config.MinReplicasMaxLag) })
}

func (rs *replicas) lag(r *replica) int64 { return seconds(rs.Keyspace.Now() - r.heard) }

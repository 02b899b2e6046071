package replication

import (
	"context"
	"strconv"
	"time"

	"gyre/internal/client"
	"gyre/internal/command"
	"gyre/internal/replication/upstream"
	"gyre/resp"
)

// linkState is in the words of ROLE.
type linkState string

const (
	disconnected linkState = "connect"
	connecting   linkState = "connecting"
	greeting     linkState = "handshake"
	syncing      linkState = "sync"
	connected    linkState = "connected"
)

// maxMarks bounds what is remembered for an AOF that is never synced.
const maxMarks = 1024

// link is a replica's tie to its primary, over any number of connections.
type link struct {
	m          *Manager
	state      linkState
	asFailover bool
	downSince  int64 // zero if it has never been up

	cancel   context.CancelFunc // of the attempt to connect
	progress *upstream.Progress

	client *client.Client // nil unless connected
	db     int            // that the stream has selected
	// open is the transaction that is arriving. It joins the stream when it has run.
	open []byte

	// marks pair the two offsets at the ends of turns, until the AOF is synced that far.
	marks   []client.Offsets
	fsynced int64 // offset in the stream, or -1
	// askedAt is the offset of the last GETACK, and so one that somebody waits for.
	askedAt int64
	owesAck bool
}

func (m *Manager) newLink(db int) *link {
	return &link{m: m, state: disconnected, db: db, fsynced: -1, cancel: func() {}}
}

// successor ends the link, and returns one to another primary.
func (l *link) successor() *link {
	l.close()
	next := l.m.newLink(l.db)
	next.downSince = l.downSince
	return next
}

// attach starts to apply the stream. It ends an attempt.
func (l *link) attach(conn *upstream.Conn, id string) error {
	m := l.m
	socket, err := conn.HandOver(m.Loop)
	if err != nil {
		return err
	}
	if id != m.stream.id {
		m.stream.branch(id)
		m.replicas.dropAll() // They learn the new ID as they come back.
	}
	m.Tick()
	l.client = m.Clients.Add(socket)
	l.client.Become(client.Primary)
	l.client.Call.DB = m.Keyspace.DB(l.db)
	socket.Context = l.client
	socket.SetKeepAlive(time.Duration(m.Config.TCPKeepAlive) * time.Second)
	l.state, l.owesAck = connected, true
	m.Log.Noticef("MASTER <-> REPLICA sync: following %s from offset %d", m.Config.ReplicaOf, m.stream.offset)
	return nil
}

// Applied is given the bytes of each request from a primary, once it has been served.
func (m *Manager) Applied(cl *client.Client, request []byte) {
	l := m.link
	if l == nil || l.client != cl {
		return
	}
	m.stats.bytesIn += int64(len(request))
	if cl.Is(client.InMulti) {
		l.open = append(l.open, request...)
		return
	}
	m.stream.append(l.open)
	m.stream.append(request)
	if l.db, l.open = cl.Call.DB.Index(), l.open[:0]; cap(l.open) > window {
		l.open = nil
	}
}

// Diverged follows a command from the primary that could not be read or carried
// out. The data then stands nowhere in the stream, and only a full sync can mend it.
func (m *Manager) Diverged() {
	if l := m.link; l != nil && l.client != nil {
		m.replicas.dropAll()
		m.stream.abandon()
		l.lost()
	}
}

// lost follows the end of the connection.
func (l *link) lost() {
	l.m.Log.Noticef("Connection with master lost.")
	l.close()
	l.connect()
}

// close ends the connection, or the attempt at one.
func (l *link) close() {
	if l.cancel(); l.client != nil {
		l.client.Close()
		l.client, l.open, l.downSince = nil, nil, l.m.Keyspace.Now()
	}
	l.state = disconnected
}

func (l *link) turn() {
	if l.state != connected {
		return
	}
	before := l.fsynced
	if l.trackAOF(); l.owesAck || before < l.askedAt && l.askedAt <= l.fsynced {
		l.acknowledge()
	}
}

// trackAOF works out how much of the stream is on disk.
func (l *link) trackAOF() {
	m := l.m
	if m.synced < 0 {
		l.marks, l.fsynced = nil, -1
		return
	}
	now := client.Offsets{Journal: m.Journal.Offset(), Stream: m.stream.offset}
	if last := len(l.marks) - 1; last >= 0 && (l.marks[last].Journal == now.Journal || last == maxMarks) {
		l.marks = l.marks[:last]
	}
	for l.marks = append(l.marks, now); len(l.marks) > 0 && l.marks[0].Journal <= m.synced; l.marks = l.marks[1:] {
		l.fsynced = l.marks[0].Stream
	}
}

func (l *link) acknowledge() {
	args := [][]byte{[]byte("REPLCONF"), []byte("ACK"), command.Digits(l.m.stream.offset)}
	if l.owesAck = false; l.fsynced >= 0 {
		args = append(args, []byte("FACK"), strconv.AppendInt(nil, l.fsynced, 10))
	}
	l.client.Relay(resp.AppendCommand(nil, args...))
}

func (l *link) tick(now int64) {
	switch l.state {
	case disconnected:
		if !l.m.Persistence.Loading() {
			l.connect()
		}
	case connected:
		if l.owesAck = true; seconds(now-l.client.LastActive) > int64(l.m.Config.ReplTimeout) {
			l.m.Log.Warningf("MASTER timeout: no data nor PING received...")
			l.client.Close()
		}
	}
}

package replication

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"gyre/internal/client"
	"gyre/internal/replication/spool"
	"gyre/internal/snapshot"
	"gyre/keyspace"
	"gyre/persist/rdb"
)

// patience is how long slow replicas may hold a snapshot up, while no client waits for it.
const patience = 2 * time.Second

// transfer is a snapshot on its way to one replica.
type transfer struct {
	reader *spool.Reader
	source io.Reader // the reader, with what goes around the snapshot
	marked bool
	busy   bool // a helper is reading
	begun  bool
}

// resync attaches a replica that has an offset of the stream with an ID.
func (rs *replicas) resync(r *replica, id string, offset int64) {
	if rs.stream.continues(id, offset) && !r.onlySnapshot {
		rs.stats.partialSyncs++
		r.next, r.acked, r.greeting = offset, offset, []byte("+CONTINUE\r\n")
		if r.takesNewID {
			r.greeting = []byte("+CONTINUE " + rs.stream.id + "\r\n")
		}
		rs.attach(r, streaming)
		rs.acked = true
		rs.Log.Noticef("Partial resynchronization request from %s accepted. Sending %d bytes of backlog.", r.address(), rs.stream.offset-offset)
		return
	}
	if rs.stats.fullSyncs++; !r.mute && id != "?" {
		rs.stats.refusedPartialSyncs++
	}
	rs.attach(r, waiting)
	rs.Log.Noticef("Full resync requested by replica %s", r.address())
	if rs.stream.backlog == nil {
		rs.Distribute()
		rs.stream.restart(RandomID(), rs.stream.offset)
		rs.Changed()
	}
}

// startFullSync starts one snapshot for the replicas that wait, if it is time.
// Those that want another kind than the first wait for the next.
func (rs *replicas) startFullSync() {
	var group []*replica
	marked := rs.Config.DisklessSync
	for _, r := range rs.attached {
		if r.state == waiting && !r.client.Is(client.Closed) && (group == nil || r.omits == group[0].omits) {
			group, marked = append(group, r), marked && r.takesMarks
		}
	}
	if group == nil || rs.Snapshots.Busy() {
		return
	}
	enough := rs.Config.DisklessMaxReplicas > 0 && len(group) >= rs.Config.DisklessMaxReplicas
	if marked && !enough && rs.lag(group[0]) < int64(rs.Config.DisklessDelay) {
		return
	}
	rs.Log.Noticef("Starting a snapshot for %d replicas, %s", len(group), map[bool]string{true: "diskless", false: "through a file"}[marked])
	sp := spool.New(spool.Options{Dir: rs.Config.Dir, Whole: !marked, Patience: patience, Helpers: rs.helpers})
	rs.Journal.Reselect()
	options := rs.Persistence.SnapshotOptions()
	for _, r := range group {
		r.state, r.next, r.heard, r.transfer = copying, rs.stream.offset, rs.Keyspace.Now(), newTransfer(sp, marked)
		if !r.mute {
			r.greeting = fmt.Appendf(nil, "+FULLRESYNC %s %d\r\n", rs.stream.id, r.next)
		}
	}
	write := func(snapshot io.WriterTo) error {
		_, err := snapshot.WriteTo(sp)
		sp.End(err)
		return err
	}
	if group[0].omits.functions {
		options.Functions = nil
	}
	if group[0].omits.keys {
		rs.helpers.Go(func() {
			empty := keyspace.New(1, func(*keyspace.DB, []byte, keyspace.Event) {})
			defer empty.Close()
			_ = write(rdb.AtOnce(empty, options)) // The readers get the error.
		})
		return
	}
	rs.Snapshots.Start(snapshot.Job{
		Options: options, Write: write, Done: func(error) {},
		Hurry: sp.Hurry, Interrupt: func() { sp.End(rdb.ErrCancelled) },
	})
}

func newTransfer(sp *spool.Spool, marked bool) *transfer {
	t := &transfer{reader: sp.NewReader(), marked: marked}
	if marked {
		mark := RandomID()
		t.source = io.MultiReader(strings.NewReader("$EOF:"+mark+"\r\n"), t.reader, strings.NewReader(mark))
	}
	return t
}

// read is for a helper goroutine.
func (t *transfer) read(b []byte) (int, error) {
	if t.source == nil {
		size, err := t.reader.Size()
		if err != nil {
			return 0, err
		}
		t.source = io.MultiReader(strings.NewReader(fmt.Sprintf("$%d\r\n", size)), t.reader)
	}
	return t.source.Read(b)
}

// pump has a helper fetch more of a replica's snapshot, once there is room for it.
func (rs *replicas) pump(r *replica) {
	t, conn := r.transfer, r.client.Conn
	if t.busy {
		if conn.Pending() == 0 {
			r.heard = rs.Keyspace.Now() // It is the snapshot that is slow.
		}
		return
	}
	if conn.Pending() > window {
		conn.ResumeAfterWrite() // for the turn that it brings
		return
	}
	t.busy = true
	buf := rs.Loop.Buffer(window)
	rs.helpers.Go(func() {
		n, err := t.read(buf[:window])
		rs.Loop.Post(func() { rs.pumped(r, buf[:n], err) })
	})
}

func (rs *replicas) pumped(r *replica, b []byte, err error) {
	t := r.transfer
	if r.client.Is(client.Closed) {
		return
	}
	t.busy, t.begun, r.heard = false, true, rs.Tick()
	rs.stats.bytesOut += int64(len(b))
	r.client.Relay(b)
	switch {
	case err == nil:
	case errors.Is(err, io.EOF):
		t.reader.Close()
		// A replica finds the mark by its being the last that has come. A quick one has already said that it has.
		if r.state, r.transfer, rs.acked = streaming, nil, true; t.marked && r.acked < 0 {
			r.state = loading
		}
		if r.onlySnapshot {
			r.client.Finish()
		}
		rs.Log.Noticef("Synchronization with replica %s succeeded", r.address())
	default:
		rs.Log.Warningf("Full sync with replica %s failed: %v", r.address(), err)
		r.client.Close()
	}
}

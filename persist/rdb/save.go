package rdb

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"sync"
	"sync/atomic"

	"gyre/keyspace"
	"gyre/persist/internal/crc64"
)

const (
	chunkSize = 64 << 10
	// queuedChunks is the length of the channel to the writer.
	queuedChunks = 32
)

// ErrCancelled is what WriteTo returns after Cancel.
var ErrCancelled = errors.New("the snapshot was cancelled")

// SaveOptions say what goes in a file besides the keys, and in what form.
type SaveOptions struct {
	Aux                []Aux
	Functions          [][]byte // the source of each library
	Compress, Checksum bool
	// Idle and Frequency keep how each key has been used, for eviction.
	Idle, Frequency bool
	// Wake is called on the writer's goroutine when a stalled save can go on.
	Wake func()
}

// Save is a snapshot on its way to a writer. The keyspace's goroutine encodes
// it in steps, and sends the chunks down a bounded channel to another, which is
// in WriteTo. Cancel may be called from any.
type Save struct {
	options  SaveOptions
	snapshot *keyspace.Snapshot
	keys     int64
	sent     int64

	// A large value must be contiguous. Keys that are saved in the middle of one
	// go aside, and follow it.
	main, aside lane
	inLarge     bool
	encoded     bool // the last chunk has been made

	chunks  chan chunk
	spent   chan chunk
	stalled atomic.Bool
	cancel  func()
	ended   chan struct{} // closed by cancel
}

// lane is an encoder with its backlog of full chunks.
type lane struct {
	encoder
	db      int // that it has selected, or -1
	backlog []chunk
	size    int // of backlog, in bytes
}

// Progress is the state that a step leaves a save in.
type Progress uint8

// The states.
const (
	Running Progress = iota
	Stalled          // until Wake, because the writer is behind
	Done             // on the keyspace's side, which is free for another snapshot
)

// StartSave starts to save a keyspace as it is now.
func StartSave(ks *keyspace.Keyspace, options SaveOptions) *Save {
	s := &Save{
		options: options, chunks: make(chan chunk, queuedChunks), spent: make(chan chunk, queuedChunks),
		ended: make(chan struct{}),
	}
	s.cancel = sync.OnceFunc(func() { close(s.ended) })
	s.main.db, s.aside.db = -1, -1
	s.header(ks)
	s.snapshot = ks.StartSnapshot(s.key)
	return s
}

func (s *Save) header(ks *keyspace.Keyspace) {
	l := &s.main
	l.data = fmt.Appendf(l.data, "REDIS%04d", writtenVersion)
	for _, aux := range s.options.Aux {
		l.byte(opAux)
		l.string([]byte(aux.Name))
		l.string([]byte(aux.Value))
	}
	l.functions(s.options.Functions)
	for i := range ks.Databases() {
		if db := ks.DB(i); db.Len() > 0 {
			l.selectDB(i)
			l.byte(opResizeDB)
			l.length(db.Len())
			l.length(db.Volatile())
		}
	}
}

func (l *lane) selectDB(db int) {
	if l.db != db {
		l.db = db
		l.byte(opSelectDB)
		l.length(db)
	}
}

func (s *Save) key(c *keyspace.Capture) {
	l := &s.main
	if s.inLarge {
		l = &s.aside
	} else if c.Large {
		s.inLarge, l.pause = true, c.Pause
		defer s.endLarge()
	}
	s.keys++
	l.selectDB(c.DB)
	if deadline := c.Deadline(); deadline != keyspace.NoDeadline {
		l.byte(opExpireMillis)
		l.millis(deadline)
	}
	if s.options.Idle {
		l.byte(opIdle)
		l.number(uint64(c.IdleSeconds()))
	} else if s.options.Frequency {
		l.byte(opFrequency)
		l.byte(c.Frequency())
	}
	valueType := typeOf(c)
	l.byte(valueType)
	l.string(c.Key())
	l.value(c, valueType)
	if len(l.data) >= chunkSize {
		s.cut(l)
	}
}

func (s *Save) endLarge() {
	s.inLarge, s.main.pause = false, nil
	if s.aside.db >= 0 {
		s.cut(&s.main)
		s.cut(&s.aside)
		s.main.db, s.main.size = s.aside.db, s.main.size+s.aside.size
		s.main.backlog = append(s.main.backlog, s.aside.backlog...)
		s.aside.db, s.aside.size, s.aside.backlog = -1, 0, nil
	}
}

// cut moves a lane's chunk to its backlog.
func (s *Save) cut(l *lane) {
	l.backlog, l.size = append(l.backlog, l.chunk), l.size+len(l.data)
	select {
	case l.chunk = <-s.spent:
	default:
		l.chunk = chunk{data: make([]byte, 0, chunkSize+chunkSize/4)}
	}
}

// Step passes on what has been encoded and, if the writer takes it all, encodes
// a slice more. Call it until it returns Done, even after Cancel.
func (s *Save) Step() Progress {
	if !s.send() {
		// The writer wakes us only if it sees the flag, so look again behind it.
		if s.stalled.Store(true); !s.send() {
			return Stalled
		}
	}
	switch {
	case s.encoded:
		if !s.isCancelled() {
			close(s.chunks)
		}
		return Done
	case !s.snapshot.Step():
		s.encoded = true
		s.main.byte(opEnd)
		s.cut(&s.main)
	case len(s.main.data) >= chunkSize:
		s.cut(&s.main)
	}
	return Running
}

// send reports whether the backlog is empty.
func (s *Save) send() bool {
	l := &s.main
	if s.isCancelled() {
		s.snapshot.Abandon()
		l.backlog, l.size = nil, 0
	}
	for len(l.backlog) > 0 {
		select {
		case s.chunks <- l.backlog[0]:
			l.size -= len(l.backlog[0].data)
			s.sent += int64(len(l.backlog[0].data))
			l.backlog[0], l.backlog = chunk{}, l.backlog[1:]
		default:
			return false
		}
	}
	return true
}

// Backlog returns the bytes that wait to enter the channel. Steps add next to
// none. Changes to what is not yet saved do, without a limit.
func (s *Save) Backlog() int { return s.main.size + s.aside.size + s.snapshot.Kept() }

// Sent returns the bytes that have gone into the channel.
func (s *Save) Sent() int64 { return s.sent }

// Keys returns the number of keys saved so far.
func (s *Save) Keys() int64 { return s.keys }

// Cancel gives the save up, and makes WriteTo return.
func (s *Save) Cancel() {
	s.cancel()
	s.options.Wake()
}

func (s *Save) isCancelled() bool {
	select {
	case <-s.ended:
		return true
	default:
		return false
	}
}

// WriteTo writes the whole file. If that fails, or is never tried, call Cancel.
func (s *Save) WriteTo(w io.Writer) (size int64, err error) {
	var sum uint64
	packer := new(compressor)
	for {
		var ch chunk
		var more bool
		select {
		case ch, more = <-s.chunks:
		case <-s.ended:
			return size, ErrCancelled
		}
		// Waking for half a channel at a time saves most of the wake-ups.
		if len(s.chunks) <= queuedChunks/2 && s.stalled.Swap(false) {
			s.options.Wake()
		}
		out := ch.data
		switch {
		case !more:
			out = binary.LittleEndian.AppendUint64(nil, sum)
		case s.options.Compress:
			out = packer.rewrite(ch)
		}
		if s.options.Checksum {
			sum = crc64.Update(sum, out)
		}
		n, err := w.Write(out)
		if size += int64(n); err != nil || !more {
			return size, err
		}
		s.recycle(ch)
	}
}

func (s *Save) recycle(ch chunk) {
	if cap(ch.data) <= 2*chunkSize {
		select {
		case s.spent <- chunk{ch.data[:0], ch.strings[:0]}:
		default:
		}
	}
}

// AtOnce returns what saves a keyspace in one go, when the goroutine that owns
// it calls WriteTo.
func AtOnce(ks *keyspace.Keyspace, options SaveOptions) io.WriterTo { return atOnce{ks, options} }

type atOnce struct {
	ks      *keyspace.Keyspace
	options SaveOptions
}

func (a atOnce) WriteTo(w io.Writer) (size int64, err error) {
	woken, written := make(chan struct{}, 1), make(chan struct{})
	a.options.Wake = func() {
		select {
		case woken <- struct{}{}:
		default:
		}
	}
	s := StartSave(a.ks, a.options)
	go func() {
		if size, err = s.WriteTo(w); err != nil {
			s.Cancel()
		}
		close(written)
	}()
	for progress := Running; progress != Done; {
		if progress = s.Step(); progress == Stalled {
			<-woken
		}
	}
	<-written
	return size, err
}

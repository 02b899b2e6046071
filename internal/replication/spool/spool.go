// Package spool carries one snapshot to several replicas, each at its own pace.
//
// While they keep up, the bytes pass through a ring in memory and the writer
// waits for the slowest. But a snapshot that waits holds back writes and saves.
// So once it has waited for long, or is told to hurry, the rest goes to a file
// without a name, at the speed of the disk. Where no file can be made, a reader
// that stops while the spool is in a hurry is dropped instead.
//
// Any goroutine may use a spool. Hurry and Reader.Close never wait for the disk.
package spool

import (
	"cmp"
	"errors"
	"io"
	"os"
	"slices"
	"sync"
	"time"
)

const ringSize = 2 << 20

// The errors of a spool.
var (
	errNoReaders = errors.New("every replica has gone")
	errTooSlow   = errors.New("it has stopped reading, and no file can keep the rest for it")
)

// Options configure a spool.
type Options struct {
	Dir string // for the file
	// Whole puts everything in the file, for readers that need the size first.
	Whole bool
	// Patience is how long the writer waits, in all, before it hurries.
	// Without a file it then waits as long each time for the slowest reader.
	Patience time.Duration
	// Helpers, if not nil, counts the goroutine that closes the file.
	Helpers *sync.WaitGroup
}

// Spool has one writer. Its readers are made before anything is written.
type Spool struct {
	options Options

	mu      sync.Mutex
	changed sync.Cond
	readers []*Reader
	size    int64
	ended   error // io.EOF once all is written

	ring []byte
	file *os.File
	// fileStart is the offset of the file's first byte. What comes before stays in the ring.
	fileStart int64
	waited    time.Duration
	hurried   bool
	diskless  bool // a file could not be made
}

// New returns an empty spool.
func New(options Options) *Spool {
	s := &Spool{options: options}
	s.options.Helpers = cmp.Or(options.Helpers, new(sync.WaitGroup))
	s.changed.L = &s.mu
	return s
}

// Hurry stops the readers from holding the writer back.
func (s *Spool) Hurry() { s.change(func() { s.hurried = true }) }

// End follows the last Write. If err is not nil the readers fail with it, and
// so does a Write under way. Only the first call counts.
func (s *Spool) End(err error) {
	s.change(func() { s.ended = cmp.Or(s.ended, err, io.EOF) })
}

// change makes a change that others may be waiting for.
func (s *Spool) change(apply func()) {
	s.mu.Lock()
	defer s.mu.Unlock()
	apply()
	if file := s.file; file != nil && s.ended != nil && len(s.readers) == 0 {
		s.options.Helpers.Go(func() { file.Close() }) // Freeing a large file takes a while.
		s.file = nil
	}
	s.changed.Broadcast()
}

// Write implements io.Writer.
func (s *Spool) Write(b []byte) (written int, err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for err == nil && written < len(b) {
		n := 0
		switch room, file := s.room(), s.file; {
		case s.ended != nil:
			err = s.ended
		case len(s.readers) == 0:
			err = errNoReaders
		case file != nil:
			s.unlocked(func() { n, err = file.Write(b[written:]) })
		case s.options.Whole:
			err = s.openFile()
		case room > 0:
			n = s.fillRing(b[written:], room)
		case s.hurried && !s.diskless:
			s.diskless = s.openFile() != nil
		default:
			s.awaitRoom()
		}
		written, s.size = written+n, s.size+int64(n)
		s.changed.Broadcast()
	}
	return written, err
}

func (s *Spool) unlocked(block func()) {
	s.mu.Unlock()
	defer s.mu.Lock()
	block()
}

// room returns how much of the ring no reader needs any more.
func (s *Spool) room() int {
	slowest := s.size
	for _, r := range s.readers {
		slowest = min(slowest, r.offset)
	}
	return int(max(ringSize-(s.size-slowest), 0))
}

func (s *Spool) fillRing(b []byte, room int) int {
	if s.ring == nil {
		s.ring = make([]byte, ringSize)
	}
	return copy(s.ring[s.size%ringSize:], b[:min(len(b), room)])
}

func (s *Spool) openFile() (err error) {
	var file *os.File
	s.unlocked(func() {
		if file, err = os.CreateTemp(s.options.Dir, "temp-sync-*.rdb"); err == nil {
			_ = os.Remove(file.Name()) // At worst it stays as litter.
		}
	})
	s.file, s.fileStart = file, s.size
	return err
}

// awaitRoom returns when there is some, or when the writer is to do something about it.
func (s *Spool) awaitRoom() {
	start, limit, expired, wasHurried := time.Now(), s.options.Patience, false, s.hurried
	if !wasHurried {
		limit -= s.waited
	}
	timer := time.AfterFunc(limit, func() { s.change(func() { expired = true }) })
	defer timer.Stop()
	for s.room() == 0 && !expired && s.hurried == wasHurried && s.ended == nil {
		s.changed.Wait()
	}
	s.waited += time.Since(start)
	if s.hurried = s.hurried || s.waited >= s.options.Patience; expired && wasHurried {
		s.readers = slices.DeleteFunc(s.readers, func(r *Reader) bool {
			if s.size-r.offset == ringSize {
				r.err = errTooSlow
			}
			return r.err != nil
		})
	}
}

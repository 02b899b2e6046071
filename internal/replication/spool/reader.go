package spool

import (
	"errors"
	"io"
	"os"
	"slices"
)

// Reader reads a spool from its start.
type Reader struct {
	spool  *Spool
	offset int64
	err    error
}

// NewReader adds a reader, which is to be closed.
func (s *Spool) NewReader() *Reader {
	r := &Reader{spool: s}
	s.change(func() { s.readers = append(s.readers, r) })
	return r
}

// Size waits until all has been written, and returns how much that is.
func (r *Reader) Size() (int64, error) {
	s := r.spool
	s.mu.Lock()
	defer s.mu.Unlock()
	for s.ended == nil && r.err == nil {
		s.changed.Wait()
	}
	return s.size, r.failure()
}

func (r *Reader) failure() error {
	if r.err != nil || errors.Is(r.spool.ended, io.EOF) {
		return r.err
	}
	return r.spool.ended
}

// Read implements io.Reader.
func (r *Reader) Read(b []byte) (n int, err error) {
	s := r.spool
	s.mu.Lock()
	defer s.mu.Unlock()
	for r.offset == s.size && s.ended == nil && r.err == nil {
		s.changed.Wait()
	}
	file, unread := s.file, s.size-r.offset
	switch err = r.failure(); {
	case err != nil:
	case unread == 0:
		err = io.EOF
	case file != nil && r.offset >= s.fileStart:
		at := r.offset - s.fileStart
		s.unlocked(func() { n, err = file.ReadAt(b[:min(int64(len(b)), unread)], at) })
	default:
		if file != nil {
			unread = s.fileStart - r.offset
		}
		n = copy(b[:min(int64(len(b)), unread)], s.ring[r.offset%ringSize:])
	}
	r.offset += int64(n)
	s.changed.Broadcast()
	return n, err
}

// Close lets the spool go on without the reader, and ends a call that is waiting.
func (r *Reader) Close() {
	s := r.spool
	s.change(func() {
		r.err = os.ErrClosed
		s.readers = slices.DeleteFunc(s.readers, func(other *Reader) bool { return other == r })
	})
}

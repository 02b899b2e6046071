// Package faultfs is a file system for tests of persistence. It works on a real
// folder, can fail or hold any operation, and knows what is durable, so it can
// show what a power loss would leave. Any goroutine may use it.
//
// It keeps a copy of every file in memory, and must be the only thing that
// changes the files it is used on.
package faultfs

import (
	"io/fs"
	"path/filepath"
	"sync"
	"syscall"
	"testing"

	"github.com/stretchr/testify/require"
)

// Kind is a kind of operation.
type Kind string

// The operations of disk.FS and disk.File.
const (
	Open     Kind = "open"
	Read     Kind = "read"
	Write    Kind = "write"
	Truncate Kind = "truncate"
	Sync     Kind = "sync"
	Close    Kind = "close"
	Stat     Kind = "stat"
	Rename   Kind = "rename"
	Remove   Kind = "remove"
	Mkdir    Kind = "mkdir"
	ReadDir  Kind = "readdir"
)

// Op is an operation that is about to happen.
type Op struct {
	N    int // counting from 1
	Kind Kind
	Path string // by which the file was opened; of a rename, the new one
}

// FS is a disk.FS for the paths within one folder.
type FS struct {
	root string

	mu      sync.Mutex
	count   int
	failing func(Op) bool
	hold    *hold
	model
}

// New returns a file system over a folder, whose contents count as durable.
func New(t testing.TB, root string) *FS {
	t.Helper()
	root, err := filepath.Abs(root)
	require.NoError(t, err)
	top, err := scan(root)
	require.NoError(t, err)
	return &FS{root: root, model: model{top: top}}
}

// Count returns the number of operations so far.
func (f *FS) Count() int {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.count
}

// FailWhen fails the operations that match, until Heal or another such call. A
// failed write stores half of its bytes and gives ENOSPC; other failures give
// EIO. After a failed Sync the file still reads as written, but its unsynced
// bytes never become durable.
//
// match runs before each operation, on its goroutine. It may call PowerLoss.
func (f *FS) FailWhen(match func(Op) bool) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.failing = match
}

// FailNth is FailWhen for the n-th operation from now, counting from 1.
func (f *FS) FailNth(n int) {
	n += f.Count()
	f.FailWhen(func(op Op) bool { return op.N == n })
}

// Heal ends the failures.
func (f *FS) Heal() { f.FailWhen(nil) }

type hold struct {
	match          func(Op) bool
	arrive         func()
	held, released chan struct{}
}

// HoldSync makes each Sync that matches wait for release, and closes held when
// the first does. Whether it fails is decided after that, and it does not cover
// what is written meanwhile. A nil match is any Sync.
func (f *FS) HoldSync(match func(Op) bool) (held <-chan struct{}, release func()) {
	h := &hold{match: match, held: make(chan struct{}), released: make(chan struct{})}
	h.arrive = sync.OnceFunc(func() { close(h.held) })
	f.mu.Lock()
	defer f.mu.Unlock()
	f.hold = h
	return h.held, sync.OnceFunc(func() { close(h.released) })
}

// begin counts an operation, and returns its failure if it is to have one.
func (f *FS) begin(kind Kind, path string) error {
	f.mu.Lock()
	f.count++
	op, h := Op{f.count, kind, path}, f.hold
	f.mu.Unlock()
	if kind == Sync && h != nil && (h.match == nil || h.match(op)) {
		h.arrive()
		<-h.released
	}
	f.mu.Lock()
	failing := f.failing
	f.mu.Unlock()
	switch {
	case failing == nil || !failing(op):
		return nil
	case kind == Write:
		return &fs.PathError{Op: string(kind), Path: path, Err: syscall.ENOSPC}
	}
	return &fs.PathError{Op: string(kind), Path: path, Err: syscall.EIO}
}

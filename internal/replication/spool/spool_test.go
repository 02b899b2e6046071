package spool

import (
	"bytes"
	"errors"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// snapshot goes round the ring more than twice.
func snapshot() []byte {
	b := make([]byte, 2*ringSize+12345)
	_, _ = rand.NewChaCha8([32]byte{1}).Read(b)
	return b
}

func pour(s *Spool, b []byte) (err error) {
	for rng := rand.New(rand.NewPCG(1, 2)); len(b) > 0 && err == nil; {
		n := min(len(b), 1+rng.IntN(300_000))
		_, err = s.Write(b[:n])
		b = b[n:]
	}
	s.End(err)
	return err
}

// drain reads in the background, and reports whether it got want.
func drain(r *Reader, want []byte) <-chan bool {
	same := make(chan bool, 1)
	go func() {
		defer r.Close()
		got, err := io.ReadAll(r)
		same <- err == nil && bytes.Equal(want, got)
	}()
	return same
}

func TestReadersThatKeepUpNeedNoFile(t *testing.T) {
	want, s := snapshot(), New(Options{Dir: filepath.Join(t.TempDir(), "missing"), Patience: time.Hour})
	first, second := drain(s.NewReader(), want), drain(s.NewReader(), want)
	require.NoError(t, pour(s, want))
	assert.True(t, <-first)
	assert.True(t, <-second)
}

func TestAReaderThatStopsGetsTheRestFromAFile(t *testing.T) {
	for name, patience := range map[string]time.Duration{"hurried": time.Hour, "out of patience": time.Millisecond} {
		t.Run(name, func(t *testing.T) {
			want, dir := snapshot(), t.TempDir()
			s := New(Options{Dir: dir, Patience: patience})
			stopped := s.NewReader()
			quick := drain(s.NewReader(), want)
			if name == "hurried" {
				s.Hurry()
			}
			require.NoError(t, pour(s, want))
			assert.True(t, <-quick)
			names, err := os.ReadDir(dir)
			require.NoError(t, err)
			assert.Empty(t, names)
			assert.True(t, <-drain(stopped, want))
		})
	}
}

func TestWithoutAFileAReaderThatStopsIsDropped(t *testing.T) {
	s := New(Options{Dir: filepath.Join(t.TempDir(), "missing"), Patience: time.Millisecond})
	stopped := s.NewReader()
	defer stopped.Close()
	assert.ErrorIs(t, pour(s, snapshot()), errNoReaders)
	_, err := stopped.Read(make([]byte, 1))
	assert.ErrorIs(t, err, errTooSlow)
}

func TestAWholeSpoolGivesItsSizeFirst(t *testing.T) {
	want, s := snapshot(), New(Options{Dir: t.TempDir(), Whole: true, Patience: time.Hour})
	r := s.NewReader()
	go func() { _ = pour(s, want) }()
	size, err := r.Size()
	require.NoError(t, err)
	assert.EqualValues(t, len(want), size)
	assert.True(t, <-drain(r, want))
}

func TestAFailedSnapshotFailsItsReaders(t *testing.T) {
	s, failure := New(Options{Patience: time.Hour}), errors.New("cancelled")
	r := s.NewReader()
	defer r.Close()
	_, err := s.Write([]byte("REDIS"))
	require.NoError(t, err)
	s.End(failure)
	s.End(nil)
	_, err = io.ReadAll(r)
	assert.ErrorIs(t, err, failure)
}

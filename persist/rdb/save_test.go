package rdb

import (
	"bytes"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"gyre/keyspace"
)

// A model says what each key of a keyspace held at one instant.
type model map[string]string

func modelOf(ks *keyspace.Keyspace) model {
	ks.SetExpiry(keyspace.KeepDue) // A snapshot holds the keys that are due as well.
	defer ks.SetExpiry(keyspace.RemoveDue)
	m := model{}
	for i := range ks.Databases() {
		for key := range ks.DB(i).Keys() {
			e := ks.DB(i).Inspect(key)
			_, value, _ := strings.Cut(describe(e), ": ") // Loading chooses the encoding anew.
			if e.Type() == keyspace.TypeStream {
				value += entriesOf(keyspace.Stream{Entry: e})
			}
			m[fmt.Sprintf("%d/%s", i, key)] = fmt.Sprint(e.Type(), e.Deadline(), len(value), crc32.ChecksumIEEE([]byte(value)))
		}
	}
	return m
}

func entriesOf(s keyspace.Stream) string {
	var text []byte
	for at := s.Range(keyspace.StreamID{}, keyspace.MaxStreamID(), false); at.Next(); {
		text = at.ID().Append(text)
		for range at.Fields() {
			name, value := at.Field()
			text = append(text, " "+name.String()+"="+value.String()+" "...)
		}
	}
	return string(text)
}

// modelOfFile fails on a key or a member that comes twice, as Load does.
func modelOfFile(t *testing.T, file io.Reader) model {
	t.Helper()
	ks := keyspace.New(2, func(*keyspace.DB, []byte, keyspace.Event) {})
	defer ks.Close()
	_, err := Load(file, ks, LoadOptions{KeepExpired: true})
	require.NoError(t, err)
	return modelOf(ks)
}

// slowSave is a save whose writer starts only once the channel is full.
type slowSave struct {
	*Save
	file    bytes.Buffer
	woken   chan struct{}
	written chan error
	stalls  int
}

func startSlowSave(ks *keyspace.Keyspace, compress bool) *slowSave {
	s := &slowSave{woken: make(chan struct{}, 1)}
	s.Save = StartSave(ks, SaveOptions{Compress: compress, Checksum: true, Wake: func() {
		select {
		case s.woken <- struct{}{}:
		default:
		}
	}})
	return s
}

// run calls between before each step, and returns the writer's result.
func (s *slowSave) run(between func()) error {
	for progress := Running; progress != Done; {
		between()
		if progress = s.Step(); progress != Running && s.written == nil {
			s.written = make(chan error)
			go func() {
				_, err := s.WriteTo(&s.file)
				s.written <- err
			}()
		}
		if progress == Stalled {
			s.stalls++
			<-s.woken
		}
	}
	return <-s.written
}

func TestSnapshotsHoldOneInstant(t *testing.T) {
	rounds := 14
	if testing.Short() {
		rounds = 6
	}
	for seed := range uint64(2) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			t.Parallel()
			c := churn{rand.New(rand.NewPCG(seed, 4)), emptyKeyspace(t)}
			stalls := 0
			for round := range rounds {
				for range 300 {
					c.step()
				}
				stalls += checkSnapshot(t, c, round)
				require.NoError(t, c.ks.Check(), "round %d", round)
			}
			assert.Positive(t, stalls, "the writer never fell behind")
			requireNoLeak(t, c.ks)
		})
	}
}

// checkSnapshot takes a snapshot amid changes, often just after cancelling another.
func checkSnapshot(t *testing.T, c churn, round int) (stalls int) {
	pace := 1 << c.IntN(5)
	change := func() {
		for range c.IntN(1 + pace) {
			c.step()
		}
	}
	if c.IntN(2) == 0 {
		doomed, left := startSlowSave(c.ks, false), c.IntN(1<<c.IntN(7))
		err := doomed.run(func() {
			if change(); left == 0 {
				doomed.Cancel()
			}
			left--
		})
		if left < 0 {
			require.ErrorIs(t, err, ErrCancelled, "round %d", round)
		}
	}
	want, s := modelOf(c.ks), startSlowSave(c.ks, c.IntN(2) == 0)
	require.NoError(t, s.run(change))
	require.Equal(t, want, modelOfFile(t, &s.file), "round %d", round)
	require.EqualValues(t, len(want), s.Keys(), "round %d", round)
	require.Zero(t, s.Backlog(), "round %d", round)
	return s.stalls
}

const (
	bulkyFields = 200
	bulkyValue  = 50_000
)

func fillBulkyHash(ks *keyspace.Keyspace, letter string) {
	h := keyspace.Hash{Entry: ks.DB(0).Write([]byte("hash"))}
	for i := range bulkyFields {
		h.Put(decimal(i), bytes.Repeat([]byte(letter), bulkyValue))
	}
}

func TestAStepEncodesLittleOfAHashOfLongValues(t *testing.T) {
	for _, overwritten := range []bool{false, true} {
		ks := emptyKeyspace(t)
		fillBulkyHash(ks, "a")
		want, s := modelOf(ks), startSlowSave(ks, false)
		if overwritten {
			fillBulkyHash(ks, "b")
			require.Greater(t, s.Backlog(), bulkyFields*bulkyValue, "the old values are part of the backlog")
		}
		require.NoError(t, s.run(func() { require.Less(t, s.main.size, 4*chunkSize) }))
		require.Equal(t, want, modelOfFile(t, &s.file))
		require.NoError(t, ks.Check())
		requireNoLeak(t, ks)
	}
}

type brokenWriter struct{ err error }

func (w brokenWriter) Write([]byte) (int, error) { return 0, w.err }

func TestAFailedWriteFreesTheKeyspaceForAnotherSnapshot(t *testing.T) {
	ks, full := emptyKeyspace(t), errors.New("disk full")
	fillBulkyHash(ks, "a")
	_, err := AtOnce(ks, SaveOptions{}).WriteTo(brokenWriter{full})
	require.ErrorIs(t, err, full)

	var file bytes.Buffer
	size, err := AtOnce(ks, SaveOptions{}).WriteTo(&file)
	require.NoError(t, err)
	assert.EqualValues(t, file.Len(), size)
	assert.Equal(t, modelOf(ks), modelOfFile(t, &file))
}

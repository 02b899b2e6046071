package keyspace

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"gyre/keyspace/internal/alloc"
)

// largeKind makes and changes a large value of one type. What a change does
// depends only on the value and on n.
type largeKind struct {
	name        string
	add, remove func(e Entry, n int)
}

func numbered(n int) []byte { return []byte(strconv.Itoa(n) + strings.Repeat("x", n%3*20)) }

var largeKinds = []largeKind{
	{"hash", func(e Entry, n int) { (&Hash{e}).Put(numbered(n), numbered(n/7)) },
		func(e Entry, n int) { (&Hash{e}).Remove(numbered(n)) }},
	{"set", func(e Entry, n int) { (&Set{e}).Add(numbered(n)) },
		func(e Entry, n int) { (&Set{e}).Remove(numbered(n)) }},
	{"zset", func(e Entry, n int) { (&SortedSet{e}).Add(numbered(n), float64(n%997), AddOptions{}) },
		func(e Entry, n int) { (&SortedSet{e}).Remove(numbered(n)) }},
	{"list", func(e Entry, n int) { (&List{e}).Push(ListEnd(n%2), numbered(n)) }, shortenList},
	{"stream", extendStream, shortenStream},
	{"string", func(e Entry, n int) { copy(e.GrowString(maxInline + 1)[n%maxInline:], numbered(n)) },
		func(e Entry, n int) { e.GrowString(maxInline + n%1000) }},
}

func shortenList(e Entry, n int) {
	if l := (&List{e}); n%4 > 0 {
		l.Remove(numbered(n), ListEnd(n%2), 1)
	} else if l.Len() > 8 {
		l.Drop(ListEnd(n/4%2), 4)
	}
}

// groupFor and consumerFor give half of all numbers to one group, and most of
// those to one consumer, so that there are both deep trees and many small ones.
func groupFor(n int) []byte { return numbered(n % 2 * (n % 23)) }

func consumerFor(n int) []byte { return numbered(n % 5 / 4 * (n % 211)) }

func extendStream(e Entry, n int) {
	s := Stream{e}
	s.Append(streamIDOf(int(s.Info().Added)+1), [][]byte{numbered(n % 2), numbered(n)})
	if _, ok := s.Group(groupFor(n)); !ok {
		s.AddGroup(groupFor(n), StreamID{}, 0)
	}
	g, _ := s.Group(groupFor(n))
	c, ok := g.Consumer(consumerFor(n))
	if !ok {
		c = g.AddConsumer(consumerFor(n), int64(n), 0)
	}
	g.Assign(c, streamIDOf(n), int64(n), 1)
}

func shortenStream(e Entry, n int) {
	s := Stream{e}
	g, ok := s.Group(groupFor(n))
	if !ok {
		return
	}
	s.Remove(streamIDOf(n))
	switch c, known := g.Consumer(consumerFor(n)); {
	case n%202 == 1:
		s.RemoveGroup(groupFor(n))
	case n%45 == 4 && known:
		g.RemoveConsumer(c)
	case n%13 == 0:
		s.Trim(StreamTrim{MaxLen: max(0, s.Info().Len-10)})
	default:
		g.Acknowledge(streamIDOf(n))
	}
}

// valueLines describes all of a value.
func valueLines(e Entry) (lines []string) {
	switch e.Type() {
	case TypeList:
		return listElements(&List{e})
	case TypeStream:
		s := &Stream{e}
		return append(streamLines(s.Range(StreamID{}, MaxStreamID(), false)), groupLines(s)...)
	case TypeString, TypeNone:
		return []string{string(e.Bytes())}
	}
	return capturedLines(&Capture{Entry: e})
}

// capturedLines is valueLines for a value in a snapshot.
func capturedLines(c *Capture) (lines []string) {
	if c.memberTable() == nil {
		return valueLines(c.Entry)
	}
	c.Members(func(int) {}, func(member, value []byte) {
		lines = append(lines, fmt.Sprintf("%s %x", member, value))
	})
	slices.Sort(lines)
	return lines
}

const largeLen = 6000

var largeKey = []byte("large")

// newLarge returns a keyspace where largeKey has a value of a kind, and has
// it written in turn with any other keys. The limits make many small blocks.
func newLarge(t *testing.T, kind largeKind, prepare func(*Keyspace), others ...[]byte) *Keyspace {
	ks := newKeyspace(t)
	ks.SetLimits(Limits{ListSize: 4, StreamEntries: 3})
	prepare(ks)
	for n := range largeLen {
		for _, key := range append(others, largeKey) {
			kind.add(ks.DB(0).Write(key), n)
		}
	}
	return ks
}

// newTwin returns a large value in a heap that is never compacted.
func newTwin(t *testing.T, kind largeKind) *Keyspace { return newLarge(t, kind, func(*Keyspace) {}) }

// newFragmented returns a large value on sparse pages, which pick has picked.
// Half-empty pages of ballast in every size class make even a page with the
// only block of its size worth draining.
func newFragmented(t *testing.T, kind largeKind, pick func(*Keyspace)) *Keyspace {
	var ballast [2][]alloc.Ref
	others := [][]byte{[]byte("other"), []byte("third")}
	ks := newLarge(t, kind, func(ks *Keyspace) {
		for size := 8; size <= 32<<10; size = alloc.Size(ballast[0][len(ballast[0])-1]) + 1 {
			for i := range max((128<<10)/size, 24) {
				ballast[i%2] = append(ballast[i%2], ks.heap.Alloc(size))
			}
		}
	}, others...)
	for _, key := range others {
		e := ks.DB(0).Write(key)
		e.Delete()
	}
	for ks.Unfreed() > 0 {
		ks.Tidy()
	}
	for i, half := range ballast {
		if i == 1 {
			pick(ks)
		}
		for _, r := range half {
			ks.heap.Free(r)
		}
	}
	require.Positive(t, ks.heap.Stats().Draining)
	return ks
}

func pickPages(ks *Keyspace) {
	ks.heap.StartDraining()
	for more := true; more; {
		more = ks.heap.PickPages()
	}
}

func largeLines(ks *Keyspace) []string { return valueLines(ks.DB(0).Inspect(largeKey)) }

func requireTwins(t *testing.T, twin, ks *Keyspace) {
	t.Helper()
	require.NoError(t, ks.Check())
	require.True(t, slices.Equal(largeLines(twin), largeLines(ks)), "the value differs from its twin")
}

func forEachLargeKind(t *testing.T, test func(*testing.T, largeKind)) {
	for _, kind := range largeKinds {
		t.Run(kind.name, func(t *testing.T) { test(t, kind) })
	}
}

package stream

import (
	"errors"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"gyre/internal/listpack"
	"gyre/keyspace/internal/alloc"
)

// withLoader runs a test on an empty stream, and frees whatever that leaves.
func withLoader(h *alloc.Heap, test func(*Stream, *Loader)) {
	s := alloc.New[Stream](h).Get()
	test(s, s.Load(h))
	for done := false; !done; {
		done = s.Release(h)
	}
}

func packOf(items string) []byte {
	p := listpack.New()
	for _, item := range strings.Fields(items) {
		p = p.Append(listpack.Of([]byte(item)))
	}
	return p
}

// sampleNode is what Redis makes of 5-1 a x, 5-2 a y (deleted) and 7-0 b z.
const sampleNode = "2 1 1 a 0   2 0 0 x 4   3 0 1 y 4   0 2 -1 1 b z 6"

func TestNodesHaveTheLayoutOfRedis(t *testing.T) {
	h := newAccount(t).heap
	withLoader(h, func(s *Stream, _ *Loader) {
		s.Append(h, NodeLimits{}, ID{5, 1}, [][]byte{[]byte("a"), []byte("x")})
		s.Append(h, NodeLimits{}, ID{5, 2}, [][]byte{[]byte("a"), []byte("y")})
		s.Append(h, NodeLimits{}, ID{7, 0}, [][]byte{[]byte("b"), []byte("z")})
		s.Delete(h, ID{5, 2})
		tail := s.nodes.last()
		assert.Equal(t, ID{5, 1}, tail.id)
		assert.Equal(t, packOf(sampleNode), []byte(packAt(tail.value)))
	})
}

func TestLoaderJudgesNodes(t *testing.T) {
	h := newAccount(t).heap
	for items, want := range map[string]error{
		sampleNode:                            nil,
		"0 1 1 a 0 3 0 0 x 4":                 nil,
		"1 1 1 a 0 3 9 0 x 4 2 1 0 y 4":       nil, // the last ID was set back
		"":                                    errNodeShape,
		"0 0 1 a 0":                           errNodeShape,
		"1 0 -1 0 2 0 0 2":                    errNodeShape,
		"1 0 9 a 0 2 0 0 x 4":                 errNodeShape,
		"1 0 1 a 1 2 0 0 x 4":                 errNodeShape,
		"1 0 1 a 0 6 0 0 x 4":                 errNodeShape,
		"1 0 1 a 0 2 q 0 x 4":                 errNodeShape,
		"1 0 1 a 0 2 0 0 x 5":                 errNodeShape,
		"1 0 1 a 0 2 0 0 x":                   errNodeShape,
		"1 0 1 a 0 0 0 0 4611686018427387904": errNodeShape,
		"2 0 1 a 0 2 0 0 x 4":                 errNodeCounts,
		"1 0 1 a 0 3 0 0 x 4":                 errNodeCounts,
		"1 0 1 a 0 2 -1 0 x 4":                errNodeOrder,
		"2 0 1 a 0 2 0 0 x 4 2 0 0 y 4":       errNodeOrder,
	} {
		withLoader(h, func(_ *Stream, l *Loader) { assert.Equal(t, want, l.Node(ID{5, 1}, packOf(items)), items) })
	}
}

func TestLoaderShortensItems(t *testing.T) {
	long := listpack.New()
	for _, item := range strings.Fields(sampleNode) {
		long = long.Append(listpack.Text([]byte(item)))
	}
	withLoader(newAccount(t).heap, func(s *Stream, l *Loader) {
		require.NoError(t, l.Node(ID{5, 1}, long))
		assert.Equal(t, packOf(sampleNode), []byte(packAt(s.nodes.last().value)))
	})
}

func TestLoaderRefusesContradictions(t *testing.T) {
	h, name, id := newAccount(t).heap, []byte("n"), ID{5, 1}
	for want, last := range map[string]func(*Loader) error{
		"out of order":     func(l *Loader) error { return l.Node(ID{7, 0}, packOf(sampleNode)) },
		"above its last":   func(l *Loader) error { return l.Info(Info{Len: 2, LastID: ID{6, 9}}) },
		"two groups":       func(l *Loader) error { return l.Group(name, ID{}, 0) },
		"pending twice":    func(l *Loader) error { return l.Pending(id, 0, 0) },
		"two consumers":    func(l *Loader) error { return l.Consumer(name, 0, 0) },
		"is not pending":   func(l *Loader) error { return l.Owns(ID{7, 0}) },
		"is another's":     func(l *Loader) error { return errors.Join(l.Owns(id), l.Consumer(nil, 0, 0), l.Owns(id)) },
		"with no consumer": (*Loader).Finish,
	} {
		withLoader(h, func(_ *Stream, l *Loader) {
			require.NoError(t, errors.Join(l.Node(id, packOf(sampleNode)), l.Group(name, ID{}, 0), l.Pending(id, 0, 0), l.Consumer(name, 0, 0)))
			assert.ErrorContains(t, last(l), want)
		})
	}
}

func TestADamagedNodeIsRefusedOrUsable(t *testing.T) {
	h, rng, accepted := newAccount(t).heap, rand.New(rand.NewPCG(3, 3)), 0
	for range 20_000 {
		pack := packOf(sampleNode)
		for range 1 + rng.IntN(2) {
			pack[rng.IntN(len(pack))] = byte(rng.IntN(1 << rng.IntN(9)))
		}
		withLoader(h, func(s *Stream, l *Loader) {
			if l.Node(ID{5, 1}, pack) != nil {
				return
			}
			accepted++
			require.NoError(t, l.Info(Info{Len: l.nodes.live, LastID: ID{1000, 0}}))
			s.Append(h, NodeLimits{}, ID{1001, 0}, [][]byte{[]byte("a"), nil})
			var ids []ID
			for c := s.Range(ID{}, MaxID(), true); c.Next(); {
				ids = append(ids, c.ID())
			}
			for _, id := range slices.Backward(ids) {
				require.NoError(t, s.Check())
				require.True(t, s.Delete(h, id))
			}
			require.Zero(t, s.Len)
		})
	}
	assert.Greater(t, accepted, 100)
}

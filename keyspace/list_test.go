package keyspace

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"gyre/internal/listpack"
)

func openList(ks *Keyspace, key string) *List { return &List{ks.DB(0).Write([]byte(key))} }

func newListKeyspace(t *testing.T, size int64) *Keyspace {
	ks, limits := newKeyspace(t), defaultLimits()
	limits.ListSize = size
	ks.SetLimits(limits)
	return ks
}

func listElements(l *List) (elements []string) {
	for item := range l.All() {
		elements = append(elements, item.String())
	}
	return elements
}

func chunkCounts(l *List) (counts []int) {
	for p := range l.Packs() {
		counts = append(counts, p.Len())
	}
	return counts
}

func pushWords(l *List, words string) { l.Push(ListTail, bytes.Fields([]byte(words))...) }

// listModel is a list as a plain slice.
type listModel []string

// from returns the elements as seen from an end. Applied twice, it gives them back.
func (m listModel) from(end ListEnd) listModel {
	m = slices.Clone(m)
	if end == ListTail {
		slices.Reverse(m)
	}
	return m
}

func (m listModel) push(end ListEnd, text string) listModel {
	return slices.Insert(m.from(end), 0, text).from(end)
}

func randomElement(rng *rand.Rand) string {
	if rng.IntN(3) == 0 {
		return strconv.Itoa(rng.IntN(4) << (10 * rng.IntN(5)))
	}
	return strings.Repeat("x", rng.IntN(1<<rng.IntN(8+rng.IntN(7))))
}

// editList makes one random change to a list and to its model.
func editList(t *testing.T, rng *rand.Rand, l *List, m listModel, grow bool) listModel {
	end, text, n := ListEnd(rng.IntN(2)), randomElement(rng), len(m)
	switch op := rng.IntN(9); {
	case n == 0 || op < 2 || op < 5 && grow:
		var texts [][]byte
		for range 1 + rng.IntN(4) {
			text = randomElement(rng)
			texts, m = append(texts, []byte(text)), m.push(end, text)
		}
		l.Push(end, texts...)
	case op < 4:
		dropped := min(n, rng.IntN(12))
		l.Drop(end, dropped)
		m = m.from(end)[dropped:].from(end)
	case op == 4:
		from := rng.IntN(n/4 + 1)
		to := max(from, n-rng.IntN(n/4+2))
		l.Trim(from, to)
		m = m[from:to]
	case op == 5:
		i := rng.IntN(n+2) - 1
		require.Equal(t, 0 <= i && i < n, l.Set(i, []byte(text)))
		if 0 <= i && i < n {
			m[i] = text
		}
	case op == 6:
		pivot := []string{m[rng.IntN(n)], randomElement(rng)}[rng.IntN(2)]
		i := slices.Index(m, pivot)
		require.Equal(t, i >= 0, l.Insert([]byte(pivot), end, []byte(text)))
		if i >= 0 {
			m = slices.Insert(m, i+int(end), text)
		}
	case op == 7:
		most, removed := 1+rng.IntN(8), 0
		m = slices.DeleteFunc(m.from(end), func(element string) bool {
			if element != text || removed == most {
				return false
			}
			removed++
			return true
		}).from(end)
		require.Equal(t, removed, l.Remove([]byte(text), end, most))
	default:
		to, seen := ListEnd(rng.IntN(2)), m.from(end)
		l.Move(end, l, to)
		m = seen[1:].from(end).push(to, seen[0])
	}
	return m
}

func requireListReads(t *testing.T, rng *rand.Rand, l *List, m listModel) {
	require.Equal(t, len(m), l.Len())
	require.Equal(t, len(m) > 0, l.Exists())
	require.True(t, slices.Equal(m, listElements(l)))
	if len(m) == 0 {
		return
	}
	end, skip := ListEnd(rng.IntN(2)), rng.IntN(len(m))
	require.Equal(t, m[skip], l.At(skip).String())
	require.Equal(t, m.from(end)[0], l.Peek(end).String())
	want := m.from(end)[skip:][:rng.IntN(len(m)-skip+1)]
	for item := range l.Walk(end, skip, len(want)) {
		require.Zero(t, item.Compare([]byte(want[0])))
		want = want[1:]
	}
	require.Empty(t, want)
}

func TestListsFollowAModel(t *testing.T) {
	for _, size := range []int64{0, 2, 5, 128, -1, -2} {
		t.Run(fmt.Sprint("limit ", size), func(t *testing.T) {
			ks, rng := newListKeyspace(t, size), rand.New(rand.NewPCG(7, uint64(size)))
			var m, copied listModel
			forms := map[encoding]bool{}
			for step := range 1500 {
				l, other := openList(ks, "list"), openList(ks, "copy")
				ks.limits.ListLoneElement = int64(step / 1000 * 4)
				m = editList(t, rng, l, m, step%500 < 200)
				if len(m) > 0 {
					forms[l.encoding()] = true
				}
				if end := ListEnd(rng.IntN(2)); len(m) > 0 && step%100 == 0 {
					l.CopyTo(&other.Entry)
					copied = slices.Clone(m)
				} else if len(copied) > 0 && step%10 == 0 {
					other.Move(ListHead, l, end)
					m, copied = m.push(end, copied[0]), copied[1:]
				}
				require.NoError(t, ks.Check(), "step %d", step)
				requireListReads(t, rng, openList(ks, "list"), m)
				requireListReads(t, rng, openList(ks, "copy"), copied)
			}
			require.True(t, forms[packedList] && forms[chunkedList] && (forms[roomyList] || size >= 0), "%v", forms)
		})
	}
}

func TestAListKeepsItsDeadlineInEveryForm(t *testing.T) {
	l := openList(newKeyspace(t), "list")
	pushWords(l, "a")
	l.SetDeadline(5000)
	expect := func(enc encoding) {
		require.Equal(t, enc, l.encoding())
		require.EqualValues(t, 5000, l.Deadline())
	}
	l.Move(ListHead, l, ListTail)
	expect(packedList)
	l.Push(ListTail, make([]byte, 2000))
	expect(roomyList)
	l.Push(ListTail, make([]byte, 7000))
	expect(chunkedList)
	l.Drop(ListTail, 1)
	expect(roomyList)
	l.Drop(ListTail, 1)
	expect(packedList)
}

func TestInsertingIntoAFullChunkSplitsAndMerges(t *testing.T) {
	l := openList(newListKeyspace(t, 4), "list")
	pushWords(l, "a b c d e f g h i")
	require.Equal(t, []int{4, 4, 1}, chunkCounts(l))
	l.Insert([]byte("f"), ListTail, []byte("x"))
	require.Equal(t, []int{4, 2, 4}, chunkCounts(l))
	l.Insert([]byte("d"), ListTail, []byte("y"))
	require.Equal(t, []int{4, 3, 4}, chunkCounts(l))
	l.Insert([]byte("a"), ListHead, []byte("z"))
	require.Equal(t, []int{1, 4, 3, 4}, chunkCounts(l))
	require.Equal(t, strings.Fields("z a b c d y e f x g h i"), listElements(l))
}

func TestALargeElementCanBeKeptAlone(t *testing.T) {
	ks := newListKeyspace(t, 4)
	l := openList(ks, "list")
	pushWords(l, "a b c d e")
	ks.limits.ListLoneElement = 3
	pushWords(l, "AAA f g")
	require.Equal(t, []int{4, 1, 1, 2}, chunkCounts(l))
	l.Insert([]byte("a"), ListTail, []byte("BBB"))
	require.Equal(t, []int{1, 1, 3, 1, 1, 2}, chunkCounts(l))
	l.Set(3, []byte("123"))
	require.Equal(t, []int{1, 1, 1, 1, 1, 1, 1, 2}, chunkCounts(l))
	l.Insert([]byte("AAA"), ListTail, []byte("h"))
	require.Equal(t, []int{1, 1, 1, 1, 1, 1, 1, 3}, chunkCounts(l))
	require.Equal(t, strings.Fields("a BBB b 123 d e AAA h f g"), listElements(l))
	l.Trim(1, 2)
	require.Equal(t, "quicklist", l.Encoding())

	ks.limits.ListLoneElement = 0
	pushWords(l, "CCC")
	require.Equal(t, []int{2}, chunkCounts(l))
}

func TestAListIsRebuiltFromItsPacks(t *testing.T) {
	for _, words := range []string{"a b c d", "a b c d e f g h 9"} {
		ks := newListKeyspace(t, 4)
		l, loaded := openList(ks, "list"), openList(ks, "loaded")
		pushWords(l, words)
		for p := range l.Packs() {
			loaded.AppendPack(listpack.New())
			loaded.AppendPack(p)
		}
		require.Equal(t, strings.Fields(words), listElements(loaded))
		require.Equal(t, chunkCounts(l), chunkCounts(loaded))
		require.Equal(t, l.Encoding(), loaded.Encoding())
	}
}

func TestAPackedListCanOutgrowTheCountInItsHeader(t *testing.T) {
	l := openList(newKeyspace(t), "list")
	l.Push(ListHead, make([][]byte, 70_000)...) // Empty texts weigh nothing.
	require.Equal(t, "listpack", l.Encoding())
	require.True(t, l.Set(69_000, []byte("x")))
	l.Trim(10_000, 69_001)
	require.Equal(t, 59_001, l.Len())
	require.Equal(t, "x", l.Peek(ListTail).String())
}

func TestPushesAndPopsSeldomMoveAChunk(t *testing.T) {
	element := []byte("twenty bytes of text")
	for _, length := range []int{100, 300, 10_000} {
		for _, ends := range [][2]ListEnd{{ListHead, ListHead}, {ListHead, ListTail}, {ListTail, ListHead}, {ListTail, ListTail}} {
			l := openList(newKeyspace(t), "list")
			l.Push(ListTail, slices.Repeat([][]byte{element}, length)...)
			const rounds = 2000
			moves := 0
			for range rounds {
				pushed, popped := l.body().end(ends[0]), l.body().end(ends[1])
				before := [...]listChunk{*pushed, *popped}
				l.Push(ends[0], element)
				l.Drop(ends[1], 1)
				for i, c := range [...]*listChunk{pushed, popped} {
					if c == l.body().end(ends[i]) && c.block != before[i].block {
						moves++
					}
				}
			}
			require.Less(t, moves, rounds/2*100/length+10, "length %d, ends %v", length, ends)
		}
	}
}

func TestALongListTakesLittleMoreThanItsPacks(t *testing.T) {
	for _, size := range []int64{128, -1, -2, -5} {
		ks, rng := newListKeyspace(t, size), rand.New(rand.NewPCG(1, 1))
		l := openList(ks, "list")
		for range 100_000 {
			l.Push(ListEnd(rng.IntN(2)), make([]byte, 10+rng.IntN(40)))
		}
		packed := 0
		for p := range l.Packs() {
			packed += len(p)
		}
		require.Less(t, float64(l.Size()), 1.08*float64(packed), "limit %d", size)
		require.InDelta(t, l.Size(), ks.Memory().Used, 8<<10)
	}
}

func TestALongListIsFreedInSlices(t *testing.T) {
	ks := newListKeyspace(t, 1)
	l := openList(ks, "list")
	l.Push(ListTail, make([][]byte, 1000)...)
	l.Delete()
	require.Equal(t, 1, ks.Unfreed())
}

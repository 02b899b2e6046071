package keyspace

import (
	"bytes"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func openStream(ks *Keyspace, key string) Stream { return Stream{ks.DB(0).Write([]byte(key))} }

// streamIDOf spreads numbers over IDs whose offsets from a base have either sign.
func streamIDOf(n int) StreamID { return StreamID{Millis: uint64(n / 5), Seq: uint64(n%5) << 61} }

func streamLines(at StreamCursor) []string {
	lines := []string{}
	for at.Next() {
		line := at.ID().String()
		for range at.Fields() {
			name, value := at.Field()
			line += " " + name.String() + " " + value.String()
		}
		lines = append(lines, line)
	}
	return lines
}

// streamModel holds the live entries, as streamLines shows them.
type streamModel struct {
	numbers []int
	lines   []string
}

func (m *streamModel) below(n int) int {
	i, _ := slices.BinarySearch(m.numbers, n)
	return i
}

func (m *streamModel) remove(from, to int) {
	m.numbers, m.lines = slices.Delete(m.numbers, from, to), slices.Delete(m.lines, from, to)
}

func randomPairs(rng *rand.Rand) [][]byte {
	var pairs [][]byte
	for range 1 + rng.IntN(9)/7 {
		value := strings.Repeat("7", rng.IntN(1<<rng.IntN(8)))
		pairs = append(pairs, []byte([]string{"a", "a", "a", "12", ""}[rng.IntN(5)]), []byte(value))
	}
	return pairs
}

func TestStreamEntriesFollowAModel(t *testing.T) {
	for _, limit := range [][2]int64{{4096, 100}, {0, 1}, {150, 0}, {0, 300}} {
		ks, rng := newKeyspace(t), rand.New(rand.NewPCG(uint64(limit[0]), uint64(limit[1])))
		ks.SetLimits(Limits{StreamBytes: limit[0], StreamEntries: limit[1]})
		s, m, last := openStream(ks, "s"), streamModel{}, 0
		for step := range 12_000 {
			some := max(0, last+2-rng.IntN(1<<rng.IntN(11)))
			switch dice := rng.IntN(200); {
			case dice < 150 || !s.Exists():
				last += 1 + rng.IntN(2)
				pairs := randomPairs(rng)
				s.Append(streamIDOf(last), pairs)
				m.numbers = append(m.numbers, last)
				m.lines = append(m.lines, fmt.Sprintf("%v %s", streamIDOf(last), bytes.Join(pairs, []byte(" "))))
			case dice < 185:
				from, to := m.below(some), m.below(some+1)
				require.Equal(t, from < to, s.Remove(streamIDOf(some)))
				m.remove(from, to)
			case dice < 187:
				trim := StreamTrim{ByID: step%2 == 0, MinID: streamIDOf(some), MaxLen: rng.Int64N(900), WholeNodes: step%3 == 0}
				due := max(0, len(m.lines)-int(trim.MaxLen))
				if trim.ByID {
					due = m.below(some)
				}
				removed := int(s.Trim(trim))
				require.True(t, removed == due || trim.WholeNodes && removed < due, "%+v removed %d of %d", trim, removed, due)
				m.remove(0, removed)
			case dice < 190:
				last = slices.Max(append([]int{some - 2, 0}, m.numbers...))
				s.SetCounters(streamIDOf(last), StreamID{}, int64(step))
			default:
				high := some + rng.IntN(1<<rng.IntN(9))
				want := append([]string{}, m.lines[m.below(some):m.below(high+1)]...)
				require.Equal(t, want, streamLines(s.Range(streamIDOf(some), streamIDOf(high), false)))
				slices.Reverse(want)
				require.Equal(t, want, streamLines(s.Range(streamIDOf(some), streamIDOf(high), true)))
				require.NoError(t, s.body().Check())
				require.EqualValues(t, len(m.lines), s.Info().Len)
			}
		}
	}
}

func TestSettingTheLastIDBackPassesDeadNodes(t *testing.T) {
	ks, pairs := newKeyspace(t), [][]byte{[]byte("f"), []byte("v")}
	s := openStream(ks, "s")
	s.Append(StreamID{Millis: 5}, pairs)
	s.Append(StreamID{Millis: 7}, pairs)
	s.Remove(StreamID{Millis: 7})
	s.Trim(StreamTrim{ByID: true, MinID: StreamID{Millis: 6}})
	s.SetCounters(StreamID{Millis: 1}, StreamID{}, 2)
	s.Append(StreamID{Millis: 2}, pairs)
	assert.Equal(t, []string{"2-0 f v"}, streamLines(s.Range(StreamID{Millis: 2}, StreamID{Millis: 2}, true)))
}

// groupLines describes every group, consumer and pending entry.
func groupLines(s *Stream) []string {
	var lines []string
	for g := range s.Groups() {
		lines = append(lines, fmt.Sprintf("%s %v %d", g.Name, g.LastID, g.EntriesRead))
		for c := range g.Consumers() {
			lines = append(lines, fmt.Sprintf("%s %d %d", c.Name, c.Seen, c.Active))
			for p := range g.PendingOf(c, StreamID{}) {
				lines = append(lines, fmt.Sprint(p))
			}
		}
	}
	return lines
}

// reloadStream passes a stream through the parts that a file holds.
func reloadStream(t *testing.T, from, to *Stream) {
	l := to.Load()
	for base, pack := range from.Nodes(StreamID{}) {
		require.NoError(t, l.Node(base, pack))
	}
	require.NoError(t, l.Info(from.Info()))
	for g := range from.Groups() {
		require.NoError(t, l.Group(g.Name, g.LastID, g.EntriesRead))
		for p := range g.Pending(StreamID{}) {
			require.NoError(t, l.Pending(p.ID, p.Time, p.Count))
		}
		for c := range g.Consumers() {
			require.NoError(t, l.Consumer(c.Name, c.Seen, c.Active))
			for p := range g.PendingOf(c, StreamID{}) {
				require.NoError(t, l.Owns(p.ID))
			}
		}
	}
	require.NoError(t, l.Finish())
}

func TestStreamGroupsFollowAModel(t *testing.T) {
	ks, rng := newKeyspace(t), rand.New(rand.NewPCG(5, 5))
	s, model := openStream(ks, "s"), map[string]map[int]StreamPending{}
	for step := range 30_000 {
		name, owner, n := strconv.Itoa(rng.IntN(3)), []byte(strconv.Itoa(rng.IntN(12))), rng.IntN(2000)
		g, ok := s.Group([]byte(name))
		if !ok {
			s.AddGroup([]byte(name), streamIDOf(n), int64(step))
			model[name] = map[int]StreamPending{}
			continue
		}
		switch c, known := g.Consumer(owner); {
		case !known:
			g.AddConsumer(owner, int64(step), int64(n))
		case n < 1200+rng.IntN(800) && step%3 > 0:
			g.Assign(c, streamIDOf(n), int64(step), int64(n))
			model[name][n] = StreamPending{ID: streamIDOf(n), Owner: owner, Time: int64(step), Count: int64(n)}
		case rng.IntN(100) > 0:
			_, pending := model[name][n]
			require.Equal(t, pending, g.Acknowledge(streamIDOf(n)))
			delete(model[name], n)
		case rng.IntN(20) > 0:
			s.Append(streamIDOf(step), randomPairs(rng))
			g.RemoveConsumer(c)
			maps.DeleteFunc(model[name], func(_ int, p StreamPending) bool { return bytes.Equal(p.Owner, owner) })
			require.NoError(t, s.body().Check())
		default:
			require.True(t, s.RemoveGroup([]byte(name)))
			delete(model, name)
		}
	}
	require.Len(t, model, s.GroupCount())
	for g := range s.Groups() {
		var want []StreamPending
		for _, n := range slices.Sorted(maps.Keys(model[string(g.Name)])) {
			want = append(want, model[string(g.Name)][n])
		}
		require.Equal(t, want, slices.Collect(g.Pending(StreamID{})))
	}

	copied, loaded := openStream(ks, "copied"), openStream(ks, "loaded")
	s.CopyTo(&copied.Entry)
	reloadStream(t, &s, &loaded)
	for _, twin := range []*Stream{&copied, &loaded} {
		assert.Equal(t, s.Info(), twin.Info())
		assert.Equal(t, groupLines(&s), groupLines(twin))
		assert.Equal(t, streamLines(s.Range(StreamID{}, MaxStreamID(), false)), streamLines(twin.Range(StreamID{}, MaxStreamID(), false)))
	}
}

func TestLargeStreamsAndGroupsAreFreedInSlices(t *testing.T) {
	ks, name := newKeyspace(t), []byte("g")
	s := openStream(ks, "s")
	s.AddGroup(name, StreamID{}, 0)
	overhead := ks.Memory().Used - s.Size()
	g, _ := s.Group(name)
	c := g.AddConsumer(name, 0, 0)
	for n := 1; n < 100_000; n++ {
		s.Append(streamIDOf(n), [][]byte{name, name})
		g.Assign(c, streamIDOf(n), 0, 1)
	}
	assert.Equal(t, ks.Memory().Used-overhead, s.Size())
	s.RemoveGroup(name)
	assert.Equal(t, 1, ks.Unfreed())
	s.Delete()
	assert.Equal(t, 2, ks.Unfreed())
}

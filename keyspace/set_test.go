package keyspace

import (
	"maps"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"
)

type setModel map[string]bool

func (m setModel) require(t *testing.T, s *Set) {
	t.Helper()
	var members []string
	for member := range s.All() {
		members = append(members, member.String())
	}
	slices.Sort(members)
	require.Equal(t, slices.Sorted(maps.Keys(m)), members)
	require.Len(t, m, s.Len())
	require.Equal(t, len(m) > 0, s.Exists())
}

func TestSetsFollowAModel(t *testing.T) {
	ks, rng := newKeyspace(t), rand.New(rand.NewPCG(7, 2))
	encodings := map[string]bool{}
	for round := range 80 {
		n, level, model := 1<<(1+round%11), rng.IntN(4), setModel{}
		s := Set{ks.DB(0).Write([]byte(strconv.Itoa(round)))}
		popped := func(member Item) {
			require.True(t, model[member.String()], "round %d: popped %q", round, member)
			delete(model, member.String())
		}
		for range 4 * n {
			member := drawElement(rng, n, level)
			require.Equal(t, model[member], s.Contains([]byte(member)))
			switch op := rng.IntN(10); {
			case op == 0 && s.Exists():
				s.Pop(popped)
			case op < 3:
				require.Equal(t, model[member], s.Remove([]byte(member)))
				delete(model, member)
			default:
				require.Equal(t, !model[member], s.Add([]byte(member)))
				model[member] = true
			}
		}
		for model.require(t, &s); s.Len() > 1; model.require(t, &s) {
			encodings[s.Encoding()] = true
			had, count := s.Len(), rng.IntN(s.Len())
			s.PopSome(count, popped)
			require.Len(t, model, had-count)
			require.NoError(t, ks.Check())
		}
	}
	require.Len(t, encodings, 3)
}

func TestSetAlgebraFollowsAModel(t *testing.T) {
	ks, rng := newKeyspace(t), rand.New(rand.NewPCG(7, 3))
	for range 150 {
		ks.DB(0).Flush()
		sets, holders, first := make([]Set, 1+rng.IntN(5)), map[string]int{}, setModel{}
		n := 1 << rng.IntN(11)
		for i := range sets {
			sets[i] = Set{ks.DB(0).Write([]byte{byte(i)})}
			level := rng.IntN(4)
			for range rng.IntN(2*n) >> (3 * rng.IntN(2)) {
				if member := drawElement(rng, n, level); sets[i].Add([]byte(member)) {
					holders[member]++
					first[member] = first[member] || i == 0
				}
			}
		}
		check := func(fill func(*Set, []Set), keep func(member string) bool) {
			want := setModel{}
			for member := range holders {
				if keep(member) {
					want[member] = true
				}
			}
			result := Set{ks.DB(1).Write(nil)}
			fill(&result, slices.Clone(sets))
			want.require(t, &result)
			require.NoError(t, ks.Check())
			result.Delete()
		}
		check((*Set).SetToUnion, func(string) bool { return true })
		check((*Set).SetToIntersection, func(member string) bool { return holders[member] == len(sets) })
		check((*Set).SetToDifference, func(member string) bool { return first[member] && holders[member] == 1 })
	}
}

func TestIntsetHasRedisFormat(t *testing.T) {
	s := Set{newKeyspace(t).DB(0).Write([]byte("s"))}
	s.AddAll([][]byte{[]byte("5"), []byte("-2")})
	require.Equal(t, "\x02\x00\x00\x00\x02\x00\x00\x00\xfe\xff\x05\x00", string(s.intset()))
	s.Add([]byte("32768"))
	s.Remove([]byte("32768"))
	require.Equal(t, "\x04\x00\x00\x00\x02\x00\x00\x00\xfe\xff\xff\xff\x05\x00\x00\x00", string(s.intset()))
}

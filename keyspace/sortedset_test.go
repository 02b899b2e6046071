package keyspace

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

type rankedMember struct {
	name  string
	score float64
}

// rankedModel is a sorted set as a sorted slice.
type rankedModel []rankedMember

func (m rankedModel) rank(name string) int {
	return slices.IndexFunc(m, func(r rankedMember) bool { return r.name == name })
}

func (m rankedModel) without(name string) rankedModel {
	return slices.DeleteFunc(m, func(r rankedMember) bool { return r.name == name })
}

func (m rankedModel) with(added rankedMember) rankedModel {
	m = m.without(added.name)
	at, _ := slices.BinarySearchFunc(m, added, func(a, b rankedMember) int {
		return cmp.Or(cmp.Compare(a.score, b.score), cmp.Compare(a.name, b.name))
	})
	return slices.Insert(m, at, added)
}

func (m *rankedModel) visit(member Item, score float64) {
	*m = append(*m, rankedMember{member.String(), score})
}

func rankedRange(z *SortedSet, from, to int, reverse bool) rankedModel {
	m := rankedModel{}
	for member, score := range z.Range(from, to, reverse) {
		m.visit(member, score)
	}
	if reverse {
		slices.Reverse(m)
	}
	return m
}

func openSortedSet(ks *Keyspace, key string) *SortedSet {
	return &SortedSet{ks.DB(0).Write([]byte(key))}
}

func TestSortedSetsFollowAModel(t *testing.T) {
	scores := []float64{0, 1, -1, 0.1, -2.5e-9, 5e-324, 1 << 62, 1 << 63, 1700000000.25, -math.MaxFloat64, math.Inf(1), math.Inf(-1)}
	for _, packed := range []int64{0, 20, 1000} {
		ks, rng := newKeyspace(t), rand.New(rand.NewPCG(7, uint64(packed)))
		ks.SetLimits(Limits{SortedSetEntries: packed, SortedSetValue: 300})
		model := rankedModel{}
		for step := range 8000 {
			z, n := openSortedSet(ks, "z"), rng.IntN(300)
			name := []string{strconv.Itoa(n), strings.Repeat("m", n)}[n%2]
			score := []float64{scores[rng.IntN(len(scores))], float64(rng.IntN(400)) / 4}[rng.IntN(2)]
			from := rng.IntN(len(model) + 1)
			to := from + rng.IntN(len(model)-from+1)
			require.Equal(t, model[from:to], rankedRange(z, from, to, step%2 == 0), "step %d", step)
			compareLookups(t, z, model, name, score)

			switch op, known := rng.IntN(1000), model.rank(name) >= 0; {
			case op < 750:
				_, outcome := z.Add([]byte(name), score, AddOptions{})
				require.Equal(t, known, outcome != MemberAdded)
				model = model.with(rankedMember{name, score})
			case op < 990:
				require.Equal(t, known, z.Remove([]byte(name)))
				model = model.without(name)
			default:
				if op == 999 {
					from, to = 0, len(model)
				}
				z.RemoveRange(from, to)
				model = slices.Delete(model, from, to)
			}
			require.Equal(t, len(model) > 0, z.Exists())
			if step%50 == 0 {
				require.NoError(t, ks.Check())
			}
		}
	}
}

func compareLookups(t *testing.T, z *SortedSet, model rankedModel, name string, score float64) {
	require.Equal(t, len(model), z.Len())
	rank, found, ok := z.Rank([]byte(name))
	alone, okAlone := z.Score([]byte(name))
	require.Equal(t, model.rank(name) >= 0, ok)
	require.Equal(t, ok, okAlone)
	if ok {
		require.Equal(t, rankedMember{name, found}, model[rank])
		require.Equal(t, rankedMember{name, alone}, model[rank])
	}
	var below, equal int
	for _, r := range model {
		if r.score < score {
			below++
		} else if r.score == score {
			equal++
		}
	}
	require.Equal(t, below, z.ScoreRank(score, false))
	require.Equal(t, below+equal, z.ScoreRank(score, true))
}

// levelSet fills a key with the members 0 to n-1, all with one score.
func levelSet(ks *Keyspace, key string, n int) *SortedSet {
	z := openSortedSet(ks, key)
	for i := range n {
		z.Add([]byte(strconv.Itoa(i)), 1, AddOptions{})
	}
	return z
}

func TestSortedSetsAreReadWholeInEveryWay(t *testing.T) {
	for _, n := range []int{1, 128, 129, 3000} {
		ks := newKeyspace(t)
		z := levelSet(ks, "z", n)
		all := rankedRange(z, 0, n, false)
		for rank, r := range all {
			require.Equal(t, rank, z.LexRank([]byte(r.name), false))
			require.Equal(t, rank+1, z.LexRank([]byte(r.name), true))
		}

		var scanned, sampled rankedModel
		for cursor := z.Scan(0, 10, scanned.visit); cursor != 0; {
			cursor = z.Scan(cursor, 10, scanned.visit)
		}
		slices.SortFunc(scanned, func(a, b rankedMember) int { return cmp.Compare(a.name, b.name) })
		require.Equal(t, all, scanned)

		z.Sample(min(n, 20), sampled.visit)
		require.Len(t, slices.Compact(sampled), min(n, 20))
		sampled.visit(z.Random())
		require.Subset(t, all, sampled)

		copied, filled := openSortedSet(ks, "copy"), openSortedSet(ks, "filled")
		z.CopyTo(&copied.Entry)
		var members []Scored
		for member, score := range z.Range(0, n, true) {
			members = append(members, Scored{member, score})
		}
		filled.Fill(members)
		require.Equal(t, z.Encoding(), filled.Encoding())
		z.Delete()
		require.Equal(t, all, rankedRange(copied, 0, n, false))
		require.Equal(t, all, rankedRange(filled, 0, n, false))
	}
}

func TestALargeSortedSetIsMeasuredAndFreedInSlices(t *testing.T) {
	ks := newKeyspace(t)
	setString(ks.DB(0), "other", "", NoDeadline)
	before := ks.Memory().Used
	z := levelSet(ks, "z", 30_000)
	z.RemoveRange(100, 5000)
	require.Equal(t, ks.Memory().Used-before, z.Size())
	z.RemoveRange(0, z.Len())
	require.Equal(t, 1, ks.Unfreed())
	tidy(ks)
	require.Equal(t, before, ks.Memory().Used)
}

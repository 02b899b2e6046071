package keyspace

import (
	"maps"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

// drawElement returns one of about n texts. Higher levels add integers of more
// widths, then words, then texts too long for a pack.
func drawElement(rng *rand.Rand, n, level int) string {
	i := rng.IntN(n)
	switch i % (level + 1) {
	case 0:
		return strconv.Itoa(i - n/2)
	case 1:
		return strconv.Itoa((i - n/2) << (i % 4 * 14))
	case 2:
		return "0" + strconv.Itoa(i)
	}
	return strings.Repeat("x", i%5*80) + strconv.Itoa(i)[1:]
}

func hashContents(t *testing.T, h *Hash) map[string]string {
	all := map[string]string{}
	for field, value := range h.All() {
		all[field.String()] = value.String()
	}
	require.Len(t, all, h.Len())
	return all
}

func TestHashesFollowAModel(t *testing.T) {
	ks, rng := newKeyspace(t), rand.New(rand.NewPCG(7, 1))
	for round := range 60 {
		n, level, model := 1<<(1+round%12), rng.IntN(4), map[string]string{}
		h := Hash{ks.DB(0).Write([]byte(strconv.Itoa(round)))}
		for step := range 6 * n {
			field, value := drawElement(rng, n, level), drawElement(rng, 100, level)
			want, had := model[field]
			got, found := h.Get([]byte(field))
			require.Equal(t, had, found)
			require.True(t, !found || want == got.String(), "round %d: field %q", round, field)
			if growing := step < 3*n; rng.IntN(8) > 0 == growing {
				require.Equal(t, !had, h.Put([]byte(field), []byte(value)))
				model[field] = value
			} else {
				require.Equal(t, had, h.Remove([]byte(field)))
				delete(model, field)
			}
			require.Equal(t, len(model) > 0, h.Exists())
			if step%(2*n) == n && h.Exists() {
				requireHash(t, &h, model)
			}
		}
		require.NoError(t, ks.Check())
	}
}

// requireHash reads a hash in every way, and a copy of it too.
func requireHash(t *testing.T, h *Hash, model map[string]string) {
	require.True(t, maps.Equal(model, hashContents(t, h)))

	seen := map[string]string{}
	visit := func(field, value Item) {
		_, twice := seen[field.String()]
		require.False(t, twice)
		require.Equal(t, model[field.String()], value.String())
		seen[field.String()] = value.String()
	}
	for cursor := h.Scan(0, 7, visit); cursor != 0; {
		cursor = h.Scan(cursor, 7, visit)
	}
	require.Len(t, seen, len(model))
	for _, count := range []int{0, len(model) / 5, len(model) / 2, len(model) + 1} {
		clear(seen)
		h.Sample(count, visit)
		require.Len(t, seen, min(count, len(model)))
	}

	clone := Hash{h.db.Write([]byte("copy"))}
	h.CopyTo(&clone.Entry)
	require.True(t, maps.Equal(model, hashContents(t, &clone)))
}

func TestLargeHashKnowsItsSizeAndIsFreedInSlices(t *testing.T) {
	ks := newKeyspace(t)
	setString(ks.DB(0), "other", "v", NoDeadline)
	before := ks.Memory().Used
	h := Hash{ks.DB(0).Write([]byte("h"))}
	for i := range 30_000 {
		h.Put([]byte(strconv.Itoa(i%20_000)), []byte(strings.Repeat("v", i%300)))
	}
	require.Equal(t, ks.Memory().Used-before, h.Size())

	size := h.Size()
	h.Delete()
	require.Greater(t, ks.Memory().Used, size*9/10)
	tidy(ks)
	require.Equal(t, before, ks.Memory().Used)
}

func TestOnlyMembersOfTablesArePrefetched(t *testing.T) {
	ks := newKeyspace(t)
	db, field := ks.DB(0), []byte("f")
	setString(db, "string", "v", NoDeadline)
	small, large := Hash{db.Write([]byte("small"))}, Hash{db.Write([]byte("large"))}
	small.Put(field, nil)
	large.Put(field, make([]byte, 100))
	for key, probes := range map[string]int{"missing": 1, "string": 1, "small": 1, "large": 2} {
		db.WillFind([]byte(key), field)
		ks.probeMembers()
		require.Len(t, ks.probes, probes, key)
		ks.probes = nil
	}
}

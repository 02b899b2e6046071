package keyspace

import (
	"fmt"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
)

// assertFair calls draw until it has made 40 picks for each of n elements. The
// bound on chi-square is one that a fair draw passes all but once in 10^8 runs.
func assertFair(t *testing.T, name string, n int, draw func(pick func(Item))) {
	t.Helper()
	counts, total := map[string]int{}, 0
	for total < 40*n {
		draw(func(item Item) {
			counts[item.String()]++
			total++
		})
	}
	mean, chiSquare := float64(total)/float64(n), 0.0
	for _, count := range counts {
		chiSquare += math.Pow(float64(count)-mean, 2) / mean
	}
	assert.Len(t, counts, n, name)
	assert.Less(t, chiSquare, float64(n)+8*math.Sqrt(2*float64(n)), name)
}

func TestRandomPicksAreFair(t *testing.T) {
	for _, form := range []struct {
		pattern string
		n       int
	}{{"%d", 100}, {"m%d", 100}, {"m%d", 1500}} {
		t.Run(fmt.Sprint(form), func(t *testing.T) {
			db, n := newKeyspace(t).DB(0), form.n
			s, h := Set{db.Write([]byte("s"))}, Hash{db.Write([]byte("h"))}
			for i := range n {
				s.Add(fmt.Appendf(nil, form.pattern, i))
				h.Put(fmt.Appendf(nil, form.pattern, i), []byte("v"))
			}
			fields := func(pick func(Item)) func(field, _ Item) { return func(field, _ Item) { pick(field) } }
			member, field := s.Picker(), h.Picker()
			assertFair(t, "Set.Random", n, func(pick func(Item)) { pick(s.Random()) })
			assertFair(t, "Set.Picker", n, func(pick func(Item)) { pick(member()) })
			assertFair(t, "Hash.Random", n, func(pick func(Item)) { fields(pick)(h.Random()) })
			assertFair(t, "Hash.Picker", n, func(pick func(Item)) { fields(pick)(field()) })
			for _, count := range []int{3, n / 3} {
				assertFair(t, "Set.Sample", n, func(pick func(Item)) { s.Sample(count, pick) })
				assertFair(t, "Hash.Sample", n, func(pick func(Item)) { h.Sample(count, fields(pick)) })
			}
			for name, pop := range map[string]func(func(Item)){"Pop": s.Pop, "PopSome": func(visit func(Item)) { s.PopSome(5, visit) }} {
				assertFair(t, name, n, func(pick func(Item)) {
					var popped [][]byte
					pop(func(item Item) {
						pick(item)
						popped = append(popped, []byte(item.String()))
					})
					s.AddAll(popped)
				})
			}
		})
	}
}

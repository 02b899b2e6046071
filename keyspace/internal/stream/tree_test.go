package stream

import (
	"maps"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"gyre/keyspace/internal/alloc"
)

// newAccount returns an account whose heap must be empty at the end of the test.
func newAccount(t *testing.T) account {
	a := account{alloc.NewHeap(), new(int)}
	t.Cleanup(func() {
		defer a.heap.Close()
		require.NoError(t, a.heap.Check())
		require.Zero(t, a.heap.Stats().Used)
		require.Zero(t, *a.bytes)
	})
	return a
}

func idOf(n int) ID { return ID{uint64(n / 3), uint64(n % 3)} }

func TestTreeFollowsAModel(t *testing.T) {
	const span = 12_000
	a, rng := newAccount(t), rand.New(rand.NewPCG(1, 1))
	var tr tree[int]
	var model []int
	valueOf := func(c *cell[int]) []int {
		if c == nil {
			return []int{}
		}
		return []int{c.value}
	}
	orders := []func(step int) int{
		func(step int) int { return step },
		func(int) int { return rng.IntN(span) },
		func(step int) int { return span - 1 - step },
	}
	tallest := int32(0)
	for round := range 2 * len(orders) * len(orders) {
		growing, order := round%2 == 0, orders[round/2%3]
		if !growing {
			order = orders[round/6]
		}
		for step := range span {
			n := order(step)
			i, known := slices.BinarySearch(model, n)
			if step%37 == 0 {
				require.Equal(t, append([]int{}, model[i:min(i+1, len(model))]...), valueOf(tr.ceiling(idOf(n))))
				past, _ := slices.BinarySearch(model, n+1)
				require.Equal(t, append([]int{}, model[max(0, past-1):past]...), valueOf(tr.floor(idOf(n))))
			}
			switch inserting := growing == (rng.IntN(20) > 0); {
			case inserting && !known:
				tr.insert(a, idOf(n), n)
				model = slices.Insert(model, i, n)
			case !inserting:
				if value, found := tr.remove(a, idOf(n)); found != known || found && value != n {
					t.Fatalf("removing %d gave %d, %v", n, value, found)
				}
				if known {
					model = slices.Delete(model, i, i+1)
				}
			}
		}
		var size int
		require.NoError(t, tr.check(&size))
		require.Equal(t, a.heap.Stats().Used, size)
		var all []int
		for c := range tr.all(ID{}) {
			all = append(all, c.value)
		}
		require.Equal(t, model, all)
		require.Less(t, int(tr.pages), 8+len(model)/(fanout/8), "sparse pages are merged")
		tallest = max(tallest, tr.height)
	}
	assert.EqualValues(t, 2, tallest)
	for tr.root != 0 {
		tr.shed(a, nil)
	}
}

func TestRisingIDsFillTheirPages(t *testing.T) {
	const cells = 10_000
	a := newAccount(t)
	var tr tree[struct{}]
	for n := range cells {
		tr.insert(a, idOf(n), struct{}{})
	}
	assert.Less(t, *a.bytes, cells*18)
	for n := range cells {
		tr.remove(a, idOf(n))
	}
}

func TestDirectoryFollowsAModel(t *testing.T) {
	a, rng := newAccount(t), rand.New(rand.NewPCG(2, 2))
	var d directory[int]
	model := map[string]number{}
	for step := range 5000 {
		name := strconv.Itoa(rng.IntN(200))[1:]
		n := d.find([]byte(name))
		require.Equal(t, model[name], n, "a value keeps its number")
		if n == 0 {
			model[name] = d.add(a, []byte(name), step)
		} else {
			d.remove(a, n)
			delete(model, name)
		}
		require.NoError(t, d.check(new(int)))
	}
	var names []string
	for n := range d.all() {
		names = append(names, string(d.at(n).name()))
	}
	assert.Equal(t, slices.Sorted(maps.Keys(model)), names)
	assert.LessOrEqual(t, d.used, uint32(111), "vacant slots are used again")
	for _, n := range model {
		d.remove(a, n)
	}
}

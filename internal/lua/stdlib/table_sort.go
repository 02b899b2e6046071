package stdlib

import "gyre/internal/lua"

// sorter is a median-of-three quicksort. Scripts see which comparisons it makes, in the order of equal
// elements and in how an inconsistent order fails, so it makes those of Lua 5.1.
type sorter struct {
	s     *lua.State
	t     *lua.Table
	order lua.Value
}

func tableSort(s *lua.State) int {
	t := s.CheckTable(1)
	if !s.Arg(2).IsNil() {
		s.CheckFunction(2)
	}
	sorter{s, t, s.Arg(2)}.sort(1, t.Len())
	return 0
}

func (q sorter) less(a, b lua.Value) bool {
	if q.order.IsNil() {
		q.s.Tick()
		return q.s.Less(a, b)
	}
	return q.s.Call1(q.order, a, b).Truthy()
}

func (q sorter) swap(i, j int) {
	a, b := q.t.GetInt(i), q.t.GetInt(j)
	q.s.RawSetInt(q.t, i, b)
	q.s.RawSetInt(q.t, j, a)
}

// arrange swaps two elements if they are out of order, and reports whether they were.
func (q sorter) arrange(i, j int) bool {
	inverted := q.less(q.t.GetInt(j), q.t.GetInt(i))
	if inverted {
		q.swap(i, j)
	}
	return inverted
}

// sort recurses only into the smaller part, which bounds its depth.
func (q sorter) sort(low, high int) {
	for low < high {
		middle := (low + high) / 2
		q.arrange(low, high)
		if middle > low && !q.arrange(low, middle) {
			q.arrange(middle, high)
		}
		if high-low < 3 {
			return
		}
		if p := q.partition(low, middle, high); p-low < high-p {
			q.sort(low, p-1)
			low = p + 1
		} else {
			q.sort(p+1, high)
			high = p - 1
		}
	}
}

// partition splits the range around the element at middle, and returns where that ends up.
// The elements at both ends stop the scans, unless the order is inconsistent.
func (q sorter) partition(low, middle, high int) int {
	pivot := q.t.GetInt(middle)
	q.swap(middle, high-1)
	for up, down := low+1, high-2; ; up, down = up+1, down-1 {
		for ; q.less(q.t.GetInt(up), pivot); up++ {
			q.require(up <= high)
		}
		for ; q.less(pivot, q.t.GetInt(down)); down-- {
			q.require(down >= low)
		}
		if down < up {
			q.swap(high-1, up)
			return up
		}
		q.swap(up, down)
	}
}

func (q sorter) require(inRange bool) {
	if !inRange {
		q.s.Errorf("invalid order function for sorting")
	}
}

package lua

import "unsafe"

// Table is a Lua table. Its methods read it raw; writes go through a State, which pays for the memory.
//
// The keys 1 to len(array) live in the array, nil or not, and all others in the nodes. Scripts can observe
// how keys are split and placed, through # on a table with holes and through the order of pairs, so sizes
// and hash codes are chosen to give the results of Lua 5.1.
type Table struct {
	array    []Value
	nodes    []node // none, or a power of two
	meta     *Table
	free     int32 // no node from here up is unused
	readOnly bool
}

// NewTable returns a table with room for the keys 1 to arraySize and for hashSize others.
func (s *State) NewTable(arraySize, hashSize int) *Table {
	hashSize = nodeCount(hashSize)
	s.Charge(tableSize + arraySize*valueSize + hashSize*nodeSize)
	t := newTableWithArray(arraySize)
	if hashSize > 0 {
		t.nodes, t.free = make([]node, hashSize), int32(hashSize)
	}
	return t
}

// newTableWithArray allocates a short array together with its table.
func newTableWithArray(n int) *Table {
	switch n {
	case 1, 2:
		both := new(tableWith[[2]Value])
		both.array = both.slots[:n]
		return &both.Table
	case 3, 4:
		both := new(tableWith[[4]Value])
		both.array = both.slots[:n]
		return &both.Table
	}
	return &Table{array: make([]Value, n)}
}

type tableWith[Slots any] struct {
	Table
	slots Slots
}

// Value returns t as a Value.
func (t *Table) Value() Value { return Value{unsafe.Pointer(t), wordTable} }

// Metatable returns t's metatable, or nil.
func (t *Table) Metatable() *Table { return t.meta }

// ReadOnly reports whether writes to t are refused.
func (t *Table) ReadOnly() bool { return t.readOnly }

// SetReadOnly makes every write to t, raw or not, and every change of its metatable an error, or ends that.
func (t *Table) SetReadOnly(on bool) { t.readOnly = on }

// Get returns t[key].
func (t *Table) Get(key Value) Value { return load(t.slot(key)) }

// GetString returns t[key].
func (t *Table) GetString(key string) Value { return load(t.stringSlot(key, hashString(key))) }

// GetInt returns t[i].
func (t *Table) GetInt(i int) Value {
	if uint(i-1) < uint(len(t.array)) {
		return t.array[i-1]
	}
	return t.Get(Int(i))
}

func load(slot *Value) Value {
	if slot == nil {
		return Value{}
	}
	return *slot
}

// slot returns where key's value is kept, or nil if the key has no place.
func (t *Table) slot(key Value) *Value {
	if i, ok := t.arrayIndex(key); ok {
		return &t.array[i]
	}
	if i := t.find(key); i >= 0 {
		return &t.nodes[i].value
	}
	return nil
}

func (t *Table) arrayIndex(key Value) (int, bool) {
	f := key.Num()
	i := int(f)
	return i - 1, float64(i) == f && uint(i-1) < uint(len(t.array))
}

// Len returns a border, as # does.
func (t *Table) Len() int {
	present, absent := 0, len(t.array)
	if absent == 0 || !t.array[absent-1].IsNil() {
		if len(t.nodes) == 0 {
			return absent
		}
		for present, absent = absent, absent+1; !t.GetInt(absent).IsNil(); {
			present, absent = absent, absent*2
			if absent > 1<<31-3 {
				return t.firstBorder()
			}
		}
	}
	for absent-present > 1 {
		if mid := (present + absent) / 2; t.GetInt(mid).IsNil() {
			absent = mid
		} else {
			present = mid
		}
	}
	return present
}

func (t *Table) firstBorder() int {
	n := 0
	for !t.GetInt(n + 1).IsNil() {
		n++
	}
	return n
}

// Next returns the entry after key, or the first if key is nil. After the last entry, k is nil.
// It counts its steps, and raises an error for a key that t does not have.
func (s *State) Next(t *Table, key Value) (k, v Value) {
	s.Scan(key)
	pos, ok := t.after(key)
	if !ok {
		s.runtimeError("invalid key to 'next'")
	}
	k, v, end := t.entryFrom(pos)
	s.steps -= (end - pos) * valueSize / bytesPerStep
	return k, v
}

// after returns the position that follows key's.
func (t *Table) after(key Value) (int, bool) {
	if i, ok := t.arrayIndex(key); ok {
		return i + 1, true
	}
	if key.IsNil() {
		return 0, true
	}
	i := t.find(key)
	return len(t.array) + i + 1, i >= 0
}

// Slots returns how many places All looks at. A table that has been emptied keeps them.
func (t *Table) Slots() int { return len(t.array) + len(t.nodes) }

// ScanTable counts towards the hook the steps of going through all of t.
func (s *State) ScanTable(t *Table) { s.steps -= t.Slots() * valueSize / bytesPerStep }

// All yields the entries in the order of Next: for k, v := range t.All.
func (t *Table) All(yield func(k, v Value) bool) {
	for k, v, pos := t.entryFrom(0); !k.IsNil() && yield(k, v); {
		k, v, pos = t.entryFrom(pos)
	}
}

// entryFrom returns the first entry at or after a position, counted through the array and then the nodes.
func (t *Table) entryFrom(pos int) (k, v Value, next int) {
	for ; pos < len(t.array); pos++ {
		if v := t.array[pos]; !v.IsNil() {
			return Int(pos + 1), v, pos + 1
		}
	}
	for ; pos-len(t.array) < len(t.nodes); pos++ {
		if n := &t.nodes[pos-len(t.array)]; !n.value.IsNil() {
			return n.key, n.value, pos + 1
		}
	}
	return Nil, Nil, pos
}

// RawSet does t[key] = v without metamethods.
func (s *State) RawSet(t *Table, key, v Value) { *s.place(t, key) = v }

// RawSetString does t[key] = v without metamethods.
func (s *State) RawSetString(t *Table, key string, v Value) { *s.place(t, String(key)) = v }

// RawSetInt does t[i] = v without metamethods.
func (s *State) RawSetInt(t *Table, i int, v Value) {
	if uint(i-1) < uint(len(t.array)) && !t.readOnly {
		t.array[i-1] = v
		return
	}
	*s.place(t, Int(i)) = v
}

// SetMetatable gives t a metatable, or none.
func (s *State) SetMetatable(t, meta *Table) {
	s.checkWritable(t)
	t.meta = meta
}

func (s *State) checkWritable(t *Table) {
	if t.readOnly {
		s.runtimeError("Attempt to modify a readonly table")
	}
}

// place returns the slot to write for key, making one if need be.
func (s *State) place(t *Table, key Value) *Value {
	s.checkWritable(t)
	for {
		if slot := t.slot(key); slot != nil {
			return slot
		}
		if key.IsNil() {
			s.runtimeError("table index is nil")
		} else if !RawEqual(key, key) {
			s.runtimeError("table index is NaN")
		}
		if slot := t.insert(key, hashValue(key)); slot != nil {
			return slot
		}
		s.rebalance(t, key)
	}
}

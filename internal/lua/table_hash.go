package lua

import (
	"hash/crc32"
	"math/bits"
	"unsafe"
)

// node is an entry of a table's hash part. Keys with the same home are chained through the nodes themselves.
// A removed entry keeps its key, so that a traversal can go on from it.
type node struct {
	key, value Value
	hash       uint32
	next       int32 // index plus one; 0 ends the chain
}

const (
	// Strings are hashed at each use, so longer ones than this get a faster function than Lua's.
	longKey = 128
	// maxArrayBits bounds the array part at 2^26 values.
	maxArrayBits = 26
)

func hashString(str string) uint32 {
	if len(str) > longKey {
		return crc32.ChecksumIEEE(unsafe.Slice(unsafe.StringData(str), len(str)))
	}
	h := uint32(len(str))
	for i := len(str) - 1; i >= 0; i-- {
		h ^= h<<5 + h>>2 + uint32(str[i])
	}
	return h
}

func hashValue(key Value) uint32 {
	switch key.Type() {
	case TypeString:
		return hashString(key.str())
	case TypeNumber:
		if key.Num() == 0 {
			return 0
		}
		return uint32(^key.word) + uint32(^key.word>>32)
	case TypeBoolean:
		return uint32(key.word - wordFalse)
	}
	return uint32(uintptr(key.ptr)) + uint32(key.word)
}

// home returns the node at which the chain for key starts.
func (t *Table) home(key Value, hash uint32) int {
	mask := uint32(len(t.nodes) - 1)
	if key.IsString() || key.word <= wordTrue {
		return int(hash & mask)
	}
	return int(hash % (mask | 1)) // the low bits of floats and addresses are mostly zero
}

// find returns the index of key's node, or -1.
func (t *Table) find(key Value) int {
	if len(t.nodes) == 0 || key.IsNil() {
		return -1
	}
	hash := hashValue(key)
	i := t.home(key, hash)
	for i >= 0 && (t.nodes[i].hash != hash || !RawEqual(t.nodes[i].key, key)) {
		i = int(t.nodes[i].next) - 1
	}
	return i
}

// stringSlot is slot for a string whose hash is known.
func (t *Table) stringSlot(key string, hash uint32) *Value {
	nodes := t.nodes
	for i := int(hash) & (len(nodes) - 1); uint(i) < uint(len(nodes)); {
		n := &nodes[i]
		if n.hash == hash && n.key.word == wordString|uint64(len(key)) && n.key.str() == key {
			return &n.value
		}
		i = int(n.next) - 1
	}
	return nil
}

// insert gives a new key a node and returns its slot, or nil if the nodes are used up.
func (t *Table) insert(key Value, hash uint32) *Value {
	if len(t.nodes) == 0 {
		return nil
	}
	at := t.home(key, hash)
	n := &t.nodes[at]
	if !n.value.IsNil() {
		for t.free > 0 && !t.nodes[t.free-1].key.IsNil() {
			t.free--
		}
		if t.free == 0 {
			return nil
		}
		spare := &t.nodes[t.free-1]
		if from := t.home(n.key, n.hash); from == at {
			spare.next, n.next = n.next, t.free
			n = spare
		} else { // the occupant belongs to another chain, and makes way
			for int(t.nodes[from].next)-1 != at {
				from = int(t.nodes[from].next) - 1
			}
			t.nodes[from].next = t.free
			*spare, *n = *n, node{}
		}
	}
	n.key, n.hash = key, hash
	return &n.value
}

func nodeCount(keys int) int {
	if keys == 0 {
		return 0
	}
	return 1 << bits.Len(uint(keys-1))
}

// rebalance resizes t for its entries and one new key. The array gets the largest power of two that is
// more than half filled.
func (s *State) rebalance(t *Table, newKey Value) {
	var byBits [maxArrayBits + 1]int // byBits[b] counts the keys in (2^(b-1), 2^b]
	total := 0
	count := func(key Value) {
		total++
		if f := key.Num(); f >= 1 && f <= 1<<maxArrayBits && f == float64(int(f)) {
			byBits[bits.Len(uint(f)-1)]++
		}
	}
	count(newKey)
	s.ScanTable(t)
	for key := range t.All {
		count(key)
	}
	arraySize, inArray, sum := 0, 0, 0
	for b := 0; b <= maxArrayBits && 1<<b/2 < total; b++ {
		if sum += byBits[b]; sum > 1<<b/2 {
			arraySize, inArray = 1<<b, sum
		}
	}
	s.resize(t, arraySize, nodeCount(total-inArray))
}

// resize moves t's entries to parts of the given sizes, which must suffice.
func (s *State) resize(t *Table, arraySize, nodes int) {
	s.Charge(max(arraySize-len(t.array), 0)*valueSize + nodes*nodeSize)
	oldArray, oldNodes := t.array, t.nodes
	if arraySize != len(oldArray) {
		t.array = make([]Value, arraySize)
		copy(t.array, oldArray)
	}
	t.nodes, t.free = make([]node, nodes), int32(nodes)
	for i := arraySize; i < len(oldArray); i++ {
		if key := Int(i + 1); !oldArray[i].IsNil() {
			*t.insert(key, hashValue(key)) = oldArray[i]
		}
	}
	for i := len(oldNodes) - 1; i >= 0; i-- {
		n := &oldNodes[i]
		if n.value.IsNil() {
			continue
		}
		if at, ok := t.arrayIndex(n.key); ok {
			t.array[at] = n.value
		} else {
			*t.insert(n.key, n.hash) = n.value
		}
	}
	if arraySize != len(oldArray) {
		clear(oldArray) // it may share its allocation with t
	}
}

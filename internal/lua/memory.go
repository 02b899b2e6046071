package lua

import (
	"strings"
	"unsafe"
)

const (
	valueSize     = int(unsafe.Sizeof(Value{}))
	nodeSize      = int(unsafe.Sizeof(node{}))
	tableSize     = int(unsafe.Sizeof(Table{}))
	frameSize     = int(unsafe.Sizeof(frame{}))
	functionSize  = int(unsafe.Sizeof(Function{}))
	upvalueSize   = int(unsafe.Sizeof(upvalue{}) + unsafe.Sizeof(&upvalue{}))
	coroutineSize = int(unsafe.Sizeof(Coroutine{}))

	bytesPerStep = 256
)

// meter bounds from above what scripts hold: what the last census found, and all that was charged since.
type meter struct{ held, charged int }

// Charge accounts for bytes that are about to be allocated. When the charges pass MemoryLimit it measures
// what is reachable from the stacks and the globals, and raises "not enough memory" if that leaves no room.
// A native therefore keeps a large structure on the stack while building it.
//
// Measurements are an eighth of the limit apart at least, so a script may pass the limit by that much.
func (s *State) Charge(bytes int) {
	s.steps -= bytes / bytesPerStep
	if m := &s.memory; bytes > s.MemoryLimit-m.held-m.charged && s.nesting > 0 {
		s.makeRoom(bytes)
	}
	s.memory.charged += bytes
}

func (s *State) makeRoom(bytes int) {
	if m := s.memory; m.held <= s.MemoryLimit && bytes < s.MemoryLimit/8-m.charged {
		return
	}
	if bytes > s.MemoryLimit || bytes > s.MemoryLimit-s.Collect() {
		s.memory.charged = s.MemoryLimit // the next charge measures again
		panic(&Error{Value: String("not enough memory"), Kind: OutOfMemory})
	}
}

// ChargeString is Charge for a new string, which must not be longer than MaxStringLen.
func (s *State) ChargeString(length int) {
	if length < 0 || length > MaxStringLen {
		s.runtimeError("string length overflow")
	}
	s.Charge(length)
}

// Memory returns the bytes that scripts hold, with the garbage made since the last Collect.
func (s *State) Memory() int { return s.memory.held + s.memory.charged }

// Collect measures the bytes that scripts hold.
func (s *State) Collect() int {
	c := census{seen: map[unsafe.Pointer]struct{}{}, copies: map[[2]uintptr]Value{}, limit: s.MemoryLimit}
	c.thread(&s.thread)
	c.object(unsafe.Pointer(s.stringMeta), wordTable)
	c.object(unsafe.Pointer(s.running), wordThread)
	for len(c.pending) > 0 {
		v := c.pending[len(c.pending)-1]
		c.pending = c.pending[:len(c.pending)-1]
		c.contents(v)
	}
	s.memory = meter{held: c.bytes}
	s.steps -= c.bytes / bytesPerStep
	return c.bytes
}

// census adds up what is reachable.
type census struct {
	bytes, limit int
	seen         map[unsafe.Pointer]struct{}
	copies       map[[2]uintptr]Value // of strings, by the original's address and length
	pending      []Value
}

func (c *census) firstSight(p unsafe.Pointer) bool {
	before := len(c.seen)
	c.seen[p] = struct{}{}
	return p != nil && len(c.seen) > before
}

func (c *census) object(p unsafe.Pointer, word uint64) {
	if c.firstSight(p) {
		c.pending = append(c.pending, Value{p, word})
	}
}

func (c *census) value(v *Value) {
	if v.IsString() {
		c.string(v)
	} else if v.ptr != nil {
		c.object(v.ptr, v.word)
	}
}

// string counts a string and replaces it with a copy, since it may be a small part of a large one that
// would otherwise stay alive uncounted.
func (c *census) string(v *Value) {
	str := v.str()
	id := [2]uintptr{uintptr(v.ptr), uintptr(len(str))}
	if known, ok := c.copies[id]; ok {
		*v = known
		return
	}
	if c.bytes += len(str); c.bytes <= c.limit {
		*v = String(strings.Clone(str))
	}
	if len(str) > valueSize { // remembering a shorter one costs more than copying it again
		c.copies[id] = *v
	}
}

func (c *census) contents(v Value) {
	switch v.word {
	case wordTable:
		c.table(v.Table())
	case wordFunction:
		c.function(v.Function())
	default:
		co := v.Coroutine()
		c.bytes += coroutineSize
		c.thread(&co.saved)
		c.object(unsafe.Pointer(co.resumer), wordThread)
	}
}

func (c *census) table(t *Table) {
	c.bytes += tableSize + cap(t.array)*valueSize + len(t.nodes)*nodeSize
	c.object(unsafe.Pointer(t.meta), wordTable)
	for i := range t.array {
		c.value(&t.array[i])
	}
	for i := range t.nodes {
		c.value(&t.nodes[i].key)
		c.value(&t.nodes[i].value)
	}
}

func (c *census) function(f *Function) {
	c.bytes += functionSize
	c.object(unsafe.Pointer(f.env), wordTable)
	if c.firstSight(unsafe.Pointer(f.proto)) {
		c.bytes += f.proto.size
	}
	for _, u := range f.upvalues {
		if !c.firstSight(unsafe.Pointer(u)) {
			continue
		}
		c.bytes += upvalueSize
		if u.owner != nil {
			c.object(unsafe.Pointer(u.owner), wordThread)
		} else if u.at == &u.closed || f.native != nil { // any other is counted with the main stack
			c.value(u.at)
		}
	}
}

// thread counts a stack, and clears the part that is no longer in use.
func (c *census) thread(th *thread) {
	c.bytes += len(th.stack)*valueSize + cap(th.frames)*frameSize
	c.object(unsafe.Pointer(th.globals), wordTable)
	for i := range th.frames {
		c.object(unsafe.Pointer(th.frames[i].fn), wordFunction)
	}
	for i := range th.stack[:th.top] {
		c.value(&th.stack[i])
	}
	clear(th.stack[th.top:max(th.top, th.dirty)])
}

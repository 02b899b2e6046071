package lua

// State is an interpreter: a stack, globals and limits.
type State struct {
	thread // the running one

	// Hook, if set, is called every hookInterval steps. It may raise an error; see Abort.
	Hook func(s *State)
	// MemoryLimit is the number of bytes that scripts may hold: see Charge.
	MemoryLimit int

	running    *Coroutine // nil for the main thread
	stringMeta *Table
	nesting    int // calls from Go that are under way
	handlers   int // message handlers that are running
	steps      int // left until the hook
	memory     meter
	scratch    []byte
}

// thread is the part of a State that each coroutine has for itself.
type thread struct {
	stack   []Value
	base    int // first argument of the running native
	top     int // first free slot, while Go code runs and after an instruction that leaves Multi values
	dirty   int // no slot from here up has been written
	frames  []frame
	open    []*upvalue // ordered by index
	globals *Table
}

// frame is an active call.
type frame struct {
	fn        *Function
	slot      int // where the function was, and its results go; extra arguments lie between here and base
	base      int // first register or argument
	pc        int // next instruction
	results   int // how many the caller wants
	tailCalls int // frames that this one has replaced
}

// NewState returns a State with empty globals.
func NewState() *State {
	s := &State{MemoryLimit: defaultMemoryLimit, steps: hookInterval}
	s.globals = s.NewTable(0, 0)
	return s
}

// Globals returns the running thread's table of globals.
func (s *State) Globals() *Table { return s.globals }

// SetGlobals replaces the running thread's table of globals. Existing closures keep theirs.
func (s *State) SetGlobals(t *Table) { s.globals = t }

// SetStringMetatable sets the metatable that all strings share.
func (s *State) SetStringMetatable(t *Table) { s.stringMeta = t }

// Tick counts a step towards the next call of Hook. Natives call it in loops that may run long.
func (s *State) Tick() {
	if s.steps--; s.steps < 0 {
		s.callHook()
	}
}

// callHook stays out of line so that Tick is small enough to be inlined.
//
//go:noinline
func (s *State) callHook() {
	s.steps = hookInterval
	if s.Hook != nil && s.nesting > 0 {
		s.Hook(s)
	}
}

// Top returns the number of values on the running native's stack: its arguments and what it has pushed.
func (s *State) Top() int { return s.top - s.base }

// SetTop drops values, or pushes nils, until Top is n.
func (s *State) SetTop(n int) {
	for s.Top() < n {
		s.Push(Nil)
	}
	s.top = s.base + n
}

// Push puts v on the stack, which grows as needed.
func (s *State) Push(v Value) {
	s.reserve(s.top + 1)
	s.stack[s.top] = v
	s.top++
}

// Pop takes the last value off the stack.
func (s *State) Pop() Value {
	s.top--
	return s.stack[s.top]
}

// Return pushes values and returns their number: return s.Return(a, b).
func (s *State) Return(values ...Value) int {
	s.reserve(s.top + len(values))
	for _, v := range values {
		s.stack[s.top] = v
		s.top++
	}
	return len(values)
}

// Room reports whether n more values keep the running native within maxNativeStack, like lua_checkstack.
func (s *State) Room(n int) bool { return n <= maxNativeStack-s.Top() }

// PushNumber pushes a number.
func (s *State) PushNumber(f float64) { s.Push(Number(f)) }

// PushInt pushes a number.
func (s *State) PushInt(n int) { s.Push(Int(n)) }

// PushString pushes str without charging for it: a constant, a substring, or bytes already paid for.
func (s *State) PushString(str string) { s.Push(String(str)) }

// NewString charges for a copy of b and returns it as a string.
func (s *State) NewString(b []byte) Value {
	s.ChargeString(len(b))
	return String(string(b))
}

// window is a function's view of the stack. Indexing it with a byte needs no bounds check.
type window = [256]Value

// reserve makes the slots below end usable, and leaves a window's worth beyond them.
func (s *State) reserve(end int) {
	if end > s.dirty {
		s.extend(end)
	}
}

func (s *State) extend(end int) {
	if end > maxStackSize+s.headroom(maxStackSize) {
		s.runtimeError("stack overflow")
	}
	if need := end + len(window{}); need > len(s.stack) {
		size := max(need+16, 2*len(s.stack))
		s.Charge((size - len(s.stack)) * valueSize)
		stack := make([]Value, size)
		copy(stack, s.stack)
		s.stack = stack
		for _, u := range s.open {
			u.at = &stack[u.index]
		}
	}
	s.dirty = end
}

// headroom is how far past a limit a message handler may go, since it runs on top of the failed calls.
func (s *State) headroom(limit int) int {
	if s.handlers > 0 {
		return limit / 8
	}
	return 0
}

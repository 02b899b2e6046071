package lua

import "unsafe"

// Native is a function written in Go. It reads its arguments with Arg and the Check and Opt methods, pushes
// its results, and returns their number.
type Native func(s *State) (results int)

// Function is a Lua closure or a Native.
type Function struct {
	proto    *Proto
	native   Native
	env      *Table
	upvalues []*upvalue
}

// upvalue is a variable that closures share. It points into a stack until the variable's scope ends,
// and then at its own copy.
type upvalue struct {
	at     *Value
	closed Value
	index  int        // in the stack, while open
	owner  *Coroutine // of that stack
}

// NewNative returns fn as a function. Any values that fn holds on to are listed in holds, so that they
// count as the script's memory.
func NewNative(fn Native, holds ...Value) *Function {
	f := &Function{native: fn}
	for _, v := range holds {
		f.upvalues = append(f.upvalues, &upvalue{at: &v})
	}
	return f
}

// NewClosure returns a function that runs a chunk with env as its globals. It can be called many times.
func NewClosure(chunk *Proto, env *Table) *Function { return &Function{proto: chunk, env: env} }

// Value returns f as a Value.
func (f *Function) Value() Value { return Value{unsafe.Pointer(f), wordFunction} }

// IsNative reports whether f is written in Go.
func (f *Function) IsNative() bool { return f.native != nil }

// Env returns the table of f's globals; a native has none.
func (f *Function) Env() *Table { return f.env }

// SetEnv replaces the table of f's globals.
func (f *Function) SetEnv(env *Table) { f.env = env }

// Register does t[name] = fn.
func (s *State) Register(t *Table, name string, fn Native) {
	s.RawSetString(t, name, NewNative(fn).Value())
}

// capture returns the upvalue for a slot of the stack.
func (s *State) capture(index int) *upvalue {
	i := len(s.open)
	for ; i > 0 && s.open[i-1].index >= index; i-- {
		if s.open[i-1].index == index {
			return s.open[i-1]
		}
	}
	u := &upvalue{at: &s.stack[index], index: index, owner: s.running}
	s.open = append(s.open, nil)
	copy(s.open[i+1:], s.open[i:])
	s.open[i] = u
	return u
}

// closeUpvalues detaches the variables from a slot upwards from the stack.
func (th *thread) closeUpvalues(from int) {
	for n := len(th.open) - 1; n >= 0 && th.open[n].index >= from; n-- {
		u := th.open[n]
		u.closed, u.at, u.owner = *u.at, &u.closed, nil
		th.open[n] = nil
		th.open = th.open[:n]
	}
}

package lua

// Multi is the number of results that asks for all of them.
const Multi = -1

// Call calls the function that was pushed before the last args values, and replaces it and them with the
// given number of results.
func (s *State) Call(args, results int) {
	if s.nesting >= maxNativeDepth+s.headroom(maxNativeDepth) {
		s.runtimeError("C stack overflow")
	}
	s.nesting++
	base := s.base
	if s.enter(s.top-args-1, results, -1) {
		s.execute(len(s.frames))
	}
	s.base = base
	s.nesting--
}

// Call1 calls fn and returns its first result.
func (s *State) Call1(fn Value, args ...Value) Value {
	s.Push(fn)
	s.Call(s.Return(args...), 1)
	return s.Pop()
}

// PCall is Call, but returns an error instead of raising it; the function and its arguments are then gone
// and nothing is pushed. Unless nil, handler is called with an Ordinary error's value while the failed calls
// can still be seen (level 1 raised it), and its result replaces the value.
//
// A panic that is not a Lua error passes through, leaving the State usable.
func (s *State) PCall(args, results int, handler Value) *Error {
	m := s.mark(s.top - args - 1)
	err := s.try(m, func() { s.Call(args, results) })
	if err != nil {
		if !handler.IsNil() {
			err = s.handle(m, err, handler)
		}
		s.unwind(m)
	}
	if s.nesting == 0 {
		s.settle()
	} else if err != nil && err.Kind == Aborted {
		panic(err)
	}
	return err
}

// mark is a point to which a thread can return after an error.
type mark struct{ top, base, frames, nesting, handlers int }

func (s *State) mark(top int) mark { return mark{top, s.base, len(s.frames), s.nesting, s.handlers} }

func (s *State) unwind(m mark) {
	s.closeUpvalues(m.top)
	clear(s.frames[m.frames:])
	s.top, s.base, s.frames, s.nesting, s.handlers = m.top, m.base, s.frames[:m.frames], m.nesting, m.handlers
}

// try runs fn and returns the Lua error that it raises, with the failed calls still in place.
// Any other panic goes on, after unwinding to m.
func (s *State) try(m mark, fn func()) (err *Error) {
	defer func() {
		if r := recover(); r != nil {
			var ok bool
			if err, ok = r.(*Error); !ok {
				s.unwind(m)
				panic(r)
			}
		}
	}()
	fn()
	return nil
}

// handle passes err through a message handler, and likewise the errors of the handler itself.
func (s *State) handle(m mark, err *Error, handler Value) *Error {
	s.handlers++
	for tries := 0; err.Kind == Ordinary; tries++ {
		if tries == maxNativeDepth || handler.Function() == nil {
			return &Error{Value: String("error in error handling")}
		}
		if n := len(s.frames); n > 0 && s.frames[n-1].fn.proto != nil {
			s.top = max(s.top, s.frames[n-1].end())
		}
		s.nesting = max(s.nesting, m.nesting+1)
		var v Value
		again := s.try(m, func() { v = s.Call1(handler, err.Value) })
		if again == nil {
			return &Error{Value: v}
		}
		err = again
	}
	return err
}

// end returns the slot after a Lua function's registers.
func (f *frame) end() int { return f.base + f.fn.proto.registers }

// enter begins a call of the value in a slot, whose arguments reach to the top. It runs a native to its end.
// For a Lua function it pushes a frame and reports true. The register names the callee in an error.
func (s *State) enter(slot, results int, register int32) bool {
	fn := s.stack[slot].Function()
	if fn == nil {
		fn = s.insertCallHandler(slot, register)
	}
	s.Tick()
	if len(s.frames) >= min(cap(s.frames), maxCallDepth) {
		s.allowFrame()
	}
	if p := fn.proto; p != nil {
		base := slot + 1
		if p.vararg || s.top < base+p.params || s.dirty < base+p.registers {
			base = s.layOut(p, slot)
		}
		s.pushFrame(fn, slot, base, results)
		return true
	}
	s.pushFrame(fn, slot, slot+1, results)
	s.base = slot + 1
	if n := fn.native(s); n != yielded {
		s.leave(s.top-n, n)
	}
	return false
}

// yielded is what a native returns to suspend its coroutine. Its frame stays until the next Resume.
const yielded = -1

func (s *State) pushFrame(fn *Function, slot, base, results int) {
	n := len(s.frames)
	s.frames = s.frames[:n+1]
	f := &s.frames[n]
	f.fn, f.slot, f.base, f.pc, f.results, f.tailCalls = fn, slot, base, 0, results, 0
}

// allowFrame makes room for one more call.
func (s *State) allowFrame() {
	n := len(s.frames)
	if n >= maxCallDepth+s.headroom(maxCallDepth) {
		s.runtimeError("stack overflow")
	}
	if n == cap(s.frames) {
		s.Charge((n + 4) * frameSize)
		s.frames = append(make([]frame, 0, 2*n+4), s.frames...)
	}
}

// insertCallHandler makes the value in a slot the first argument of its __call.
func (s *State) insertCallHandler(slot int, register int32) *Function {
	handler := s.event(s.stack[slot], eventCall)
	if handler.Function() == nil {
		s.operandError("call", s.stack[slot], register)
	}
	s.Push(Nil)
	copy(s.stack[slot+1:s.top], s.stack[slot:])
	s.stack[slot] = handler
	return handler.Function()
}

// layOut turns the arguments above a slot into the registers of p, and returns where those start.
func (s *State) layOut(p *Proto, slot int) int {
	first := slot + 1
	fixed := first + p.params
	s.reserve(max(first+p.registers, s.top))
	for ; s.top < fixed; s.top++ {
		s.stack[s.top] = Value{}
	}
	if !p.vararg {
		return first
	}
	base := s.top
	s.reserve(base + p.registers)
	copy(s.stack[base:], s.stack[first:fixed])
	s.stack[base+p.params] = Nil
	if p.argTable {
		s.top = base + p.params
		arg := s.NewTable(base-fixed, 1)
		copy(arg.array, s.stack[fixed:base])
		s.RawSetString(arg, "n", Int(base-fixed))
		s.stack[base+p.params] = arg.Value()
	}
	return base
}

// leave ends the running call with the n values from a slot as its results, and puts the top after them.
func (s *State) leave(from, n int) {
	last := len(s.frames) - 1
	f := &s.frames[last]
	to, want := f.slot, f.results
	f.fn = nil
	s.frames = s.frames[:last]
	if want == Multi {
		want = n
	}
	if want == 1 && n > 0 {
		s.stack[to] = s.stack[from]
	} else if want > 0 {
		s.reserve(to + want)
		results := s.stack[to : to+want]
		clear(results[copy(results, s.stack[from:from+n]):])
	}
	s.top = to + want
}

// idleStack is the most slots that a State keeps between calls.
const idleStack = 4096

// settle lets go of what the outermost call has left above the top.
func (s *State) settle() {
	clear(s.stack[s.top:s.dirty])
	s.dirty = s.top
	if len(s.stack) > idleStack && s.top+len(window{}) <= idleStack {
		s.stack = append(make([]Value, 0, idleStack), s.stack[:idleStack]...)
		s.frames = nil
	}
}

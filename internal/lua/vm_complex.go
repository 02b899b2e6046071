package lua

// runComplex runs an instruction in full generality. Anything that it calls may move the stack and the
// frames, so it goes back to them by index.
func (s *State) runComplex(f *frame, in *instruction) {
	fn, base, current := f.fn, f.base, len(s.frames)-1
	r, k := (*window)(s.stack[base:]), fn.proto.constants
	a := base + int(in.a)
	switch in.op {
	case opGetGlobal:
		s.store(a, s.index(fn.env.Value(), k[in.c], -1))
	case opSetGlobal:
		s.setIndex(fn.env.Value(), k[in.c], r[in.a], -1)
	case opGetField:
		s.store(a, s.index(r[in.b], k[in.c], in.b))
	case opSetField:
		s.setIndex(r[in.a], k[in.c], fetch(r, k, in.b), int32(in.a))
	case opMethod:
		r[in.a+1] = r[in.b]
		s.store(a, s.index(r[in.b], k[in.c], in.b))
	case opGetIndex:
		s.store(a, s.index(r[in.b], fetch(r, k, in.c), in.b))
	case opSetIndex:
		s.setIndex(r[in.a], fetch(r, k, in.c), fetch(r, k, in.b), int32(in.a))
	case opNewTable:
		r[in.a] = s.NewTable(int(in.b), int(in.c)).Value()
	case opAdd, opSub, opMul, opDiv, opMod, opPow, opNegate:
		s.store(a, s.arithmetic(in, fetch(r, k, in.b), fetch(r, k, in.c)))
	case opLength:
		v, ok := s.combineBy(eventLength, r[in.b], Nil)
		if !ok {
			s.operandError("get length of", r[in.b], in.b)
		}
		s.store(a, v)
	case opConcat:
		s.store(a, s.concat(base, in.b, in.c))
	case opEqual, opLess, opLessEqual:
		outcome := s.compare(in.op, fetch(r, k, in.b), fetch(r, k, in.c))
		s.frames[current].pc = in.next(s.frames[current].pc, outcome)
	case opLoop, opForLoop: // out of steps
		s.callHook()
		s.steps = hookInterval
		s.frames[current].pc--
	case opForPrepare:
		s.convertForValues(r[in.a:][:3])
		f.pc--
	case opIterate:
		r[in.a+3], r[in.a+4], r[in.a+5] = r[in.a], r[in.a+1], r[in.a+2]
		s.top = a + 6
		s.Call(2, int(in.c))
		if control := s.stack[a+3]; !control.IsNil() {
			s.stack[a+2] = control
			s.frames[current].pc = int(in.d)
		}
	case opClosure:
		r[in.a] = s.newClosure(f, fn.proto.children[in.b]).Value()
	case opClose:
		s.closeUpvalues(a)
	case opVararg:
		s.spreadVarargs(f, a, int(in.c))
	}
}

// store writes a slot of the stack as it is once v has been computed.
func (s *State) store(slot int, v Value) { s.stack[slot] = v }

func (s *State) compare(op opcode, a, b Value) bool {
	switch op {
	case opEqual:
		return s.equal(a, b)
	case opLess:
		return s.Less(a, b)
	}
	return s.lessEqual(a, b)
}

func (s *State) convertForValues(values []Value) {
	for i, what := range [...]string{"initial value", "limit", "step"} {
		f, ok := s.toNumber(values[i])
		if !ok {
			s.runtimeError("'for' %s must be a number", what)
		}
		values[i] = Number(f)
	}
}

func (s *State) setList(t *Table, before int, items []Value) {
	if size := before + len(items); size > len(t.array) {
		s.resize(t, size, len(t.nodes))
	}
	copy(t.array[before:], items)
}

func (s *State) newClosure(maker *frame, p *Proto) *Function {
	s.Charge(functionSize + len(p.captures)*upvalueSize)
	fn := &Function{proto: p, env: maker.fn.env, upvalues: make([]*upvalue, len(p.captures))}
	for i, from := range p.captures {
		if from.local {
			fn.upvalues[i] = s.capture(maker.base + from.index)
		} else {
			fn.upvalues[i] = maker.fn.upvalues[from.index]
		}
	}
	return fn
}

func (s *State) spreadVarargs(f *frame, to, want int) {
	first := f.slot + 1 + f.fn.proto.params
	if want == Multi {
		want = f.base - first
		s.reserve(to + want)
		s.top = to + want
		s.steps -= want * valueSize / bytesPerStep
	}
	dest := s.stack[to : to+want]
	clear(dest[copy(dest, s.stack[first:f.base]):])
}

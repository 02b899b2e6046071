package lua

// fetch returns an operand of an instruction.
func fetch(r *window, k []Value, operand int32) Value {
	if operand >= 0 {
		return r[uint8(operand)]
	}
	return k[^operand]
}

// execute runs Lua functions until fewer than depth frames are left, or the coroutine yields.
func (s *State) execute(depth int) {
	for len(s.frames) >= depth {
		// Whatever ran last may have left Multi values. They stay below the top, as the registers do.
		multiEnd := s.top
		f := &s.frames[len(s.frames)-1]
		s.top = max(s.top, f.end())
		in := s.runSimple(f)
		a := f.base + int(in.a)
		switch in.op {
		case opCall, opTailCall:
			if s.top = a + 1 + int(in.b); in.b == Multi {
				s.top = multiEnd
			}
			frames := len(s.frames)
			if !s.enter(a, int(in.c), int32(in.a)) {
				if len(s.frames) > frames {
					return // the native has yielded
				}
			} else if in.op == opTailCall {
				s.replaceCaller()
			}
		case opReturn:
			n := int(in.b)
			if n == Multi {
				n = multiEnd - a
			}
			s.closeUpvalues(f.base)
			s.leave(a, n)
		case opSetList:
			end := a + 1 + int(in.b)
			if in.b == Multi {
				end = multiEnd
			}
			s.setList(s.stack[a].Table(), int(in.c), s.stack[a+1:end])
		default:
			s.runComplex(f, in)
		}
	}
}

// runSimple runs instructions up to the first that may call, allocate or fail, and returns that one.
// Until then the stack cannot move, so it keeps a direct view of the registers.
func (s *State) runSimple(f *frame) *instruction {
	code, k := f.fn.proto.code, f.fn.proto.constants
	r := (*window)(s.stack[f.base:])
	for pc := f.pc; ; {
		in := &code[pc]
		pc++
		switch in.op {
		case opMove:
			r[in.a] = r[uint8(in.b)]
			continue
		case opConstant:
			r[in.a] = k[in.b]
			continue
		case opNil:
			for i := range uint8(in.b) {
				r[in.a+i] = Value{}
			}
			continue
		case opGetUpvalue:
			r[in.a] = *f.fn.upvalues[in.b].at
			continue
		case opSetUpvalue:
			*f.fn.upvalues[in.b].at = r[in.a]
			continue
		case opGetGlobal:
			if slot := f.fn.env.stringSlot(k[in.c].str(), uint32(in.d)); slot != nil && !slot.IsNil() {
				r[in.a] = *slot
				continue
			}
		case opGetField:
			if t := r[uint8(in.b)].Table(); t != nil {
				if v := load(t.stringSlot(k[in.c].str(), uint32(in.d))); !v.IsNil() || t.meta == nil {
					r[in.a] = v
					continue
				}
			}
		case opMethod:
			object := r[uint8(in.b)]
			if v := s.inherited(object, event{k[in.c].str(), uint32(in.d)}); !v.IsNil() {
				r[in.a], r[in.a+1] = v, object
				continue
			}
		case opSetField:
			if t := r[in.a].Table(); t != nil && !t.readOnly {
				if slot := t.stringSlot(k[in.c].str(), uint32(in.d)); slot != nil && (t.meta == nil || !slot.IsNil()) {
					*slot = fetch(r, k, in.b)
					continue
				}
			}
		case opGetIndex:
			if t := r[uint8(in.b)].Table(); t != nil {
				if i, ok := t.arrayIndex(fetch(r, k, in.c)); ok && (t.meta == nil || !t.array[i].IsNil()) {
					r[in.a] = t.array[i]
					continue
				}
			}
		case opSetIndex:
			if t := r[in.a].Table(); t != nil && !t.readOnly {
				if i, ok := t.arrayIndex(fetch(r, k, in.c)); ok && (t.meta == nil || !t.array[i].IsNil()) {
					t.array[i] = fetch(r, k, in.b)
					continue
				}
			}
		case opAdd:
			if x, y := fetch(r, k, in.b), fetch(r, k, in.c); x.IsNumber() && y.IsNumber() {
				r[in.a] = number(x.Num() + y.Num())
				continue
			}
		case opSub:
			if x, y := fetch(r, k, in.b), fetch(r, k, in.c); x.IsNumber() && y.IsNumber() {
				r[in.a] = number(x.Num() - y.Num())
				continue
			}
		case opMul:
			if x, y := fetch(r, k, in.b), fetch(r, k, in.c); x.IsNumber() && y.IsNumber() {
				r[in.a] = number(x.Num() * y.Num())
				continue
			}
		case opDiv, opMod, opPow, opNegate:
			if x, y := fetch(r, k, in.b), fetch(r, k, in.c); x.IsNumber() && y.IsNumber() {
				r[in.a] = number(calculate(in.op, x.Num(), y.Num()))
				continue
			}
		case opNot:
			r[in.a] = Bool(!r[uint8(in.b)].Truthy())
			continue
		case opLength:
			if v := r[uint8(in.b)]; v.word == wordTable {
				r[in.a] = Int(v.Table().Len())
				continue
			} else if v.IsString() {
				r[in.a] = Int(len(v.str()))
				continue
			}
		case opJump:
			pc = int(in.d)
			continue
		case opTest:
			pc = in.next(pc, r[in.a].Truthy())
			continue
		case opEqual:
			switch x, y := fetch(r, k, in.b), fetch(r, k, in.c); {
			case x.IsNumber():
				pc = in.next(pc, x.Num() == y.Num())
				continue
			case x.word != y.word || x.ptr == y.ptr:
				pc = in.next(pc, x.word == y.word)
				continue
			case x.IsString() && len(x.str()) < bytesPerStep:
				pc = in.next(pc, x.str() == y.str())
				continue
			}
		case opLess:
			if x, y := fetch(r, k, in.b), fetch(r, k, in.c); x.IsNumber() && y.IsNumber() {
				pc = in.next(pc, x.Num() < y.Num())
				continue
			}
		case opLessEqual:
			if x, y := fetch(r, k, in.b), fetch(r, k, in.c); x.IsNumber() && y.IsNumber() {
				pc = in.next(pc, x.Num() <= y.Num())
				continue
			}
		case opLoop:
			if s.steps--; s.steps >= 0 {
				pc = int(in.d)
				continue
			}
		case opForPrepare:
			if r[in.a].IsNumber() && r[in.a+1].IsNumber() && r[in.a+2].IsNumber() {
				r[in.a] = number(r[in.a].Num() - r[in.a+2].Num())
				pc = int(in.d)
				continue
			}
		case opForLoop:
			if s.steps--; s.steps >= 0 {
				limit, stride := r[in.a+1].Num(), r[in.a+2].Num()
				if i := r[in.a].Num() + stride; stride > 0 && i <= limit || !(stride > 0) && limit <= i {
					r[in.a].word, r[in.a+3] = number(i).word, number(i)
					pc = int(in.d)
				}
				continue
			}
		}
		f.pc = pc
		return in
	}
}

// next returns the instruction that follows a test with the given outcome.
func (in *instruction) next(pc int, outcome bool) int {
	if outcome == in.want {
		return int(in.d)
	}
	return pc
}

// inherited looks for a method in an object and in the table that is its __index. Nil means: ask index.
func (s *State) inherited(object Value, name event) Value {
	if t := object.Table(); t != nil {
		if v := load(t.stringSlot(name.name, name.hash)); !v.IsNil() {
			return v
		}
	}
	if class := s.event(object, eventIndex).Table(); class != nil {
		return load(class.stringSlot(name.name, name.hash))
	}
	return Nil
}

// replaceCaller moves the frame just entered down over that of its caller.
func (s *State) replaceCaller() {
	n := len(s.frames)
	caller, callee := &s.frames[n-2], &s.frames[n-1]
	s.closeUpvalues(caller.base)
	copy(s.stack[caller.slot:], s.stack[callee.slot:callee.base+callee.fn.proto.params+1])
	caller.fn, caller.base, caller.pc = callee.fn, callee.base-(callee.slot-caller.slot), 0
	caller.tailCalls++
	callee.fn = nil
	s.frames, s.top = s.frames[:n-1], caller.base
}

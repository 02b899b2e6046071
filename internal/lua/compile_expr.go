package lua

// push evaluates e into a new temporary.
func (c *compiler) push(e expr) int {
	register := c.free
	c.into(e, register)
	c.claim(register + 1)
	return register
}

// register evaluates e into a new temporary, unless it is a local.
func (c *compiler) register(e expr) operand {
	if v, ok := unparen(e).(*variable); ok {
		return describe(v, v.register)
	}
	return describe(e, c.push(e))
}

// operand is like register, but leaves a constant where it is.
func (c *compiler) operand(e expr) operand {
	if v, ok := unparen(e).(Value); ok {
		return operand{at: ^c.constant(v)}
	}
	return c.register(e)
}

func (c *compiler) move(dest, from int) {
	if dest != from {
		c.emit(opMove, dest, int32(from), 0)
	}
}

// into evaluates e to one value in dest, which is a local or the first free register.
// Only the last instruction writes a local, since e may read it.
func (c *compiler) into(e expr, dest int) {
	start := c.free
	switch e := unparen(e).(type) {
	case Value:
		c.emit(opConstant, dest, c.constant(e), 0)
	case *variable:
		c.move(dest, e.register)
	case *upvalueExpr:
		c.emit(opGetUpvalue, dest, int32(e.index), 0)
	case *globalExpr:
		c.line = e.line
		c.emitNamed(opGetGlobal, dest, 0, e.name)
	case *varargExpr:
		c.emit(opVararg, dest, 0, 1)
	case *functionExpr:
		c.closure(e, dest)
	case *tableExpr:
		c.move(dest, c.constructor(e))
	case *unaryExpr:
		o := c.register(e.operand)
		c.line = e.line
		c.blame(o)
		c.emit(e.op, dest, o.at, o.at)
	case *concatExpr:
		operands := make([]operand, len(e.operands))
		for i, part := range e.operands {
			operands[i] = describe(part, c.push(part))
		}
		c.line = e.line
		c.blame(operands...)
		c.emit(opConcat, dest, int32(start), int32(c.free-1))
	case *chainExpr:
		c.applyLink(c.allButLast(e), e.links[len(e.links)-1], dest)
	case *logicalExpr:
		c.move(dest, c.logical(e))
	case *pathExpr:
		c.applyStep(c.prefix(e), e.last(), start, dest)
	}
	c.free = start
}

// logical evaluates e into the first free register.
func (c *compiler) logical(e *logicalExpr) int {
	dest, last := c.free, len(e.operands)-1
	var decided []int
	for _, part := range e.operands[:last] {
		c.into(part, dest)
		decided = append(decided, c.test(opTest, dest, 0, 0, e.or))
	}
	c.push(e.operands[last])
	c.land(decided...)
	return dest
}

// allButLast evaluates the left operand of a chain's last link.
func (c *compiler) allButLast(e *chainExpr) operand {
	start := c.free
	left := c.operand(e.first)
	for _, l := range e.links[:len(e.links)-1] {
		c.applyLink(left, l, start)
		c.claim(start + 1)
		left = operand{at: int32(start)}
	}
	return left
}

func (c *compiler) applyLink(left operand, l link, dest int) {
	if l.op <= opPow {
		right := c.operand(l.right)
		c.line = l.line
		c.blame(left, right)
		c.emit(l.op, dest, left.at, right.at)
		return
	}
	holds := c.compare(left, l, true)
	c.into(False, dest)
	done := c.emit(opJump, 0, 0, 0)
	c.land(holds)
	c.into(True, dest)
	c.land(done)
}

// compare emits a jump that is taken if a comparison's outcome is want.
func (c *compiler) compare(left operand, l link, want bool) int {
	right := c.operand(l.right)
	if l.swap {
		left, right = right, left
	}
	c.line = l.line
	return c.test(l.op, 0, left.at, right.at, want != l.negate)
}

func (c *compiler) test(op opcode, a int, b, cc int32, want bool) int {
	pc := c.emit(op, a, b, cc)
	c.code[pc].want = want
	return pc
}

// jumpIf appends to jumps those that are taken if the truth of e is want.
func (c *compiler) jumpIf(e expr, want bool, jumps []int) []int {
	defer c.claim(c.free)
	switch e := unparen(e).(type) {
	case Value:
		if e.Truthy() == want {
			jumps = append(jumps, c.emit(opJump, 0, 0, 0))
		}
		return jumps
	case *unaryExpr:
		if e.op == opNot {
			return c.jumpIf(e.operand, !want, jumps)
		}
	case *chainExpr:
		if last := e.links[len(e.links)-1]; last.op > opPow {
			return append(jumps, c.compare(c.allButLast(e), last, want))
		}
	case *logicalExpr:
		var past []int
		last := len(e.operands) - 1
		for _, part := range e.operands[:last] {
			if e.or == want {
				jumps = c.jumpIf(part, want, jumps)
			} else {
				past = c.jumpIf(part, !want, past)
			}
		}
		jumps = c.jumpIf(e.operands[last], want, jumps)
		c.land(past...)
		return jumps
	}
	return append(jumps, c.test(opTest, int(c.register(e).at), 0, 0, want))
}

// list evaluates expressions into new temporaries and returns their number, or Multi.
func (c *compiler) list(values []expr) int32 {
	for i, e := range values {
		if i == len(values)-1 && isMulti(e) {
			c.multi(e, Multi)
			return Multi
		}
		c.push(e)
	}
	return int32(len(values))
}

// adjusted evaluates expressions into exactly n new temporaries.
func (c *compiler) adjusted(values []expr, n int) {
	end := c.free + n
	for i, e := range values {
		if i == len(values)-1 && isMulti(e) {
			c.multi(e, max(n-i, 0))
		} else {
			c.push(e)
		}
	}
	if c.free < end {
		c.emit(opNil, c.free, int32(end-c.free), 0)
	}
	c.claim(end)
}

// multi evaluates a call or "..." into n new temporaries, or Multi.
func (c *compiler) multi(e expr, n int) {
	start := c.free
	if path, ok := e.(*pathExpr); ok {
		c.call(c.prefix(path), path.last(), start, n)
	} else {
		c.emit(opVararg, start, 0, int32(n))
	}
	c.claim(start + max(n, 0))
}

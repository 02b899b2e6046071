package lua

import "slices"

func (c *compiler) statements(list []stmt) {
	for _, st := range list {
		c.statement(st)
		c.free = len(c.locals)
	}
}

func (c *compiler) block(body []stmt, vars ...*variable) {
	outside := len(c.locals)
	c.bind(vars...)
	c.statements(body)
	c.endScope(outside)
}

func (c *compiler) endScope(outside int) {
	c.closeFrom(outside)
	c.locals, c.free = c.locals[:outside], outside
}

// closeFrom closes the locals from a register up, if closures capture any of them.
func (c *compiler) closeFrom(register int) {
	if slices.ContainsFunc(c.locals[register:], func(v *variable) bool { return v.captured }) {
		c.emit(opClose, register, 0, 0)
	}
}

func (c *compiler) statement(st stmt) {
	switch st := st.(type) {
	case *pathExpr:
		c.multi(st, 0)
	case *localStmt:
		st.vars[0].register = c.free // a local function captures itself
		c.adjusted(st.values, len(st.vars))
		c.bind(st.vars...)
	case *assignStmt:
		c.assign(st)
	case *doStmt:
		c.block(st.body)
	case *ifStmt:
		c.ifStatement(st)
	case *returnStmt:
		c.returnStatement(st.values)
	case *breakStmt:
		c.closeFrom(c.loop.locals)
		c.loop.breaks = append(c.loop.breaks, c.emit(opJump, 0, 0, 0))
	default:
		c.loopStatement(st)
	}
}

func (c *compiler) ifStatement(st *ifStmt) {
	var exits []int
	for i, b := range st.branches {
		skip := c.jumpIf(b.condition, false, nil)
		c.block(b.body)
		if i < len(st.branches)-1 || len(st.otherwise) > 0 {
			exits = append(exits, c.emit(opJump, 0, 0, 0))
		}
		c.land(skip...)
	}
	c.block(st.otherwise)
	c.land(exits...)
}

func (c *compiler) loopStatement(st stmt) {
	outer, outside, start := c.loop, len(c.locals), len(c.code)
	c.loop = &loop{locals: outside}
	switch st := st.(type) {
	case *whileStmt:
		c.loop.breaks = c.jumpIf(st.condition, false, nil)
		c.block(st.body)
		c.jumpTo(start, c.emit(opLoop, 0, 0, 0))
	case *repeatStmt:
		c.statements(st.body)
		done := c.jumpIf(st.condition, true, nil)
		c.closeFrom(outside)
		c.jumpTo(start, c.emit(opLoop, 0, 0, 0))
		c.land(done...)
	case *forStmt:
		c.forStatement(st)
	}
	c.endScope(outside)
	c.land(c.loop.breaks...)
	c.loop = outer
}

func (c *compiler) forStatement(st *forStmt) {
	base := c.free
	c.adjusted(st.values, 3)
	c.bind(st.vars[:3]...)
	enter, again := opJump, opIterate
	if st.numeric {
		enter, again = opForPrepare, opForLoop
	}
	c.line = st.line
	entry := c.emit(enter, base, 0, 0)
	c.block(st.body, st.vars[3:]...)
	c.land(entry)
	c.line = st.line
	if !st.numeric {
		c.claim(base + 6) // for the call of the generator
		c.blame(operand{int32(base), "local", "(for generator)"})
	}
	c.jumpTo(entry+1, c.emit(again, base, 0, int32(len(st.vars)-3)))
}

func (c *compiler) returnStatement(values []expr) {
	if len(values) == 1 && !isMulti(values[0]) {
		c.emit(opReturn, int(c.register(values[0]).at), 1, 0)
		return
	}
	first := c.free
	n := c.list(values)
	if len(values) == 1 && isCall(values[0]) {
		c.code[len(c.code)-1].op = opTailCall
	}
	c.emit(opReturn, first, n, 0)
}

// target is the left side of an assignment, with the table and key of a field already evaluated.
type target struct {
	expr
	table operand
	key   key
}

func (c *compiler) assign(st *assignStmt) {
	targets := make([]target, len(st.targets))
	for i, e := range st.targets {
		targets[i].expr = e
		switch e := e.(type) {
		case *pathExpr:
			targets[i].table = c.prefix(e)
			targets[i].key = c.key(e.last().key)
		case *variable:
			for j := range i {
				c.preserve(&targets[j], int32(e.register))
			}
		}
	}
	values, first := st.values, c.free
	if last := len(targets) - 1; len(values) == len(targets) {
		for _, e := range values[:last] {
			c.push(e)
		}
		c.assignOne(targets[last], values[last], st.line)
		targets = targets[:last]
	} else {
		c.adjusted(values, len(targets))
	}
	for i, t := range slices.Backward(targets) {
		c.store(t, int32(first+i), st.line)
	}
}

// preserve makes a field use a copy of a local that the same statement assigns to.
func (c *compiler) preserve(t *target, local int32) {
	if _, ok := t.expr.(*pathExpr); !ok {
		return
	}
	for _, at := range []*int32{&t.table.at, &t.key.at} {
		if *at == local {
			*at = int32(c.temporary())
			c.emit(opMove, int(*at), local, 0)
		}
	}
}

func (c *compiler) assignOne(t target, value expr, line int) {
	switch e := t.expr.(type) {
	case *variable:
		c.into(value, e.register)
	case *pathExpr:
		c.store(t, c.operand(value).at, line)
	default:
		c.store(t, c.register(value).at, line)
	}
}

// store assigns an operand, which for anything but a field is a register.
func (c *compiler) store(t target, value int32, line int) {
	c.line = line
	switch e := t.expr.(type) {
	case *variable:
		c.move(e.register, int(value))
	case *upvalueExpr:
		c.emit(opSetUpvalue, int(value), int32(e.index), 0)
	case *globalExpr:
		c.emitNamed(opSetGlobal, int(value), 0, e.name)
	default:
		c.blame(t.table)
		c.access(opSetField, opSetIndex, int(t.table.at), value, t.key)
	}
}

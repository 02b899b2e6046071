package lua

// prefix evaluates what a path's last step applies to.
func (c *compiler) prefix(e *pathExpr) operand {
	start := c.free
	object := c.register(e.first)
	for i := range e.steps[:len(e.steps)-1] {
		c.applyStep(object, &e.steps[i], start, start)
		c.claim(start + 1)
		object = e.steps[i].describe(start)
	}
	return object
}

// applyStep puts one value in dest. The registers from start are its own, though object may be the first.
func (c *compiler) applyStep(object operand, st *step, start, dest int) {
	if st.call {
		c.call(object, st, start, 1)
		c.move(dest, start)
		return
	}
	k := c.key(st.key)
	c.line = st.keyLine
	c.blame(object)
	c.access(opGetField, opGetIndex, dest, object.at, k)
}

func (c *compiler) call(object operand, st *step, start, results int) {
	callee := operand{int32(start), object.kind, object.name}
	c.claim(start + 1)
	if name, method := constantString(st.key); method {
		c.line = st.keyLine
		c.blame(object)
		c.emitNamed(opMethod, start, object.at, name)
		c.temporary()
		callee.kind, callee.name = "method", name
	} else {
		c.move(start, int(object.at))
	}
	args := c.list(st.args)
	if args != Multi {
		args = int32(c.free - start - 1)
	}
	c.line = st.callLine
	c.blame(callee)
	c.emit(opCall, start, args, int32(results))
}

// key is an evaluated key: an operand, and its text if it is a constant string.
type key struct {
	at    int32
	name  string
	named bool
}

func (c *compiler) key(e expr) key {
	name, named := constantString(e)
	return key{c.operand(e).at, name, named}
}

// access emits one of two instructions, according to the kind of key.
func (c *compiler) access(byName, byValue opcode, a int, b int32, k key) {
	if k.named {
		c.emitNamed(byName, a, b, k.name)
	} else {
		c.emit(byValue, a, b, k.at)
	}
}

// itemsPerBatch is how many items of a constructor's list wait in registers before they are stored.
const itemsPerBatch = 50

// constructor builds a table in a new temporary.
func (c *compiler) constructor(e *tableExpr) int {
	table := c.temporary()
	creation := c.emit(opNewTable, table, 0, 0)
	var items, stored, keyed int32
	flush := func(n int32) {
		c.emit(opSetList, table, n, stored)
		stored, c.free = items, table+1
	}
	for i, f := range e.fields {
		switch {
		case f.key != nil:
			start := c.free
			k := c.key(f.key)
			value := c.operand(f.value)
			c.line = f.line
			c.access(opSetField, opSetIndex, table, value.at, k)
			c.free = start
			keyed++
		case i == len(e.fields)-1 && isMulti(f.value):
			c.multi(f.value, Multi)
			flush(Multi)
		default:
			c.push(f.value)
			if items++; items-stored == itemsPerBatch {
				flush(itemsPerBatch)
			}
		}
	}
	if items > stored {
		flush(items - stored)
	}
	c.code[creation].b, c.code[creation].c = roundSize(items), roundSize(keyed)
	return table
}

// roundSize rounds up to four significant bits. Lua 5.1 sizes constructed tables so, and # can tell.
func roundSize(n int32) int32 {
	shift := 0
	for ; n >= 16; shift++ {
		n = (n + 1) / 2
	}
	return n << shift
}

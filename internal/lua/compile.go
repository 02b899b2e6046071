package lua

import (
	"slices"
	"unsafe"
)

// Compile compiles a chunk. The name follows Lua's convention: messages show "@user_script" and
// "=user_script" as user_script, and anything else as [string "..."]. The error is an *Error.
func Compile(source, chunkName string) (*Proto, error) {
	return compile(source, chunkName, maxChunkTokens)
}

// Compile is for a chunk that a script has made, whose syntax tree must fit within MemoryLimit.
func (s *State) Compile(source, chunkName string) (*Proto, error) {
	return compile(source, chunkName, min(s.MemoryLimit/bytesPerToken, maxChunkTokens))
}

// bytesPerToken is about what a token takes while its chunk is compiled.
const bytesPerToken = 128

func compile(source, chunkName string, maxTokens int) (proto *Proto, err error) {
	defer func() {
		if r := recover(); r != nil {
			syntax, ok := r.(*Error)
			if !ok {
				panic(r)
			}
			err = syntax
		}
	}()
	p := parser{lexer: lexer{source: source, chunkName: chunkName, tokensLeft: maxTokens, line: 1}}
	return compileFunction(p.chunk(), chunkName), nil
}

// compiler turns one function's tree into code. Registers are a stack: the locals, then temporaries.
type compiler struct {
	*Proto
	fn      *functionExpr
	indexes map[any]int32 // of the constants
	locals  []*variable   // by register
	free    int           // first unused register
	loop    *loop
	line    int // of the instructions to come
}

type loop struct {
	locals int // outside it
	breaks []int
}

func compileFunction(fn *functionExpr, chunkName string) *Proto {
	p := &Proto{source: chunkName, params: len(fn.params), vararg: fn.vararg, registers: 2}
	c := compiler{Proto: p, fn: fn, indexes: map[any]int32{}, line: max(fn.line, 1)}
	c.bind(fn.params...)
	if fn.arg != nil {
		c.bind(fn.arg)
		p.argTable = fn.arg.used && !fn.usesDots
	}
	c.statements(fn.body)
	c.emit(opReturn, 0, 0, 0)
	p.size += int(unsafe.Sizeof(*p)) + cap(p.code)*int(unsafe.Sizeof(instruction{})+4) +
		cap(p.constants)*valueSize + cap(p.names)*int(unsafe.Sizeof(origin{}))
	return p
}

func (c *compiler) emit(op opcode, a int, b, cc int32) int {
	c.code = append(c.code, instruction{op: op, a: uint8(a), b: b, c: cc})
	c.lines = append(c.lines, int32(c.line))
	return len(c.code) - 1
}

// jumpTo points jumps at an instruction.
func (c *compiler) jumpTo(target int, jumps ...int) {
	for _, j := range jumps {
		c.code[j].d = int32(target)
	}
}

// land points jumps at the next instruction.
func (c *compiler) land(jumps ...int) { c.jumpTo(len(c.code), jumps...) }

// claim makes the registers below end, and no others, be in use.
func (c *compiler) claim(end int) {
	if end >= maxRegisters {
		panic(syntaxError(c.source, c.line, "function or expression too complex"))
	}
	c.free, c.registers = end, max(c.registers, end)
}

func (c *compiler) temporary() int {
	c.claim(c.free + 1)
	return c.free - 1
}

// bind gives variables the registers after those of the other locals.
func (c *compiler) bind(vars ...*variable) {
	for _, v := range vars {
		v.register = len(c.locals)
		c.locals = append(c.locals, v)
	}
	c.claim(len(c.locals))
}

// constant returns the index of v. As in Lua 5.1, 0 and -0 are one constant: whichever comes first.
func (c *compiler) constant(v Value) int32 {
	var key any = v
	if v.IsNumber() {
		key = v.Num()
	} else if v.IsString() {
		key = v.str()
	}
	i, ok := c.indexes[key]
	if !ok {
		i = int32(len(c.constants))
		c.indexes[key] = i
		c.constants = append(c.constants, v)
		c.size += len(v.Str())
	}
	return i
}

// emitNamed emits an instruction whose key is a constant string.
func (c *compiler) emitNamed(op opcode, a int, b int32, key string) {
	pc := c.emit(op, a, b, c.constant(String(key)))
	c.code[pc].d = int32(hashString(key))
}

// operand is a register or a constant, as instructions refer to them, and the variable it was read from.
type operand struct {
	at         int32
	kind, name string
}

// blame records where the operands of the next instruction come from.
func (c *compiler) blame(operands ...operand) {
	for _, o := range operands {
		if o.kind != "" {
			c.names = append(c.names, origin{int32(len(c.code)), o.at, o.kind, o.name})
			c.size += len(o.name)
		}
	}
}

// describe returns the operand for a register that holds e.
func describe(e expr, register int) operand {
	at := int32(register)
	switch e := unparen(e).(type) {
	case *variable:
		return operand{at, "local", e.name}
	case *upvalueExpr:
		return operand{at, "upvalue", e.name}
	case *globalExpr:
		return operand{at, "global", e.name}
	case *pathExpr:
		return e.last().describe(register)
	case *logicalExpr:
		return describe(e.blamedOperand(), register)
	}
	return operand{at: at}
}

func (st *step) describe(register int) operand {
	if st.call {
		return operand{at: int32(register)}
	}
	name, ok := constantString(st.key)
	if !ok {
		name = "?"
	}
	return operand{int32(register), "field", name}
}

func constantString(e expr) (string, bool) {
	v, _ := unparen(e).(Value)
	return v.Str(), v.IsString()
}

func (c *compiler) closure(fn *functionExpr, dest int) {
	child := compileFunction(fn, c.source)
	for _, v := range fn.upvalues {
		if i := slices.Index(c.fn.upvalues, v); i >= 0 {
			child.captures = append(child.captures, capture{index: i})
		} else {
			child.captures = append(child.captures, capture{local: true, index: v.register})
		}
	}
	c.emit(opClosure, dest, int32(len(c.children)), 0)
	c.children = append(c.children, child)
	c.size += child.size + cap(child.captures)*int(unsafe.Sizeof(capture{}))
}

package lua

import "math"

const unaryPriority = 8

// binaryOperator returns the operator that t is; it binds with 0 if t is none.
// "and" and "or" are told apart by negate.
func binaryOperator(t token) operator {
	switch t {
	case "or":
		return operator{left: 1, right: 1, op: opTest}
	case "and":
		return operator{left: 2, right: 2, op: opTest, negate: true}
	case "==", "~=":
		return operator{left: 3, right: 3, op: opEqual, negate: t == "~="}
	case "<", ">":
		return operator{left: 3, right: 3, op: opLess, swap: t == ">"}
	case "<=", ">=":
		return operator{left: 3, right: 3, op: opLessEqual, swap: t == ">="}
	case "..":
		return operator{left: 5, right: 4, op: opConcat}
	case "+":
		return operator{left: 6, right: 6, op: opAdd}
	case "-":
		return operator{left: 6, right: 6, op: opSub}
	case "*":
		return operator{left: 7, right: 7, op: opMul}
	case "/":
		return operator{left: 7, right: 7, op: opDiv}
	case "%":
		return operator{left: 7, right: 7, op: opMod}
	case "^":
		return operator{left: 10, right: 9, op: opPow}
	}
	return operator{}
}

func (p *parser) expression() expr { return p.binding(0) }

func (p *parser) expressions() []expr {
	list := []expr{p.expression()}
	for p.accept(",") {
		p.readHere(list[len(list)-1])
		list = append(list, p.expression())
	}
	return list
}

// readHere blames the last token's line for the read of a global or a field: Lua 5.1 does not read one
// until it has seen what the value is for.
func (p *parser) readHere(e expr) {
	switch e := e.(type) {
	case *globalExpr:
		e.line = p.lastLine
	case *pathExpr:
		if last := e.last(); !last.call {
			last.keyLine = p.lastLine
		}
	}
}

// binding parses an expression whose operators bind more tightly than priority.
func (p *parser) binding(priority int) expr {
	p.descend()
	e := p.unary()
	for o := binaryOperator(p.token); o.left > priority; o = binaryOperator(p.token) {
		p.next()
		p.readHere(e)
		right := p.binding(o.right)
		e = combine(e, link{o, right, p.lastLine})
	}
	p.depth--
	return e
}

func combine(left expr, l link) expr {
	switch l.op {
	case opTest:
		e, ok := left.(*logicalExpr)
		if !ok || e.or == l.negate {
			e = &logicalExpr{or: !l.negate, operands: []expr{left}}
		}
		e.operands = append(e.operands, l.right)
		return e
	case opConcat:
		if rest, ok := l.right.(*concatExpr); ok {
			return &concatExpr{append([]expr{left}, rest.operands...), l.line}
		}
		return &concatExpr{[]expr{left, l.right}, l.line}
	}
	if v, ok := fold(l.op, left, l.right); ok {
		return v
	}
	e, ok := left.(*chainExpr)
	if !ok {
		e = &chainExpr{first: left}
	}
	e.links = append(e.links, l)
	return e
}

// fold does arithmetic on numerals.
func fold(op opcode, left, right expr) (Value, bool) {
	a, _ := unparen(left).(Value)
	b, _ := unparen(right).(Value)
	if op > opNegate || !a.IsNumber() || !b.IsNumber() || op == opDiv && b.Num() == 0 {
		return Nil, false
	}
	f := calculate(op, a.Num(), b.Num())
	return Number(f), !math.IsNaN(f)
}

func (p *parser) unary() expr {
	var op opcode
	switch {
	case p.accept("not"):
		op = opNot
	case p.accept("-"):
		op = opNegate
	case p.accept("#"):
		op = opLength
	default:
		return p.simple()
	}
	operand := p.binding(unaryPriority)
	if v, ok := unparen(operand).(Value); ok && op == opNot {
		return Bool(!v.Truthy())
	}
	if v, ok := fold(op, operand, operand); ok {
		return v
	}
	return &unaryExpr{op, operand, p.lastLine}
}

func (p *parser) simple() (e expr) {
	switch p.token {
	case tokenNumber:
		e = Number(p.number)
	case tokenString:
		e = String(p.text)
	case "nil":
		e = Nil
	case "true", "false":
		e = Bool(p.token == "true")
	case "...":
		if !p.scope.vararg {
			p.fail("cannot use '...' outside a vararg function")
		}
		e, p.scope.usesDots = &varargExpr{}, true
	case "{":
		return p.constructor()
	case "function":
		p.next()
		return p.function(false, p.line)
	default:
		return p.path()
	}
	p.next()
	return e
}

func (p *parser) primary() expr {
	if p.token == tokenName {
		return p.resolve(p.name())
	}
	line := p.line
	if !p.accept("(") {
		p.fail("unexpected symbol")
	}
	inner := p.expression()
	p.expectClosing(")", "(", line)
	p.readHere(inner)
	return &parenExpr{inner}
}

func (p *parser) path() expr {
	e := p.primary()
	for {
		var st step
		switch p.token {
		case ".", ":":
			st.call = p.token == ":"
			p.next()
			st.key = String(p.name())
		case "[":
			st.key = p.bracketed()
		case "(", "{", tokenString:
			st.call = true
		default:
			return e
		}
		if st.keyLine = p.lastLine; st.call {
			st.callLine = p.line
			st.args = p.arguments()
		}
		e = extend(e, st)
	}
}

func extend(e expr, st step) expr {
	path, ok := e.(*pathExpr)
	if !ok {
		path = &pathExpr{first: e}
	}
	path.steps = append(path.steps, st)
	return path
}

func (p *parser) bracketed() expr {
	p.next()
	key := p.expression()
	p.expect("]")
	return key
}

func (p *parser) arguments() []expr {
	line := p.line
	switch {
	case p.token == "{" || p.token == tokenString:
		return []expr{p.simple()}
	case p.token != "(":
		p.fail("function arguments expected")
	case line != p.lastLine:
		p.fail("ambiguous syntax (function call x new statement)")
	}
	if p.next(); p.accept(")") {
		return nil
	}
	args := p.expressions()
	p.expectClosing(")", "(", line)
	p.readHere(args[len(args)-1])
	return args
}

func (p *parser) constructor() expr {
	line := p.line
	p.next()
	e := &tableExpr{}
	var item expr // the last field, if it is an item of the list
	for more := true; more && p.token != "}"; more = p.accept(",") || p.accept(";") {
		p.readHere(item)
		var f field
		if p.token == "[" {
			f.key = p.bracketed()
		} else if p.token == tokenName && p.peek() == "=" {
			f.key = String(p.name())
		}
		if f.key == nil {
			f.value = p.expression()
			item = f.value
		} else {
			p.expect("=")
			f.value, item = p.expression(), nil
		}
		f.line = p.lastLine
		e.fields = append(e.fields, f)
	}
	p.expectClosing("}", "{", line)
	p.readHere(item)
	return e
}

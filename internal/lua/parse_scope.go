package lua

import (
	"fmt"
	"slices"
	"strings"
)

// parser builds the syntax tree by recursive descent.
type parser struct {
	lexer
	scope *scope
	depth int
}

// scope is a function that is being parsed.
type scope struct {
	*functionExpr
	outer  *scope
	locals []*variable // those in sight
	loops  int
}

func (p *parser) accept(t token) bool {
	if p.token != t {
		return false
	}
	p.next()
	return true
}

func (p *parser) expect(t token) {
	if !p.accept(t) {
		p.fail(fmt.Sprintf("'%s' expected", t))
	}
}

// expectClosing expects the token that ends what opener began on a line.
func (p *parser) expectClosing(t, opener token, line int) {
	if p.token != t && line != p.line {
		p.fail(fmt.Sprintf("'%s' expected (to close '%s' at line %d)", t, opener, line))
	}
	p.expect(t)
}

func (p *parser) name() string {
	name := p.text
	p.expect(tokenName)
	return strings.Clone(name) // compiled code must not keep the source alive
}

func (p *parser) descend() {
	if p.depth++; p.depth > maxSyntaxDepth {
		p.failPlain("chunk has too many syntax levels")
	}
}

func (p *parser) checkLimit(sc *scope, n, limit int, what string) {
	if n <= limit {
		return
	}
	who := "main function"
	if sc.outer != nil {
		who = fmt.Sprintf("function at line %d", sc.line)
	}
	p.failPlain(fmt.Sprintf("%s has more than %d %s", who, limit, what))
}

// declare adds a variable to a list of those that are not yet in sight.
func (p *parser) declare(vars []*variable, name string) []*variable {
	p.checkLimit(p.scope, len(p.scope.locals)+len(vars)+1, maxLocals, "local variables")
	return append(vars, &variable{name: name})
}

func (p *parser) reveal(vars ...*variable) { p.scope.locals = append(p.scope.locals, vars...) }

// resolve returns what a name means in a function.
func (p *parser) resolve(name string) expr {
	v, upvalue := p.lookUp(p.scope, name)
	switch {
	case v == nil:
		return &globalExpr{name, p.lastLine}
	case upvalue >= 0:
		return &upvalueExpr{name, upvalue}
	}
	return v
}

// lookUp finds a variable and its index among the function's upvalues, which is -1 for its own local.
func (p *parser) lookUp(sc *scope, name string) (v *variable, upvalue int) {
	if sc == nil {
		return nil, -1
	}
	for _, local := range slices.Backward(sc.locals) {
		if local.name == name {
			local.used = true
			return local, -1
		}
	}
	if v, _ = p.lookUp(sc.outer, name); v == nil {
		return nil, -1
	}
	v.captured = true
	if !slices.Contains(sc.upvalues, v) {
		sc.upvalues = append(sc.upvalues, v)
		p.checkLimit(sc, len(sc.upvalues), maxUpvalues, "upvalues")
	}
	return v, slices.Index(sc.upvalues, v)
}

func (p *parser) chunk() *functionExpr {
	fn := &functionExpr{vararg: true}
	p.scope = &scope{functionExpr: fn}
	p.next()
	fn.body = p.statements()
	p.expect(tokenEOF)
	return fn
}

// function parses a function from its parameters on.
func (p *parser) function(method bool, line int) *functionExpr {
	fn := &functionExpr{line: line}
	p.scope = &scope{functionExpr: fn, outer: p.scope}
	p.expect("(")
	var vars []*variable
	if method {
		vars = p.declare(vars, "self")
	}
	for more := p.token != ")"; more; more = !fn.vararg && p.accept(",") {
		switch {
		case p.token == tokenName:
			vars = p.declare(vars, p.name())
		case p.accept("..."):
			vars, fn.vararg = p.declare(vars, "arg"), true
		default:
			p.fail("<name> or '...' expected")
		}
	}
	p.reveal(vars...)
	if fn.params = vars; fn.vararg {
		fn.params, fn.arg = vars[:len(vars)-1], vars[len(vars)-1]
	}
	p.expect(")")
	fn.body = p.statements()
	p.expectClosing("end", "function", line)
	p.scope = p.scope.outer
	return fn
}

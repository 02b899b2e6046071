package lua

func (p *parser) atBlockEnd() bool {
	switch p.token {
	case "else", "elseif", "end", "until", tokenEOF:
		return true
	}
	return false
}

// statements parses a block and leaves its locals in sight.
func (p *parser) statements() (list []stmt) {
	p.descend()
	for last := false; !last && !p.atBlockEnd(); p.accept(";") {
		last = p.token == "return" || p.token == "break"
		list = append(list, p.statement())
	}
	p.depth--
	return list
}

// block parses a block in which vars are in sight.
func (p *parser) block(vars ...*variable) []stmt {
	outside := len(p.scope.locals)
	p.reveal(vars...)
	body := p.statements()
	p.scope.locals = p.scope.locals[:outside]
	return body
}

func (p *parser) loopBody(opener token, line int, vars ...*variable) []stmt {
	p.scope.loops++
	body := p.block(vars...)
	p.scope.loops--
	p.expectClosing("end", opener, line)
	return body
}

func (p *parser) statement() stmt {
	line := p.line
	switch {
	case p.accept("if"):
		return p.ifStatement(line)
	case p.accept("while"):
		condition := p.expression()
		p.expect("do")
		return &whileStmt{condition, p.loopBody("while", line)}
	case p.accept("do"):
		body := p.block()
		p.expectClosing("end", "do", line)
		return &doStmt{body}
	case p.accept("for"):
		return p.forStatement(line)
	case p.accept("repeat"):
		return p.repeatStatement(line)
	case p.accept("function"):
		return p.functionStatement(line)
	case p.accept("local"):
		return p.localStatement()
	case p.accept("return"):
		if p.atBlockEnd() || p.token == ";" {
			return &returnStmt{}
		}
		return &returnStmt{p.expressions()}
	case p.accept("break"):
		if p.scope.loops == 0 {
			p.fail("no loop to break")
		}
		return &breakStmt{}
	}
	first := p.path()
	if isCall(first) {
		return first
	}
	return p.assignment(first)
}

func (p *parser) ifStatement(line int) stmt {
	st := &ifStmt{}
	for more := true; more; more = p.accept("elseif") {
		condition := p.expression()
		p.expect("then")
		st.branches = append(st.branches, branch{condition, p.block()})
	}
	if p.accept("else") {
		st.otherwise = p.block()
	}
	p.expectClosing("end", "if", line)
	return st
}

func (p *parser) repeatStatement(line int) stmt {
	outside := len(p.scope.locals)
	p.scope.loops++
	body := p.statements()
	p.scope.loops--
	p.expectClosing("until", "repeat", line)
	condition := p.expression()
	p.scope.locals = p.scope.locals[:outside]
	return &repeatStmt{condition, body}
}

func (p *parser) forStatement(line int) stmt {
	name := p.name()
	if p.token != "=" && p.token != "," && p.token != "in" {
		p.fail("'=' or 'in' expected")
	}
	st := &forStmt{vars: p.declare([]*variable{{}, {}, {}}, name)}
	if st.numeric = p.accept("="); st.numeric {
		start := p.expression()
		p.expect(",")
		st.values = []expr{start, p.expression(), Int(1)}
		if p.accept(",") {
			st.values[2] = p.expression()
		}
		st.line = p.line
	} else {
		for p.accept(",") {
			st.vars = p.declare(st.vars, p.name())
		}
		p.expect("in")
		st.line = p.line
		st.values = p.expressions()
	}
	p.expect("do")
	st.body = p.loopBody("for", line, st.vars...)
	return st
}

func (p *parser) functionStatement(line int) stmt {
	target := p.resolve(p.name())
	method := false
	for !method && (p.token == "." || p.token == ":") {
		method = p.token == ":"
		p.next()
		key := String(p.name())
		target = extend(target, step{key: key, keyLine: p.lastLine})
	}
	return &assignStmt{[]expr{target}, []expr{p.function(method, line)}, line}
}

func (p *parser) localStatement() stmt {
	st := &localStmt{}
	if p.accept("function") {
		st.vars = p.declare(nil, p.name())
		p.reveal(st.vars...)
		st.values = []expr{p.function(false, p.line)}
		return st
	}
	for more := true; more; more = p.accept(",") {
		st.vars = p.declare(st.vars, p.name())
	}
	if p.accept("=") {
		st.values = p.expressions()
	}
	p.reveal(st.vars...)
	return st
}

func (p *parser) assignment(target expr) stmt {
	st := &assignStmt{}
	for {
		if _, paren := target.(*parenExpr); paren || isCall(target) {
			p.fail("syntax error")
		}
		st.targets = append(st.targets, target)
		if !p.accept(",") {
			break
		}
		target = p.path()
		p.checkLimit(p.scope, len(st.targets), maxSyntaxDepth-p.depth, "variables in assignment")
	}
	p.expect("=")
	st.values = p.expressions()
	st.line = p.lastLine
	return st
}

package lua

// The syntax tree has its names resolved. Whatever the grammar repeats without nesting, such as a+b+c or
// a.b().c, is a list, so that maxSyntaxDepth bounds the depth of the tree.
//
// A node's line is the one that Lua 5.1 blames when its operation fails: mostly that of its last token.

// variable is a local.
type variable struct {
	name           string
	register       int
	used, captured bool
}

// expr is a Value, a *variable, or a pointer to one of the types below.
type expr any

type (
	upvalueExpr struct {
		name  string
		index int
	}
	globalExpr struct {
		name string
		line int
	}
	varargExpr struct{}
	parenExpr  struct{ inner expr }
	unaryExpr  struct {
		op      opcode
		operand expr
		line    int
	}
	// chainExpr applies arithmetic and comparisons from left to right.
	chainExpr struct {
		first expr
		links []link
	}
	logicalExpr struct {
		or       bool
		operands []expr
	}
	concatExpr struct {
		operands []expr
		line     int
	}
	// pathExpr indexes and calls from left to right.
	pathExpr struct {
		first expr
		steps []step
	}
	tableExpr    struct{ fields []field }
	functionExpr struct {
		params   []*variable
		arg      *variable // follows the parameters of a vararg function other than a chunk
		vararg   bool
		usesDots bool
		body     []stmt
		upvalues []*variable
		line     int
	}
)

type link struct {
	operator
	right expr
	line  int
}

// operator is a binary operator. A comparison may swap its operands or negate its result.
type operator struct {
	left, right  int // how tightly it binds
	op           opcode
	swap, negate bool
}

// step is [key], (args), or :key(args).
type step struct {
	key               expr
	call              bool
	args              []expr
	keyLine, callLine int
}

// field is an entry of a constructor; an item of its list has no key.
type field struct {
	key, value expr
	line       int
}

// stmt is a *pathExpr that ends in a call, or a pointer to one of the types below.
type stmt any

type (
	localStmt struct {
		vars   []*variable
		values []expr
	}
	assignStmt struct {
		targets, values []expr
		line            int
	}
	doStmt struct{ body []stmt }
	ifStmt struct {
		branches  []branch
		otherwise []stmt
	}
	whileStmt  branch
	repeatStmt branch
	// forStmt has three hidden variables before the visible ones.
	forStmt struct {
		numeric bool
		vars    []*variable
		values  []expr
		body    []stmt
		line    int
	}
	returnStmt struct{ values []expr }
	breakStmt  struct{}
)

type branch struct {
	condition expr
	body      []stmt
}

func (e *pathExpr) last() *step { return &e.steps[len(e.steps)-1] }

func isCall(e expr) bool {
	path, ok := e.(*pathExpr)
	return ok && path.last().call
}

// isMulti reports whether e may have any number of values.
func isMulti(e expr) bool {
	_, dots := e.(*varargExpr)
	return dots || isCall(e)
}

func unparen(e expr) expr {
	for {
		paren, ok := e.(*parenExpr)
		if !ok {
			return e
		}
		e = paren.inner
	}
}

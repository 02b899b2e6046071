package lua

// blamedOperand returns the operand whose name an error about the value of e shows, or nil.
// Lua 5.1 looks for the name along the path on which every conditional jump is taken, whatever
// happened at run time, and finds one only if that path comes to the last operand.
func (e *logicalExpr) blamedOperand() expr {
	last := len(e.operands) - 1
	for _, part := range e.operands[:last] {
		if assumedTruth(part, e.or) == e.or {
			return nil
		}
	}
	return e.operands[last]
}

// assumedTruth returns the truth of e on that path, where e's test jumps if its truth is jumpsIf.
func assumedTruth(e expr, jumpsIf bool) bool {
	switch e := unparen(e).(type) {
	case Value:
		return e.Truthy()
	case *unaryExpr:
		if e.op == opNot {
			return !assumedTruth(e.operand, !jumpsIf)
		}
	case *logicalExpr:
		if last := e.blamedOperand(); last != nil {
			return assumedTruth(last, jumpsIf)
		}
		return e.or
	}
	return jumpsIf
}

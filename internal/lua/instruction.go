package lua

// instruction is one step of the machine. Below, R is the registers of the running function, K its
// constants, and B and C are operands: a register, or the complement of a constant's index.
type instruction struct {
	op      opcode
	a       uint8
	want    bool // the outcome on which a test jumps
	b, c, d int32
}

type opcode uint8

// Jumps go to the instruction d. A count of Multi stands for all the values up to the top of the stack.
const (
	opMove       opcode = iota // R[a] = R[b]
	opConstant                 // R[a] = K[b]
	opNil                      // b registers from R[a] = nil
	opGetUpvalue               // R[a] = upvalue b
	opSetUpvalue               // upvalue b = R[a]
	opGetGlobal                // R[a] = globals[K[c]], whose hash is d
	opSetGlobal                // globals[K[c]] = R[a]
	opGetField                 // R[a] = R[b][K[c]], whose hash is d
	opSetField                 // R[a][K[c]] = B
	opMethod                   // R[a+1] = R[b], then as opGetField
	opGetIndex                 // R[a] = R[b][C]
	opSetIndex                 // R[a][C] = B
	opNewTable                 // R[a] = a table with room for b items and c fields
	opSetList                  // R[a][c+1], ... = b registers from R[a+1]
	opAdd                      // R[a] = B + C, and likewise down to opPow
	opSub
	opMul
	opDiv
	opMod
	opPow
	opNegate    // R[a] = -R[b]
	opNot       // R[a] = not R[b]
	opLength    // R[a] = #R[b]
	opConcat    // R[a] = R[b] .. ... .. R[c]
	opJump      // jump
	opTest      // jump if the truth of R[a] is want
	opEqual     // jump if B == C is want
	opLess      // jump if B < C is want
	opLessEqual // jump if B <= C is want
	opLoop      // jump backwards
	opForPrepare
	opForLoop  // R[a] += R[a+2]; unless past R[a+1], R[a+3] = R[a] and jump
	opIterate  // c registers from R[a+3] = R[a](R[a+1], R[a+2]); unless nil, R[a+2] = R[a+3] and jump
	opCall     // c registers from R[a] = R[a](b registers from R[a+1])
	opTailCall // as opCall, in place of the running function
	opReturn   // return b registers from R[a]
	opClosure  // R[a] = a closure of child b
	opClose    // close the upvalues from R[a] up
	opVararg   // c registers from R[a] = ...
)

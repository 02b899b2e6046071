package lua

import (
	"cmp"
	"fmt"
	"slices"
)

// ErrorKind tells who may catch an Error.
type ErrorKind uint8

// The kinds of errors.
const (
	Ordinary    ErrorKind = iota
	OutOfMemory           // skips message handlers
	Aborted               // skips message handlers, and every PCall but the outermost
)

// Error is a Lua error: the value of the panic while it is raised, and the result of PCall.
type Error struct {
	Value Value
	Kind  ErrorKind
}

func (e *Error) Error() string { return e.Value.String() }

// Raise raises v as an error.
func (s *State) Raise(v Value) { panic(&Error{Value: v}) }

// Abort raises v as an error that scripts cannot catch: it ends the outermost PCall, and no handler sees it.
func (s *State) Abort(v Value) { panic(&Error{Value: v, Kind: Aborted}) }

// Errorf raises a message that starts with the position of the running native's caller, like luaL_error.
func (s *State) Errorf(format string, args ...any) { s.raiseAt(1, fmt.Sprintf(format, args...)) }

// runtimeError raises a message that starts with the position of the running function, if it is Lua's.
func (s *State) runtimeError(format string, args ...any) { s.raiseAt(0, fmt.Sprintf(format, args...)) }

func (s *State) raiseAt(level int, message string) {
	s.Charge(len(message))
	s.Raise(String(s.Where(level) + message))
}

// operandError reports a value whose type does not suit the running instruction.
// The value came from the given register, or from none if that is negative.
func (s *State) operandError(action string, v Value, register int32) {
	if n := len(s.frames); n > 0 {
		if o, ok := s.frames[n-1].origin(register); ok {
			s.runtimeError("attempt to %s %s '%s' (a %s value)", action, o.kind, o.name, v.Type())
		}
	}
	s.runtimeError("attempt to %s a %s value", action, v.Type())
}

// origin returns the variable that the current instruction has in a register.
func (f *frame) origin(register int32) (origin, bool) {
	if p := f.fn.proto; p != nil {
		pc := int32(f.pc - 1)
		i, _ := slices.BinarySearchFunc(p.names, pc, func(o origin, pc int32) int { return cmp.Compare(o.pc, pc) })
		for ; i < len(p.names) && p.names[i].pc == pc; i++ {
			if p.names[i].register == register {
				return p.names[i], true
			}
		}
	}
	return origin{name: "?"}, false
}

// calleeOrigin returns the variable through which the running native was called.
func (s *State) calleeOrigin() origin {
	if n := len(s.frames); n >= 2 && s.frames[n-2].fn.proto != nil {
		caller := &s.frames[n-2]
		if in := caller.fn.proto.code[caller.pc-1]; in.op == opCall || in.op == opTailCall || in.op == opIterate {
			o, _ := caller.origin(int32(in.a))
			return o
		}
	}
	return origin{name: "?"}
}

// Activation describes an active call.
type Activation struct {
	Function *Function // nil for a call that a tail call has replaced
	Source   string    // the chunk's name as given to Compile, "=[C]" or "=(tail call)"
	Line     int       // -1 if there is none
}

// Caller describes the call at a level: 0 is the running function, 1 its caller, and so on.
func (s *State) Caller(level int) (Activation, bool) {
	for i := len(s.frames) - 1; i >= 0 && level >= 0; i-- {
		f := &s.frames[i]
		switch p := f.fn.proto; {
		case level == 0 && p == nil:
			return Activation{f.fn, "=[C]", -1}, true
		case level == 0:
			return Activation{f.fn, p.source, int(p.lines[max(f.pc-1, 0)])}, true
		case level <= f.tailCalls:
			return Activation{nil, "=(tail call)", -1}, true
		}
		level -= 1 + f.tailCalls
	}
	return Activation{}, false
}

// Where returns "source:line: " for the call at a level, or "" if that is not Lua code.
func (s *State) Where(level int) string {
	if a, ok := s.Caller(level); ok && a.Line > 0 {
		return fmt.Sprintf("%s:%d: ", shortSource(a.Source, 60), a.Line)
	}
	return ""
}

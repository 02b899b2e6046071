package lua

import (
	"math"
	"unsafe"

	"gyre/internal/lua/cmath"
)

func calculate(op opcode, a, b float64) float64 {
	switch op {
	case opAdd:
		return a + b
	case opSub:
		return a - b
	case opMul:
		return a * b
	case opDiv:
		return a / b
	case opMod:
		return a - float64(math.Floor(a/b)*b) // the conversion forbids a fused multiply-add
	case opPow:
		return Number(cmath.Pow(a, b)).Num()
	}
	return -a
}

// arithmetic applies an operator to operands that are not both numbers.
func (s *State) arithmetic(in *instruction, a, b Value) Value {
	x, okA := s.toNumber(a)
	y, okB := s.toNumber(b)
	if okA && okB {
		return Number(calculate(in.op, x, y))
	}
	v, ok := s.combineBy(arithmeticEvents[in.op-opAdd], a, b)
	if !ok {
		culprit, register := a, in.b
		if okA {
			culprit, register = b, in.c
		}
		s.operandError("perform arithmetic on", culprit, register)
	}
	return v
}

func isText(v Value) bool { return v.IsString() || v.IsNumber() }

// concat joins the registers from first to last, working from the right.
func (s *State) concat(base int, first, last int32) Value {
	for last > first {
		r := s.stack[base:]
		from := last - 1
		if a, b := r[from], r[last]; isText(a) && isText(b) {
			for from > first && isText(r[from-1]) {
				from--
			}
			r[from] = s.join(r[from : last+1])
		} else if v, ok := s.combineBy(eventConcat, a, b); ok {
			s.stack[base+int(from)] = v
		} else if isText(a) {
			s.operandError("concatenate", b, last)
		} else {
			s.operandError("concatenate", a, from)
		}
		last = from
	}
	return s.stack[base+int(first)]
}

// join concatenates strings and numbers in one allocation.
func (s *State) join(parts []Value) Value {
	numerals, size := s.scratch[:0], 0 // each numeral follows its length
	for _, v := range parts {
		if v.IsNumber() {
			at := len(numerals)
			numerals = AppendNumber(append(numerals, 0), v.Num())
			numerals[at] = byte(len(numerals) - at - 1)
			size += int(numerals[at])
		} else {
			size += len(v.str())
		}
	}
	s.scratch = numerals
	s.ChargeString(size)
	joined := make([]byte, 0, size)
	for _, v := range parts {
		if v.IsNumber() {
			end := 1 + numerals[0]
			joined, numerals = append(joined, numerals[1:end]...), numerals[end:]
		} else {
			joined = append(joined, v.str()...)
		}
	}
	return String(unsafe.String(unsafe.SliceData(joined), size))
}

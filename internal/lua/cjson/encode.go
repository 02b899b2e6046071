package cjson

import (
	"fmt"
	"math"

	"gyre/internal/lua"
	"gyre/internal/lua/buffer"
	"gyre/internal/lua/cfmt"
)

// escapes has the text for each byte that cannot stand for itself.
var escapes = func() (table [256]string) {
	for b := range 0x20 {
		table[b] = fmt.Sprintf(`\u%04x`, b)
	}
	table[0x7f] = `\u007f`
	for i, b := range []byte(escapedBytes) {
		table[b] = `\` + escapeLetters[i:i+1]
	}
	return table
}()

const (
	escapedBytes  = "\"\\/\b\f\n\r\t"
	escapeLetters = `"\/bfnrt`
)

type encoder struct {
	*settings
	s     *lua.State
	out   *buffer.Buffer
	depth int
	slots int // that the open tables would take on Lua's stack, which bounds any depth setting
}

func (c *settings) encode(s *lua.State) int {
	s.ArgCheck(s.Top() == 1, 1, "expected 1 argument")
	e := encoder{settings: c, s: s, out: buffer.New(s)}
	e.value(s.Arg(1))
	return s.Return(e.out.Finish())
}

func (e *encoder) refuse(kind lua.Type, reason string) {
	e.s.Errorf("Cannot serialise %s: %s", kind, reason)
}

func (e *encoder) value(v lua.Value) {
	e.s.Tick()
	switch {
	case v.IsString():
		e.string(v.Str())
	case v.IsNumber():
		e.number(v.Num())
	case v.Table() != nil:
		e.table(v.Table())
	case v == lua.True:
		e.out.Add("true")
	case v == lua.False:
		e.out.Add("false")
	case v.IsNil() || v == null:
		e.out.Add("null")
	default:
		e.refuse(v.Type(), "type not supported")
	}
}

func (e *encoder) string(str string) {
	e.out.AddByte('"')
	copied := 0
	for i := range len(str) {
		if escape := escapes[str[i]]; escape != "" {
			e.out.Add(str[copied:i])
			e.out.Add(escape)
			copied = i + 1
		}
	}
	e.out.Add(str[copied:])
	e.out.AddByte('"')
}

func (e *encoder) number(x float64) {
	switch finite := math.Abs(x) <= math.MaxFloat64; {
	case !finite && e.encodeInvalid == off:
		e.refuse(lua.TypeNumber, "must not be NaN or Inf")
	case !finite && e.encodeInvalid == asNull:
		e.out.Add("null")
	case math.IsNaN(x):
		e.out.Add("nan")
	default:
		e.out.Reserve(32)
		e.out.Bytes = cfmt.Spec{Verb: 'g', Precision: e.precision}.AppendFloat(e.out.Bytes, x)
	}
}

func (e *encoder) table(t *lua.Table) {
	if e.depth++; e.depth > e.encodeDepth || !e.s.Room(e.slots+3) {
		e.s.Errorf("Cannot serialise, excessive nesting (%d)", e.depth)
	}
	e.s.ScanTable(t)
	if length := e.arrayLength(t); length > 0 {
		e.array(t, length)
	} else {
		e.object(t)
	}
	e.depth--
}

// arrayLength returns the highest key, or 0 if t is to be an object.
func (e *encoder) arrayLength(t *lua.Table) int {
	count, highest := 0, 0.0
	for k := range t.All {
		x := k.Num()
		if !k.IsNumber() || x < 1 || x != math.Floor(x) {
			return 0
		}
		count, highest = count+1, max(highest, x)
	}
	length := max(int(cfmt.Int(highest)), 0)
	if e.sparseRatio == 0 || length <= count*e.sparseRatio || length <= e.sparseSafe {
		return length
	}
	if e.sparseAsObject == off {
		e.refuse(lua.TypeTable, "excessively sparse array")
	}
	return 0
}

func (e *encoder) array(t *lua.Table, length int) {
	e.slots++
	separator := byte('[')
	for i := range length {
		e.out.AddByte(separator)
		separator = ','
		e.value(t.GetInt(i + 1))
	}
	e.out.AddByte(']')
	e.slots--
}

func (e *encoder) object(t *lua.Table) {
	e.slots += 2
	e.out.AddByte('{')
	separator := ""
	for k, v := range t.All {
		e.out.Add(separator)
		separator = ","
		switch {
		case k.IsString():
			e.string(k.Str())
		case k.IsNumber():
			e.out.AddByte('"')
			e.number(k.Num())
			e.out.AddByte('"')
		default:
			e.refuse(k.Type(), "table key must be a number or string")
		}
		e.out.AddByte(':')
		e.value(v)
	}
	e.out.AddByte('}')
	e.slots -= 2
}

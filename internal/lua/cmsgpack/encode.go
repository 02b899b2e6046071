package cmsgpack

import (
	"encoding/binary"
	"math"

	"gyre/internal/lua"
	"gyre/internal/lua/buffer"
	"gyre/internal/lua/cfmt"
)

// maxNesting is the depth at which a table is written as nil.
const maxNesting = 16

type encoder struct {
	s   *lua.State
	out *buffer.Buffer
}

func (e encoder) value(v lua.Value, depth int) {
	switch kind := v.Type(); {
	case kind == lua.TypeString:
		e.string(v.Str())
	case kind == lua.TypeNumber:
		e.number(v.Num())
	case kind == lua.TypeTable && depth < maxNesting:
		e.table(v.Table(), depth+1)
	case kind != lua.TypeBoolean:
		e.out.AddByte(null)
	case v.Truthy():
		e.out.AddByte(yes)
	default:
		e.out.AddByte(no)
	}
}

// head writes a first byte and then the low bytes of a word.
func (e encoder) head(first byte, word uint64, width int) {
	e.out.Reserve(9)
	b := binary.BigEndian.AppendUint64(append(e.out.Bytes, first), word<<(64-8*width))
	e.out.Bytes = b[:len(b)-8+width]
}

// shortest writes a word in the first member of a family that can hold magnitude.
func (e encoder) shortest(first byte, width int, word, magnitude uint64) {
	for magnitude>>(8*width) != 0 {
		first, width = first+1, width*2
	}
	e.head(first, word, width)
}

// length writes n within the first byte if it is below limit, and after it otherwise.
func (e encoder) length(n int, fixed byte, limit int, first byte, width int) {
	if n < limit {
		e.out.AddByte(fixed + byte(n))
	} else {
		e.shortest(first, width, uint64(n), uint64(n))
	}
}

func (e encoder) string(str string) {
	e.length(len(str), fixString, 32, string8, 1)
	e.out.Add(str)
}

func (e encoder) number(x float64) {
	switch n := cfmt.Long(x); {
	case float64(n) != x && float64(float32(x)) == x:
		e.head(float32Type, uint64(math.Float32bits(float32(x))), 4)
	case float64(n) != x:
		e.head(float64Type, math.Float64bits(x), 8)
	case n >= -32 && n < 128:
		e.out.AddByte(byte(n))
	case n > 0:
		e.shortest(uint8Type, 1, uint64(n), uint64(n))
	default:
		e.shortest(int8Type, 1, uint64(n), uint64(^n)<<1)
	}
}

// table writes an array if the keys are exactly 1 to n, and a map otherwise.
func (e encoder) table(t *lua.Table, depth int) {
	e.s.ScanTable(t)
	count, highest := 0, 0.0
	for k := range t.All {
		e.s.Tick()
		count++
		if x := k.Num(); k.IsNumber() && x >= 1 && x == math.Floor(x) {
			highest = max(highest, x)
		} else {
			highest = math.Inf(1)
		}
	}
	if highest == float64(count) {
		e.length(count, fixArray, 16, array16, 2)
		for i := range count {
			e.value(t.GetInt(i+1), depth)
		}
		return
	}
	e.length(count, fixMap, 16, map16, 2)
	for k, v := range t.All {
		e.value(k, depth)
		e.value(v, depth)
	}
}

package cmsgpack

import (
	"math"

	"gyre/internal/lua"
)

// A decoder keeps each unfinished table and its key on the stack. That counts them as
// the script's memory, and bounds the nesting.
type decoder struct {
	s    *lua.State
	rest string
}

func (d *decoder) take(n uint64) string {
	if n > uint64(len(d.rest)) {
		d.s.Errorf("Missing bytes in input.")
	}
	taken := d.rest[:n]
	d.rest = d.rest[n:]
	return taken
}

// word reads an unsigned number.
func (d *decoder) word(width uint64) (n uint64) {
	for _, b := range []byte(d.take(width)) {
		n = n<<8 | uint64(b)
	}
	return n
}

func (d *decoder) value() lua.Value {
	first := d.take(1)[0]
	if !d.s.Room(1) {
		d.s.Errorf("stack overflow (too many return values at once; use unpack_one or unpack_limit instead.)")
	}
	switch {
	case first < fixMap || first >= fixNegative:
		return lua.Int(int(int8(first)))
	case first < fixArray:
		return d.table(uint64(first-fixMap), true)
	case first < fixString:
		return d.table(uint64(first-fixArray), false)
	case first < null:
		return lua.String(d.take(uint64(first - fixString)))
	}
	switch first {
	case null:
		return lua.Nil
	case no, yes:
		return lua.Bool(first == yes)
	case float32Type:
		return lua.Number(float64(math.Float32frombits(uint32(d.word(4)))))
	case float64Type:
		return lua.Number(math.Float64frombits(d.word(8)))
	case uint8Type, uint8Type + 1, uint8Type + 2, uint8Type + 3:
		return lua.Number(float64(int64(d.word(1 << (first - uint8Type))))) // from 2^63 on, Redis wraps too
	case int8Type, int8Type + 1, int8Type + 2, int8Type + 3:
		width := uint64(1) << (first - int8Type)
		unused := 64 - 8*width
		return lua.Number(float64(int64(d.word(width)<<unused) >> unused))
	case string8, string8 + 1, string8 + 2:
		return lua.String(d.take(d.word(1 << (first - string8))))
	case array16, array16 + 1:
		return d.table(d.word(2<<(first-array16)), false)
	case map16, map16 + 1:
		return d.table(d.word(2<<(first-map16)), true)
	}
	d.s.Errorf("Bad data format in input.")
	return lua.Nil
}

// table lets the table grow entry by entry. The count is not to be trusted, and a size
// given in advance would change the order of keys and the length of an array with nils.
func (d *decoder) table(count uint64, keyed bool) lua.Value {
	s := d.s
	t := s.NewTable(0, 0)
	s.Push(t.Value())
	if !keyed && !s.Room(1) {
		s.Errorf("stack overflow (in function mp_decode_to_lua_array)")
	}
	for i := range count {
		s.Tick()
		key := lua.Int(int(i + 1))
		if keyed {
			key = d.value()
		}
		s.Push(key)
		s.RawSet(t, key, d.value())
		s.Pop()
	}
	return s.Pop()
}

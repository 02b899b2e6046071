package lua

import "encoding/binary"

// Dump returns the compiled code of a function, or false for a native. Equal code
// gives equal bytes. They start as Lua's bytecode does, and nothing loads them.
func (f *Function) Dump() (string, bool) {
	if f.proto == nil {
		return "", false
	}
	return string(f.proto.appendDump([]byte("\x1bLua"))), true
}

func (p *Proto) appendDump(out []byte) []byte {
	put := func(numbers ...int) {
		for _, n := range numbers {
			out = binary.AppendVarint(out, int64(n))
		}
	}
	bit := map[bool]int{true: 1}
	put(p.params, bit[p.vararg], len(p.captures), len(p.code), len(p.constants), len(p.children))
	for _, c := range p.captures {
		put(bit[c.local], c.index)
	}
	for _, in := range p.code {
		put(int(in.op), int(in.a), bit[in.want], int(in.b), int(in.c), int(in.d))
	}
	for _, v := range p.constants {
		out = append(binary.LittleEndian.AppendUint64(out, v.word), v.Str()...)
	}
	for _, child := range p.children {
		out = child.appendDump(out)
	}
	return out
}

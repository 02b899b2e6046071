package lua

import "strings"

// Proto is compiled code. It never changes.
type Proto struct {
	code      []instruction
	constants []Value
	children  []*Proto
	captures  []capture
	params    int
	registers int
	vararg    bool
	argTable  bool // the extra arguments go into the local "arg"
	size      int

	source string
	lines  []int32  // by instruction
	names  []origin // ordered by instruction
}

// Size returns the bytes that p and the functions within it take up.
func (p *Proto) Size() int { return p.size }

// capture tells where a new closure finds an upvalue: in its maker's registers or among its upvalues.
type capture struct {
	local bool
	index int
}

// origin names the variable that an instruction's operand was read from, for error messages.
type origin struct {
	pc, register int32
	kind, name   string
}

// shortSource returns a chunk's name as messages show it, given the size of C Lua's buffer for it.
func shortSource(name string, size int) string {
	name, _, _ = strings.Cut(name, "\x00")
	if rest, ok := strings.CutPrefix(name, "="); ok {
		return rest[:min(len(rest), size-1)]
	}
	if rest, ok := strings.CutPrefix(name, "@"); ok {
		if room := size - 8; len(rest) > room {
			return "..." + rest[len(rest)-room:]
		}
		return rest
	}
	end := min(len(name), size-17)
	if i := strings.IndexAny(name[:end], "\r\n"); i >= 0 {
		end = i
	}
	if end < len(name) {
		name = name[:end] + "..."
	}
	return `[string "` + name + `"]`
}

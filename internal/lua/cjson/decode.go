package cjson

import (
	"strings"

	"gyre/internal/lua"
)

// A decoder keeps each unfinished table and its key on the stack. That counts them as
// the script's memory, and bounds any depth setting.
type decoder struct {
	*settings
	s     *lua.State
	text  string
	at    int
	depth int
}

func (c *settings) decode(s *lua.State) int {
	s.ArgCheck(s.Top() == 1, 1, "expected 1 argument")
	text := s.CheckString(1)
	if len(text) >= 2 && (text[0] == 0 || text[1] == 0) {
		s.Errorf("JSON parser does not support UTF-16 or UTF-32")
	}
	text, _, _ = strings.Cut(text, "\x00")
	d := decoder{settings: c, s: s, text: text}
	s.Push(d.value())
	d.expect(0, "the end")
	return 1
}

// peek skips white space and returns the next byte, or 0 at the end.
func (d *decoder) peek() byte {
	for ; d.at < len(d.text); d.at++ {
		if b := d.text[d.at]; b > ' ' || b != ' ' && b != '\n' && b != '\t' && b != '\r' {
			return b
		}
	}
	return 0
}

func (d *decoder) accept(b byte) bool {
	if d.peek() != b {
		return false
	}
	d.at++
	return true
}

func (d *decoder) expect(b byte, wanted string) {
	if !d.accept(b) {
		d.unexpected(wanted)
	}
}

// The names that errors give to what was found.
var (
	markNames = map[byte]string{
		0: "T_END", '{': "T_OBJ_BEGIN", '}': "T_OBJ_END", '[': "T_ARR_BEGIN", ']': "T_ARR_END", ':': "T_COLON", ',': "T_COMMA",
	}
	scalarNames = map[lua.Type]string{
		lua.TypeString: "T_STRING", lua.TypeNumber: "T_NUMBER", lua.TypeBoolean: "T_BOOLEAN", lua.TypeUserdata: "T_NULL",
	}
)

// unexpected raises an error about whatever comes next.
func (d *decoder) unexpected(wanted string) {
	found, isMark := markNames[d.peek()]
	if start := d.at; !isMark {
		found = scalarNames[d.scalar(wanted).Type()]
		d.at = start
	}
	d.fail(wanted, found)
}

func (d *decoder) fail(wanted, found string) {
	d.s.Errorf("Expected %s but found %s at character %d", wanted, found, d.at+1)
}

func (d *decoder) value() lua.Value {
	d.s.Tick()
	switch d.peek() {
	case '{':
		return d.object()
	case '[':
		return d.array()
	case 0, '}', ']', ':', ',':
		d.unexpected("value")
	}
	return d.scalar("value")
}

// open enters a table, which will need some slots on the stack.
func (d *decoder) open(slots int) *lua.Table {
	d.at++
	if d.depth++; d.depth > d.decodeDepth || !d.s.Room(slots) {
		d.s.Errorf("Found too many nested data structures (%d) at character %d", d.depth, d.at)
	}
	t := d.s.NewTable(0, 0)
	d.s.Push(t.Value())
	return t
}

func (d *decoder) close() lua.Value {
	d.depth--
	return d.s.Pop()
}

func (d *decoder) array() lua.Value {
	t := d.open(2)
	for i := 1; !d.accept(']'); i++ {
		if i > 1 {
			d.expect(',', "comma or array end")
		}
		d.s.RawSetInt(t, i, d.value())
	}
	return d.close()
}

func (d *decoder) object() lua.Value {
	const wantedKey = "object key string"
	t := d.open(3)
	for first := true; !d.accept('}'); first = false {
		if !first {
			d.expect(',', "comma or object end")
		}
		if d.peek() != '"' {
			d.unexpected(wantedKey)
		}
		key := d.string(wantedKey)
		d.s.Push(key)
		d.expect(':', "colon")
		d.s.RawSet(t, key, d.value())
		d.s.Pop()
	}
	return d.close()
}

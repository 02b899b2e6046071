package script

import (
	"strconv"
	"strings"

	"gyre/internal/lua"
	"gyre/internal/num"
)

// countedField marks the table of an error that statistics have already counted.
const countedField = "ignore_error_stats_update"

// tagged returns the table {tag = v}, which is how Lua holds the types that it lacks.
func tagged(s *lua.State, tag string, v lua.Value) lua.Value {
	t := s.NewTable(0, 1)
	s.RawSetString(t, tag, v)
	return t.Value()
}

// errorTable returns an error reply as Lua holds it. A lone word gets the code ERR.
func errorTable(s *lua.State, text string) lua.Value {
	code, message, hasCode := strings.Cut(untilNUL(text), " ")
	if !hasCode {
		code, message = "ERR", code
	}
	s.Charge(len(text))
	return tagged(s, "err", lua.String(code+" "+strings.Trim(message, "\r\n")))
}

func countedErrorTable(s *lua.State, text string) lua.Value {
	v := errorTable(s, oneLine(text))
	s.RawSetString(v.Table(), countedField, lua.True)
	return v
}

func oneLine(text string) string {
	return strings.ReplaceAll(strings.ReplaceAll(text, "\r", " "), "\n", " ")
}

func untilNUL(text string) string {
	text, _, _ = strings.Cut(text, "\x00")
	return text
}

// stringLists returns two tables of strings, all cut from one copy.
func stringLists(s *lua.State, first, second [][]byte) (lua.Value, lua.Value) {
	lists, size := [2][][]byte{first, second}, 0
	for _, list := range lists {
		for _, item := range list {
			size += len(item)
		}
	}
	s.Charge(size)
	var text strings.Builder
	text.Grow(size)
	var tables [2]*lua.Table
	for i, list := range lists {
		tables[i] = s.NewTable(len(list), 0)
		for j, item := range list {
			text.Write(item)
			s.RawSetInt(tables[i], j+1, lua.String(text.String()[text.Len()-len(item):]))
		}
	}
	return tables[0].Value(), tables[1].Value()
}

// replyValue converts a handler's reply. The commonest ones are not copied.
func replyValue(s *lua.State, reply []byte) lua.Value {
	switch string(reply) {
	case "+OK\r\n":
		return tagged(s, "ok", lua.String("OK"))
	case "$-1\r\n", "":
		return lua.False
	}
	if reply[0] == ':' {
		n, _ := num.ParseInt(reply[1 : len(reply)-2])
		return lua.Number(float64(n))
	}
	s.Charge(len(reply))
	r := replyReader{s, string(reply)}
	return r.value()
}

// replyReader reads RESP that is known to be well formed. Its strings share the text.
type replyReader struct {
	state *lua.State
	rest  string
}

func (r *replyReader) take(n int) string {
	text := r.rest[:n]
	r.rest = r.rest[n+len("\r\n"):]
	return text
}

func (r *replyReader) value() lua.Value {
	s, line := r.state, r.take(strings.IndexByte(r.rest, '\r'))
	kind, text := line[0], line[1:]
	switch kind {
	case '+':
		return tagged(s, "ok", lua.String(text))
	case '-':
		return countedErrorTable(s, text)
	case '_':
		return lua.Nil
	case '#':
		return lua.Bool(text == "t")
	case ',':
		f, _ := strconv.ParseFloat(text, 64)
		return tagged(s, "double", lua.Number(f))
	case '(':
		return tagged(s, "big_number", lua.String(text))
	}
	n, _ := strconv.Atoi(text)
	switch {
	case kind == ':':
		return lua.Int(n)
	case n < 0:
		return lua.False
	case kind == '$':
		return lua.String(r.take(n))
	}
	return r.compound(kind, n)
}

func (r *replyReader) compound(kind byte, n int) lua.Value {
	s := r.state
	switch kind {
	case '=':
		text, t := r.take(n), s.NewTable(0, 0)
		s.RawSetString(t, "string", lua.String(text[len("txt:"):]))
		s.RawSetString(t, "format", lua.String(text[:len("txt")]))
		return tagged(s, "verbatim_string", t.Value())
	case '%':
		return tagged(s, "map", r.pairs(n, r.value))
	case '~':
		return tagged(s, "set", r.pairs(n, func() lua.Value { return lua.True }))
	case '|':
		r.pairs(n, r.value)
		return r.value()
	}
	t := s.NewTable(n, 0)
	s.Push(t.Value()) // where it counts as the script's memory
	for i := range n {
		s.RawSetInt(t, i+1, r.value())
	}
	return s.Pop()
}

// pairs reads n keys, and gives each the next of the values.
func (r *replyReader) pairs(n int, value func() lua.Value) lua.Value {
	s := r.state
	t := s.NewTable(0, 0)
	s.Push(t.Value())
	for range n {
		key := r.value()
		s.RawSet(t, key, value())
	}
	return s.Pop()
}

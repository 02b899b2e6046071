package script

import (
	"strings"

	"gyre/internal/command"
	"gyre/internal/lua"
	"gyre/internal/lua/cfmt"
	"gyre/resp"
)

// maxReplyDepth is how deeply the tables of a result may nest.
const maxReplyDepth = 1000

// replier writes a script's result.
type replier struct {
	host Host
	call *command.Call
	out  *resp.Writer
	// booleans says that the script has chosen RESP3, and so means true and false as such.
	booleans bool
	// room is how many more bytes it may write. A table that holds itself twice has no other end.
	room int64
}

func (e *Engine) reply(c *command.Call, result lua.Value) error {
	if t := result.Table(); t != nil && t.GetString("err").IsString() {
		return errorReply(t, "")
	}
	r := replier{host: e.host, call: c, out: c.Out, booleans: e.bridge.out.RESP3, room: e.cfg.ScriptMaxMemory}
	if r.value(result, 0); r.room < 0 {
		return command.Error("ERR The script's reply is larger than script-max-memory")
	}
	return nil
}

// errorReply returns the error that a table describes, with a suffix.
func errorReply(t *lua.Table, suffix string) error {
	text, ok := t.GetString("err").ToString()
	if !ok {
		text = "ERR unknown error"
	}
	text = strings.TrimRight(untilNUL(text)+suffix, "\r\n")
	if t.GetString(countedField) == lua.True {
		return command.Relayed(text)
	}
	return command.Error(text)
}

func (r *replier) value(v lua.Value, depth int) {
	if r.room -= int64(len(v.Str())); r.room < 0 || r.call.Abandoned {
		return
	}
	switch kind := v.Type(); {
	case kind == lua.TypeString:
		r.out.BulkString(v.Str())
	case kind == lua.TypeNumber:
		r.out.Int(cfmt.Long(v.Num()))
	case kind == lua.TypeBoolean && r.booleans:
		r.out.Bool(v.Truthy())
	case v == lua.True:
		r.out.Int(1)
	case kind != lua.TypeTable:
		r.out.Null()
	case depth == maxReplyDepth:
		r.fail(command.Error("ERR reached lua stack limit"))
	case !r.scalar(v.Table()):
		r.aggregate(v.Table(), depth+1)
	}
}

func (r *replier) fail(err error) {
	r.host.CountError(err)
	r.out.Error(r.spend(err.Error()))
}

func (r *replier) spend(text string) string {
	r.room -= int64(len(text))
	return text
}

// reserve pays for n elements before any is visited, which bounds the time as well.
func (r *replier) reserve(n int) int {
	const framing = 8 // about what an element takes besides its text
	r.room -= framing * int64(n)
	return n
}

// scalar writes a table that stands for a single value, or reports false.
func (r *replier) scalar(t *lua.Table) bool {
	if t.GetString("err").IsString() {
		r.fail(errorReply(t, ""))
	} else if v := t.GetString("ok"); v.IsString() {
		r.out.Simple(r.spend(untilNUL(v.Str())))
	} else if v := t.GetString("double"); v.IsNumber() {
		r.out.Double(v.Num())
	} else if v := t.GetString("big_number"); v.IsString() {
		r.out.BigNumber(r.spend(oneLine(v.Str())))
	} else {
		return r.verbatim(t.GetString("verbatim_string").Table())
	}
	return true
}

func (r *replier) verbatim(t *lua.Table) bool {
	if t == nil || !t.GetString("format").IsString() || !t.GetString("string").IsString() {
		return false
	}
	r.out.Verbatim(untilNUL(t.GetString("format").Str()), r.spend(t.GetString("string").Str()))
	return true
}

func (r *replier) aggregate(t *lua.Table, depth int) {
	if pairs := t.GetString("map").Table(); pairs != nil {
		r.out.Map(r.reserve(r.entries(pairs)))
		for key, v := range pairs.All {
			r.value(key, depth)
			r.value(v, depth)
		}
	} else if members := t.GetString("set").Table(); members != nil {
		r.out.Set(r.reserve(r.entries(members)))
		for member := range members.All {
			r.value(member, depth)
		}
	} else {
		n := 0
		for !t.GetInt(n + 1).IsNil() {
			n++
		}
		r.out.Array(r.reserve(n))
		for i := range n {
			r.value(t.GetInt(i+1), depth)
		}
	}
}

// entries counts a table's entries, and pays a byte for each empty slot between them.
func (r *replier) entries(t *lua.Table) (n int) {
	for range t.All {
		n++
	}
	r.room -= int64(t.Slots() - n)
	return n
}

package script

import (
	"slices"

	"gyre/internal/command"
	"gyre/internal/lua"
	"gyre/resp"
)

// keptBuffer is the size up to which a buffer is kept for the next script.
const keptBuffer = 64 << 10

// bridge carries a script's commands to the server, and their replies back.
type bridge struct {
	call command.Call
	out  resp.Writer
	args [][]byte
	text []byte // of args
}

func (b *bridge) open(caller *command.Call) {
	c := &b.call
	c.Env, c.DB, c.Caller, c.Replayed = caller.Env, caller.DB, caller.Caller, caller.Replayed
	c.Out, c.Scripted = &b.out, true
	b.out.RESP3, b.out.Grower = false, b
}

func (b *bridge) close() {
	b.call.Caller = nil
	if cap(b.out.Buf) > keptBuffer || cap(b.text) > keptBuffer {
		*b = bridge{}
	}
}

// Grow tells a command to give up a reply that Lua has no room for.
func (b *bridge) Grow(buf []byte, capacity int) []byte {
	b.call.Abandoned = b.call.Abandoned || int64(capacity) > b.call.Config.ScriptMaxMemory
	return append(make([]byte, 0, capacity), buf...)
}

// request returns a native's arguments as a request, which is valid until the next.
func (b *bridge) request(s *lua.State) ([][]byte, error) {
	const numberRoom = 32
	size := 0
	for _, v := range s.Args() {
		if !v.IsString() && !v.IsNumber() {
			return nil, command.Error("ERR Lua redis lib command arguments must be strings or integers")
		}
		size += max(len(v.Str()), numberRoom)
	}
	if size == 0 {
		return nil, command.Error("ERR Please specify at least one argument for this redis lib call")
	}
	if size > cap(b.text) {
		s.Charge(size)
	}
	text, args := slices.Grow(b.text[:0], size), b.args[:0]
	for _, v := range s.Args() {
		start := len(text)
		switch {
		case v.IsString():
			text = append(text, v.Str()...)
		case v.Num() == 0: // with either sign
			text = append(text, '0')
		default:
			text = resp.AppendFloat(text, v.Num())
		}
		args = append(args, text[start:len(text):len(text)])
	}
	b.text, b.args = text, args
	return args, nil
}

// perform runs the command in a native's arguments. It returns the reply, or a
// table that describes the error.
func (e *Engine) perform(s *lua.State) (result lua.Value, ok bool) {
	b := &e.bridge
	args, err := b.request(s)
	if err != nil {
		return errorTable(s, err.Error()), false
	}
	b.out.Buf, b.call.Abandoned = b.out.Buf[:0], false
	spec := e.host.Find(args)
	if err = e.admit(spec, args); err == nil {
		err = e.host.Run(&b.call, spec, args)
	} else {
		e.host.CountRefusal(spec)
	}
	if err != nil {
		e.host.CountError(err)
		return countedErrorTable(s, err.Error()), false
	}
	if b.call.Abandoned {
		s.Charge(s.MemoryLimit + 1) // which raises the error
	}
	return replyValue(s, b.out.Buf), true
}

// admit returns the reason, if there is one, why the running program may not
// run a command, and otherwise notes a write.
func (e *Engine) admit(spec *command.Spec, args [][]byte) error {
	switch {
	case spec == nil:
		return command.Error("ERR Unknown Redis command called from script")
	case !spec.Accepts(len(args)):
		return command.Error("ERR Wrong number of args calling Redis command from script")
	case spec.Is(command.NoScript) && (!e.Unrestricted || cannotNest(spec)):
		return command.Error("ERR This Redis command is not allowed from script")
	case !spec.Is(command.Stale) && e.host.StaleRefusal() != nil:
		return command.Error("ERR Can not execute the command on a stale replica")
	}
	if err := e.host.Permit(&e.bridge.call, spec, args); err != nil {
		return err
	}
	r := &e.run
	if r.readOnly && spec.Is(command.Write|command.MayReplicate) {
		return command.Error("ERR Write commands are not allowed from read-only scripts.")
	}
	// A program that has begun to write is let finish, since nothing can undo its writes.
	if r.wrote || !spec.Is(command.Write) {
		return nil
	}
	switch err := e.host.WriteRefusal(); {
	case e.host.IsReadOnlyReplica() && !e.bridge.call.Replayed:
		return command.Error("READONLY You can't write against a read only replica.")
	case err != nil:
		return err
	case r.noMemory != nil && spec.Is(command.DenyOOM):
		return r.noMemory
	}
	r.wrote = true
	return nil
}

// cannotNest reports whether a command would disturb the request that runs the script.
func cannotNest(spec *command.Spec) bool {
	return spec.ACL&(command.CatScripting|command.CatTransaction) != 0 || spec.Is(command.Subscribed|command.NoMulti)
}

package script

import (
	"fmt"

	"gyre/internal/command"
	"gyre/internal/lua"
	"gyre/internal/lua/bitlib"
	"gyre/internal/lua/cjson"
	"gyre/internal/lua/cmsgpack"
	"gyre/internal/lua/stdlib"
	"gyre/internal/lua/structlib"
)

// vm is a sandboxed interpreter, for scripts or for functions.
type vm struct {
	engine  *Engine
	state   *lua.State
	globals *lua.Table
	random  *stdlib.Random
	// kept lies at the bottom of the stack, so that what it holds counts as Lua's memory.
	kept     *lua.Table
	measured int // the bytes that memory last found

	onError lua.Value
	failed  lua.Activation // where the latest error was raised

	registrar *registrar // nil for scripts
}

// newVM returns an interpreter with all that scripts and functions have in common.
func newVM(e *Engine) *vm {
	s := lua.NewState()
	v := &vm{engine: e, state: s, globals: s.Globals(), kept: s.NewTable(0, 0), random: stdlib.Open(s)}
	for _, open := range []func(*lua.State){cjson.Open, cmsgpack.Open, structlib.Open, bitlib.Open} {
		open(s)
	}
	s.Register(v.globals, "pcall", pcall)
	s.RawSetString(v.globals, "redis", v.runningAPI().Value())
	s.Push(v.kept.Value())
	s.Hook = v.hook
	v.onError = lua.NewNative(func(s *lua.State) int {
		v.locate(1)
		return s.Return(s.Arg(1))
	}).Value()
	return v
}

func newScriptVM(e *Engine) *vm {
	v := newVM(e)
	s, api := v.state, v.globals.GetString("redis").Table()
	// Scripts are always replicated by their effects, and never under a debugger.
	s.Register(api, "replicate_commands", func(s *lua.State) int { return s.Return(lua.True) })
	s.Register(api, "breakpoint", func(s *lua.State) int { return s.Return(lua.False) })
	s.Register(api, "debug", func(*lua.State) int { return 0 })
	v.seal(v.globals)
	return v
}

// seal makes it an error to read what globals lack, or to change anything in them.
func (v *vm) seal(globals *lua.Table) {
	v.refuseUnknown(globals)
	freeze(globals)
	freeze(v.state.Metatable(lua.String("")))
}

func (v *vm) refuseUnknown(t *lua.Table) {
	meta := v.state.NewTable(0, 1)
	v.state.Register(meta, "__index", func(s *lua.State) int {
		name, ok := s.Arg(2).ToString()
		if !ok {
			s.Errorf("Second argument to luaProtectedTableError must be a string or number")
		}
		s.Errorf("Script attempted to access nonexistent global variable '%s'", name)
		return 0
	})
	v.state.SetMetatable(t, meta)
}

func freeze(t *lua.Table) {
	if t == nil || t.ReadOnly() {
		return
	}
	t.SetReadOnly(true)
	for _, value := range t.All {
		freeze(value.Table())
	}
	freeze(t.Metatable())
}

// override sets a field of a frozen table.
func (v *vm) override(t *lua.Table, name string, value lua.Value) {
	t.SetReadOnly(false)
	v.state.RawSetString(t, name, value)
	t.SetReadOnly(true)
}

// keep says whether a function outlives the call that made it. It is a value in
// the table, because a key would stay there after its removal.
func (v *vm) keep(f *function, kept bool) {
	code := lua.Nil
	if kept {
		code = f.code.Value()
	}
	v.state.RawSet(v.kept, lua.Int(f.serial), code)
}

// call runs a program. A script finds its keys and arguments in globals, and a
// function is passed them.
func (v *vm) call(p *program, keys, args [][]byte, replayed bool) (lua.Value, error) {
	s := v.state
	keyList, argList := stringLists(s, keys, args)
	if v.registrar != nil {
		result, err := v.protect(p.code, keyList, argList)
		return result, v.failure(p, err)
	}
	if replayed { // Servers that logged whole scripts started each with the same random numbers.
		v.random.Seed(0)
	}
	v.override(v.globals, "KEYS", keyList)
	v.override(v.globals, "ARGV", argList)
	result, err := v.protect(p.code)
	v.override(v.globals, "KEYS", lua.False)
	v.override(v.globals, "ARGV", lua.False)
	p.code.SetEnv(v.globals)
	return result, v.failure(p, err)
}

// protect is the way into Lua.
func (v *vm) protect(f *lua.Function, args ...lua.Value) (lua.Value, *lua.Error) {
	s := v.state
	s.MemoryLimit, v.failed = int(v.engine.cfg.ScriptMaxMemory), lua.Activation{}
	s.Push(f.Value())
	err := s.PCall(s.Return(args...), 1, v.onError)
	s.SetGlobals(v.globals)
	if err != nil {
		return lua.Nil, err
	}
	return s.Pop(), nil
}

func (v *vm) hook(s *lua.State) {
	if r := v.registrar; r != nil && r.library != nil {
		if v.engine.elapsed()-r.started > r.limit {
			s.Abort(lua.String("FUNCTION LOAD timeout"))
		}
	} else if v.engine.mustStop() {
		v.locate(0)
		s.Abort(lua.String("Script killed by user with SCRIPT KILL..."))
	}
}

// locate notes the call at a level as the place of an error, or its caller if it is a native.
func (v *vm) locate(level int) {
	if v.failed, _ = v.state.Caller(level); v.failed.Function != nil && v.failed.Function.IsNative() {
		v.failed, _ = v.state.Caller(level + 1)
	}
}

// failure returns the reply for a program's error, if there was one.
func (v *vm) failure(p *program, err *lua.Error) error {
	if err == nil {
		return nil
	}
	if v.failed.Source == "" {
		return describe(err, " script: "+p.name+".")
	}
	return describe(err, fmt.Sprintf(" script: %s, on %s:%d.", p.name, v.failed.Source, v.failed.Line))
}

// describe returns a Lua error as a reply, with a suffix.
func describe(err *lua.Error, suffix string) error {
	if t := err.Value.Table(); t != nil {
		return errorReply(t, suffix)
	} else if err.Kind == lua.OutOfMemory {
		suffix = " (see script-max-memory)" + suffix
	}
	return command.Error("ERR " + untilNUL(err.Value.String()) + suffix)
}

// memory returns the bytes of Lua's values. Where leaving out the garbage would
// take long, it is counted too.
func (v *vm) memory() int64 {
	const quick = 1 << 20
	if v == nil {
		return 0
	}
	bound := v.state.Memory()
	if bound != v.measured && v.engine.run.program == nil && (v.measured < quick || bound > 2*v.measured) {
		v.measured = v.state.Collect()
	}
	return int64(v.state.Memory())
}

package script

import (
	"bytes"
	"strings"
	"time"

	"gyre/internal/command"
	"gyre/internal/lua"
)

// registrar is the part of an interpreter that loads libraries. Their globals are
// an empty table, behind which stand either those for loading or those for running.
type registrar struct {
	loading, running lua.Value
	registered       int // functions, ever

	library        *library        // that is loading, or nil
	names          map[string]bool // of its functions, in lower case
	started, limit time.Duration
}

// functionVM returns the interpreter of a set of libraries.
func (e *Engine) functionVM(ls *libraries) *vm {
	if ls.vm != nil {
		return ls.vm
	}
	v := newVM(e)
	s, api := v.state, v.basicAPI()
	s.Register(api, "register_function", v.registerFunction)
	v.refuseUnknown(api)
	v.registrar = &registrar{loading: tagged(s, "redis", api.Value()), running: v.globals.Value()}
	v.seal(v.registrar.loading.Table())
	v.seal(v.globals)

	v.globals = s.NewTable(0, 0)
	s.SetMetatable(v.globals, tagged(s, "__index", v.registrar.running).Table())
	freeze(v.globals)
	s.SetGlobals(v.globals)
	ls.vm = v
	return v
}

// load runs a library's source for at most a time, and adds it to a set.
func (e *Engine) load(into *libraries, source []byte, replace bool, limit time.Duration) (*library, error) {
	name, code, err := libraryHeader(source)
	if err != nil {
		return nil, err
	}
	if into.byName[name] != nil && !replace {
		return nil, command.Errorf("ERR Library '%s' already exists", name)
	}
	chunk, err := lua.Compile(string(code), "@user_function")
	if err != nil {
		return nil, command.Errorf("ERR Error compiling function: %v", err)
	}
	lib := &library{name: name, source: bytes.Clone(source)}
	if failure := e.functionVM(into).register(lib, chunk, limit); failure != nil {
		return nil, command.Errorf("ERR Error registering functions: %v", describe(failure, ""))
	}
	if len(lib.functions) == 0 {
		return nil, command.Error("ERR No functions registered")
	}
	return lib, into.merge([]*library{lib}, replace)
}

// loadAll is load for several libraries. It adds all of them or none.
func (e *Engine) loadAll(into *libraries, sources [][]byte, replace bool, limit time.Duration) (err error) {
	staged := libraries{vm: e.functionVM(into)}
	for i := 0; i < len(sources) && err == nil; i++ {
		_, err = e.load(&staged, sources[i], false, limit)
	}
	loaded := staged.sorted()
	for _, lib := range loaded {
		staged.remove(lib)
	}
	if err != nil {
		return err
	}
	return into.merge(loaded, replace)
}

// register runs a library's code, which gives the library its functions.
func (v *vm) register(lib *library, chunk *lua.Proto, limit time.Duration) *lua.Error {
	r := v.registrar
	r.library, r.names, r.started, r.limit = lib, map[string]bool{}, v.engine.elapsed(), limit
	v.override(v.globals.Metatable(), "__index", r.loading)
	_, err := v.protect(lua.NewClosure(chunk, v.globals))
	v.override(v.globals.Metatable(), "__index", r.running)
	for _, f := range lib.functions {
		v.keep(f, false) // until the library is accepted
	}
	r.library, r.names = nil, nil
	return err
}

func (v *vm) registerFunction(s *lua.State) int {
	r := v.registrar
	demand(s, r.library != nil, "redis.register_function can only be called on FUNCTION LOAD command")
	r.registered++
	f := &function{program: program{vm: v, busy: errBusyFunction}, library: r.library, serial: r.registered}
	if s.Top() == 1 {
		f.readNamed(s)
	} else {
		f.readPositional(s)
	}
	demand(s, isName(f.name), strings.TrimPrefix(string(errBadName), "ERR "))
	demand(s, !r.names[strings.ToLower(f.name)], "Function already exists in the library")
	r.library.labels += len(f.name)
	if f.description != nil {
		r.library.labels += len(*f.description)
	}
	demand(s, r.library.labels <= s.MemoryLimit, "The names and descriptions of the functions are larger than script-max-memory")
	r.names[strings.ToLower(f.name)] = true
	r.library.functions = append(r.library.functions, f)
	v.keep(f, true)
	return 0
}

func (f *function) readPositional(s *lua.State) {
	demand(s, s.Top() == 2, "wrong number of arguments to redis.register_function")
	f.name = stringOf(s, s.Arg(1), "first argument to redis.register_function must be a string")
	f.code = s.Arg(2).Function()
	demand(s, f.code != nil, "second argument to redis.register_function must be a function")
}

func (f *function) readNamed(s *lua.State) {
	const given = " given to redis.register_function"
	fields, named := s.Arg(1).Table(), false
	demand(s, fields != nil, "calling redis.register_function with a single argument is only applicable to Lua table "+
		"(representing named arguments).")
	for key, value := range fields.All {
		switch strings.ToLower(stringOf(s, key, "named argument key"+given+" is not a string")) {
		case "function_name":
			f.name, named = stringOf(s, value, "function_name argument"+given+" must be a string"), true
		case "description":
			f.description = new(stringOf(s, value, "description argument"+given+" must be a string"))
		case "callback":
			f.code = value.Function()
			demand(s, f.code != nil, "callback argument"+given+" must be a function")
		case "flags":
			f.readFlags(s, value.Table())
		default:
			demand(s, false, "unknown argument"+given)
		}
	}
	demand(s, named, "redis.register_function must get a function name argument")
	demand(s, f.code != nil, "redis.register_function must get a callback argument")
}

func (f *function) readFlags(s *lua.State, list *lua.Table) {
	demand(s, list != nil, "flags argument to redis.register_function must be a table representing function flags")
	for i := 1; !list.GetInt(i).IsNil(); i++ {
		flag := flagNamed(strings.ToLower(list.GetInt(i).Str()))
		demand(s, flag != 0, "unknown flag given")
		f.flags |= flag
	}
}

func stringOf(s *lua.State, v lua.Value, problem string) string {
	text, ok := v.ToString()
	demand(s, ok, problem)
	return text
}

package script

import (
	"strconv"
	"strings"

	"gyre/internal/journal"
	"gyre/internal/logging"
	"gyre/internal/lua"
	"gyre/internal/lua/cfmt"
	"gyre/internal/version"
)

// basicAPI returns the part of the redis table that a library has while it loads, too.
func (v *vm) basicAPI() *lua.Table {
	s := v.state
	api := s.NewTable(0, 0)
	s.Register(api, "log", v.log)
	for level, name := range []string{"LOG_DEBUG", "LOG_VERBOSE", "LOG_NOTICE", "LOG_WARNING"} {
		s.RawSetString(api, name, lua.Int(level))
	}
	number := 0
	for part := range strings.SplitSeq(version.Redis, ".") {
		n, _ := strconv.Atoi(part)
		number = number<<8 | n
	}
	s.RawSetString(api, "REDIS_VERSION", lua.String(version.Redis))
	s.RawSetString(api, "REDIS_VERSION_NUM", lua.Int(number))
	return api
}

// runningAPI returns the redis table of a running script or function.
func (v *vm) runningAPI() *lua.Table {
	s, api := v.state, v.basicAPI()
	s.Register(api, "call", v.redisCall)
	s.Register(api, "pcall", v.redisPcall)
	s.Register(api, "setresp", v.setresp)
	s.Register(api, "set_repl", v.setRepl)
	s.Register(api, "acl_check_cmd", v.aclCheckCmd)
	s.Register(api, "sha1hex", sha1hex)
	s.Register(api, "error_reply", replyMaker(func(s *lua.State, text string) lua.Value {
		return errorTable(s, strings.TrimPrefix(text, "-"))
	}))
	s.Register(api, "status_reply", replyMaker(func(s *lua.State, text string) lua.Value {
		return tagged(s, "ok", lua.String(text))
	}))
	s.RawSetString(api, "REPL_NONE", lua.Int(0))
	s.RawSetString(api, "REPL_AOF", lua.Int(int(journal.ToAOF)))
	s.RawSetString(api, "REPL_SLAVE", lua.Int(int(journal.ToReplicas)))
	s.RawSetString(api, "REPL_REPLICA", lua.Int(int(journal.ToReplicas)))
	s.RawSetString(api, "REPL_ALL", lua.Int(int(journal.ToAll)))
	return api
}

// demand raises an error reply unless ok.
func demand(s *lua.State, ok bool, problem string) {
	if !ok {
		s.Raise(errorTable(s, "ERR "+problem))
	}
}

func (v *vm) redisCall(s *lua.State) int {
	result, ok := v.engine.perform(s)
	if !ok {
		s.Raise(result)
	}
	s.Push(result)
	return 1
}

func (v *vm) redisPcall(s *lua.State) int {
	result, _ := v.engine.perform(s)
	s.Push(result)
	return 1
}

// pcall is Lua's, but gives the text of an error reply in place of its table.
func pcall(s *lua.State) int {
	s.CheckAny(1)
	n := s.Top()
	s.Push(lua.True)
	for i := range n {
		s.Push(s.Arg(i + 1))
	}
	err := s.PCall(n-1, lua.Multi, lua.Nil)
	if err == nil {
		return s.Top() - n
	}
	if t := err.Value.Table(); t != nil {
		if text := t.GetString("err"); text.IsString() || text.IsNumber() {
			return s.Return(lua.False, text)
		}
	}
	return s.Return(lua.False, err.Value)
}

// soleInteger returns the one argument of a function, as zero if it is no number.
func soleInteger(s *lua.State, function string) int64 {
	demand(s, s.Top() == 1, "redis."+function+"() requires one argument.")
	f, _ := s.Arg(1).ToNumber()
	return cfmt.Long(f)
}

func (v *vm) setresp(s *lua.State) int {
	protocol := soleInteger(s, "setresp")
	demand(s, protocol == 2 || protocol == 3, "RESP version must be 2 or 3.")
	v.engine.bridge.out.RESP3 = protocol == 3
	return 0
}

func (v *vm) setRepl(s *lua.State) int {
	audience := soleInteger(s, "set_repl")
	demand(s, audience&^int64(journal.ToAll) == 0, "Invalid replication flags. Use REPL_AOF, REPL_REPLICA, REPL_ALL or REPL_NONE.")
	v.engine.bridge.call.Journal.SetAudience(journal.Audience(audience))
	return 0
}

func (v *vm) aclCheckCmd(s *lua.State) int {
	e := v.engine
	args, err := e.bridge.request(s)
	if err != nil {
		s.Raise(errorTable(s, err.Error()))
	}
	spec := e.host.Find(args)
	demand(s, spec != nil, "Invalid command passed to redis.acl_check_cmd()")
	demand(s, spec.Accepts(len(args)), "Wrong number of args for redis.acl_check_cmd()")
	return s.Return(lua.Bool(e.host.Allows(&e.bridge.call, spec, args)))
}

func sha1hex(s *lua.State) int {
	demand(s, s.Top() == 1, "wrong number of arguments")
	text, _ := s.Arg(1).ToString()
	s.Charge(len(text))
	d := digestOf([]byte(text))
	return s.Return(s.NewString(d[:]))
}

// replyMaker returns a function of one string, which returns its errors and does not raise them.
func replyMaker(build func(s *lua.State, text string) lua.Value) lua.Native {
	return func(s *lua.State) int {
		if s.Top() != 1 || !s.Arg(1).IsString() {
			return s.Return(errorTable(s, "ERR wrong number or type of arguments"))
		}
		return s.Return(build(s, s.Arg(1).Str()))
	}
}

func (v *vm) log(s *lua.State) int {
	const maxLine = 64 << 10
	levels := [...]func(*logging.Logger, string, ...any){
		(*logging.Logger).Debugf, (*logging.Logger).Verbosef, (*logging.Logger).Noticef, (*logging.Logger).Warningf,
	}
	demand(s, s.Top() >= 2, "redis.log() requires two arguments or more.")
	f, isNumber := s.Arg(1).ToNumber()
	demand(s, isNumber, "First argument must be a number (log level).")
	level := cfmt.Long(f)
	demand(s, 0 <= level && level < int64(len(levels)), "Invalid debug level.")
	var line []byte
	for i, arg := range s.Args()[1:] {
		if text, ok := arg.ToString(); ok && len(line) < maxLine {
			if i > 0 {
				line = append(line, ' ')
			}
			line = append(line, text[:min(len(text), maxLine-len(line))]...)
		}
	}
	levels[level](v.engine.log, "%s", line)
	return 0
}

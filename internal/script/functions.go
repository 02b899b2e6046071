package script

import (
	"errors"
	"time"

	"gyre/internal/command"
	"gyre/internal/glob"
	"gyre/persist/rdb"
)

const engineName = "LUA"

func (e *Engine) fcallFlags(generic command.Flag, args [][]byte) command.Flag {
	if f := e.libraries.function(args[1]); f != nil {
		return f.flags.refine(generic)
	}
	return generic
}

func (e *Engine) fcall(c *command.Call) error {
	f := e.libraries.function(c.Args[1])
	if f == nil {
		return command.Error("ERR Function not found")
	}
	keys, args, err := operands(c, command.Error("ERR Bad number of keys provided"))
	if err != nil {
		return err
	}
	return e.execute(c, &f.program, keys, args)
}

// loadTime is how long a library's code may run to register its functions. One
// that was accepted before has as long as it takes.
func loadTime(c *command.Call) time.Duration {
	if c.Replayed {
		return forever
	}
	return 500 * time.Millisecond
}

func (e *Engine) functionLoad(c *command.Call) error {
	options, source := c.Args[2:len(c.Args)-1], c.Args[len(c.Args)-1]
	for _, option := range options {
		if !command.Is(option, "replace") {
			return command.Errorf("ERR Unknown option given: %s", option)
		}
	}
	lib, err := e.load(&e.libraries, source, len(options) > 0, loadTime(c))
	if err != nil {
		return err
	}
	c.Dirty(1)
	c.Out.BulkString(lib.name)
	return nil
}

func (e *Engine) functionDelete(c *command.Call) error {
	lib := e.libraries.byName[string(c.Args[2])]
	if lib == nil {
		return command.Error("ERR Library not found")
	}
	e.libraries.remove(lib)
	c.Dirty(1)
	return c.OK()
}

func (e *Engine) functionFlush(c *command.Call) error {
	if len(c.Args) > 3 {
		return c.SubcommandSyntax()
	} else if !isFlushMode(c.Args[2:]) {
		return command.Error("ERR FUNCTION FLUSH only supports SYNC|ASYNC option")
	}
	e.libraries = libraries{}
	c.Dirty(1)
	return c.OK()
}

func (e *Engine) functionDump(c *command.Call) error {
	return c.Bulk(rdb.DumpFunctions(e.Libraries(), c.Config.RDBCompression))
}

func (e *Engine) functionRestore(c *command.Call) error {
	var flush, replace bool
	if len(c.Args) > 4 {
		return c.SubcommandSyntax()
	} else if len(c.Args) == 4 {
		flush, replace = command.Is(c.Args[3], "flush"), command.Is(c.Args[3], "replace")
		if !flush && !replace && !command.Is(c.Args[3], "append") {
			return command.Error("ERR Wrong restore policy given, value should be either FLUSH, APPEND or REPLACE.")
		}
	}
	sources, err := rdb.RestoreFunctions(c.Args[2])
	switch {
	case errors.Is(err, rdb.ErrFooter):
		return command.Error("ERR DUMP payload version or checksum are wrong")
	case errors.Is(err, rdb.ErrNotFunction):
		return command.Error("ERR given type is not a function")
	case err != nil:
		return command.Error("ERR Failed loading library payload")
	}
	target := &e.libraries
	if flush {
		target = new(libraries)
	}
	if err := e.loadAll(target, sources, replace, loadTime(c)); err != nil {
		return err
	}
	e.libraries = *target
	c.Dirty(1)
	return c.OK()
}

func (e *Engine) functionList(c *command.Call) error {
	var pattern []byte
	var withCode, filtered bool
	for i := 2; i < len(c.Args); i++ {
		switch arg := c.Args[i]; {
		case !withCode && command.Is(arg, "withcode"):
			withCode = true
		case filtered || !command.Is(arg, "libraryname"):
			return command.Errorf("ERR Unknown argument %s", arg)
		case i+1 == len(c.Args):
			return command.Error("ERR library name argument was not given")
		default:
			i++
			pattern, filtered = c.Args[i], true
		}
	}
	mark, n := c.Out.Defer(), 0
	for _, lib := range e.libraries.sorted() {
		if !filtered || glob.MatchFold(pattern, []byte(lib.name)) {
			lib.describe(c.Out, withCode)
			n++
		}
	}
	c.Out.SetArray(mark, n)
	return nil
}

func (e *Engine) functionStats(c *command.Call) error {
	w, r := c.Out, &e.run
	if r.program != nil && r.program.busy != errBusyFunction {
		return r.program.busy
	}
	w.Map(2)
	w.BulkString("running_script")
	if r.program == nil {
		w.Null()
	} else {
		w.Map(3)
		w.BulkString("name")
		w.BulkString(r.program.name)
		w.BulkString("command")
		w.Array(len(r.request))
		for _, arg := range r.request {
			w.Bulk(arg)
		}
		w.BulkString("duration_ms")
		w.Int((e.elapsed() - r.started).Milliseconds())
	}
	w.BulkString("engines")
	w.Map(1)
	w.BulkString(engineName)
	w.Map(2)
	w.BulkString("libraries_count")
	w.Int(int64(len(e.libraries.byName)))
	w.BulkString("functions_count")
	w.Int(int64(len(e.libraries.functions)))
	return nil
}

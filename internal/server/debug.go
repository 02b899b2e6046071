package server

import (
	"os"
	"syscall"

	"gyre/internal/command"
	"gyre/internal/command/debugcmd"
	"gyre/internal/num"
)

// debugTools are the subcommands of DEBUG that reach into the server.
func (s *Server) debugTools() []debugcmd.Tool {
	return []debugcmd.Tool{
		{Name: "CONFIG-REWRITE-FORCE-ALL", Run: s.configRewriteAll,
			Summary: "Is CONFIG REWRITE that also writes the settings that are at their defaults."},
		{Name: "QUICKLIST-PACKED-THRESHOLD", Min: 1, Max: 1, Run: s.setLoneElement,
			Syntax: "size", Summary: "Gives each new element of at least this size a chunk of its own in a long list. 0 turns that off."},
		{Name: "PANIC", Run: s.crashBy(func() error { panic("DEBUG PANIC") }),
			Summary: "Crashes the process with a panic."},
		{Name: "SEGFAULT", Run: s.crashBy(segfault),
			Summary: "Crashes the process with SIGSEGV."},
		debugcmd.Switch("SET-ACTIVE-EXPIRE", func(on bool) { s.chores.expiryOff = !on },
			"With 0, leaves due keys in place until they are used."),
		debugcmd.Switch("SET-SKIP-CHECKSUM-VALIDATION", func(on bool) { s.restorer.SkipChecksum = on },
			"With 1, RESTORE accepts any checksum."),
		debugcmd.Switch("SET-DISABLE-DENY-SCRIPTS", func(on bool) { s.engine.Unrestricted = on },
			"With 1, scripts may run commands that have the noscript flag."),
		debugcmd.Switch("PAUSE-CRON", func(on bool) { s.chores.heartbeatOff = on },
			"With 1, stops the work that goes by the clock."),
		debugcmd.Switch("TIME-TURNS", func(on bool) { s.turns.TimeCPU = on },
			"With 1, INFO debug shows the most CPU time that a turn of the loop has taken."),
	}
}

func (s *Server) setLoneElement(c *command.Call) error {
	const most = 1<<32 - 1<<20
	size, ok := num.ParseBytes(string(c.Args[2]))
	if !ok || size < 0 || size > most {
		return command.Error("ERR argument must be a memory value bigger than 1 and smaller than 4gb")
	}
	s.cfg.Limits.ListLoneElement = size
	s.keys.SetLimits(s.cfg.Limits)
	return c.OK()
}

// crashBy returns a tool that ends the process, unless that is another program's.
func (s *Server) crashBy(crash func() error) command.Handler {
	return func(c *command.Call) error {
		if !s.dedicated {
			return command.Error("ERR an embedded server cannot end its process")
		}
		s.log.Warningf("Crashing, as DEBUG %s asks", c.Args[1])
		return command.Errorf("ERR %v", crash())
	}
}

func segfault() error {
	if err := syscall.Kill(os.Getpid(), syscall.SIGSEGV); err != nil {
		return err
	}
	select {} // Another thread may take the signal, and this one must not reply meanwhile.
}

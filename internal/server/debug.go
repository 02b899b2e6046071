package server

import "gyre/internal/command/debugcmd"

// debugTools are the subcommands of DEBUG that reach into the server.
func (s *Server) debugTools() []debugcmd.Tool {
	return []debugcmd.Tool{
		{Name: "CONFIG-REWRITE-FORCE-ALL", Run: s.configRewriteAll,
			Summary: "Is CONFIG REWRITE that also writes the settings that are at their defaults."},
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

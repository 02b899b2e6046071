package server

import (
	"gyre/internal/client"
	. "gyre/internal/command"
	"gyre/internal/config"
)

// adminCommands declares the commands about the server itself.
func (s *Server) adminCommands() Group {
	const admin = Admin | NoScript | Loading | Stale
	return Group{Name: "server", Specs: []Spec{
		{Name: "info", Arity: -1, Flags: Loading | Stale, ACL: CatDangerous, Run: s.info,
			Tips:  Nondeterministic + " request_policy:all_shards response_policy:special",
			Since: "1.0.0", Syntax: "[section ...]", Summary: "Reports the server's state and counters."},
		{Name: "time", Arity: 1, Flags: Loading | Stale | Fast, Run: s.time, Tips: Nondeterministic,
			Since: "2.6.0", Summary: "Tells the Unix time, in seconds and microseconds."},
		{Name: "shutdown", Arity: -1, Flags: admin | NoMulti | AllowBusy, Run: s.shutdown,
			Since: "1.0.0", Syntax: "[NOSAVE | SAVE] [NOW] [FORCE] [ABORT]", Summary: "Stops the server."},

		{Name: "config", Arity: -2, Since: "2.0.0", Summary: "Reads and changes settings."},
		{Name: "config|get", Arity: -3, Flags: admin, Run: s.configGet,
			Since: "2.0.0", Syntax: "parameter ...", Summary: "Reads the settings that match patterns."},
		{Name: "config|set", Arity: -4, Flags: admin, Redact: redactSettings, Run: s.configSet, Tips: ToAllNodes,
			Since: "2.0.0", Syntax: "<parameter value> ...", Summary: "Changes settings: all of those given, or none."},
		{Name: "config|rewrite", Arity: 2, Flags: admin, Run: s.configRewrite, Tips: ToAllNodes,
			Since: "2.8.0", Summary: "Brings the config file up to date with the settings and users."},
		{Name: "config|resetstat", Arity: 2, Flags: admin, Run: s.configResetstat, Tips: ToAllNodes,
			Since: "2.0.0", Summary: "Zeroes the counters that INFO reports."},
		Help("config", "5.0.0"),
	}}
}

func (s *Server) time(c *Call) error {
	micros := s.clock.unixMicro
	c.Out.Array(2)
	c.Out.BulkInt(micros / 1e6)
	c.Out.BulkInt(micros % 1e6)
	return nil
}

func (s *Server) mayUseModules(c *Call) bool {
	return allowedBy(s.cfg.EnableModuleCommand, client.Of(c))
}

func redactSettings(args [][]byte) {
	for i := 2; i+1 < len(args); i += 2 {
		if config.IsSensitive(string(args[i])) {
			Hide(args[i+1 : i+2])
		}
	}
}

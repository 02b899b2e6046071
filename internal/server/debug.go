package server

import (
	"time"

	"gyre/internal/command"
)

// debugTool is a subcommand of DEBUG. As in Redis they are not in the command
// table: they are no interface that programs can rely on.
type debugTool struct {
	name, syntax, summary string
	minArgs, maxArgs      int // after the name
	run                   command.Handler
}

func (s *Server) debugTools() []debugTool {
	return []debugTool{
		{"SLEEP", "seconds", "Stops the event loop for a while.", 1, 1, debugSleep},
		{"SET-ACTIVE-EXPIRE", "<0 | 1>", "With 0, leaves due keys in place until they are used.", 1, 1, s.debugActiveExpire},
		{"CHECK", "", "Verifies the invariants of the allocator and of every table and value.", 0, 0, debugCheck},
	}
}

func (s *Server) debug(c *command.Call) error {
	var usage [][2]string
	for _, tool := range s.debugTools() {
		if n := len(c.Args) - 2; command.Is(c.Args[1], tool.name) && tool.minArgs <= n && n <= tool.maxArgs {
			return tool.run(c)
		}
		usage = append(usage, [2]string{tool.name + " " + tool.syntax, tool.summary})
	}
	if len(c.Args) == 2 && command.Is(c.Args[1], "help") {
		return c.HelpReply("debug", usage)
	}
	return c.SubcommandSyntax()
}

func debugSleep(c *command.Call) error {
	seconds, err := c.FloatArg(2)
	if err != nil {
		return err
	}
	time.Sleep(time.Duration(seconds * float64(time.Second)))
	return c.OK()
}

func (s *Server) debugActiveExpire(c *command.Call) error {
	s.chores.expiryOff = string(c.Args[2]) == "0"
	return c.OK()
}

func debugCheck(c *command.Call) error {
	if err := c.Keyspace.Check(); err != nil {
		return command.Errorf("ERR %v", err)
	}
	return c.OK()
}

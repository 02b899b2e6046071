package config

import "math"

// Scripting is the settings for scripts and functions.
type Scripting struct {
	BusyReplyThreshold int64 // milliseconds
	ScriptMaxMemory    int64
}

func (c *Config) scriptSettings() table {
	return table{
		{name: "busy-reply-threshold", aliases: []string{"lua-time-limit"}, def: "5000", value: integer(&c.BusyReplyThreshold, 0, math.MaxInt64),
			doc: "Milliseconds after which a script can be killed and other clients get BUSY; 0 for never."},
		{name: "script-max-memory", def: "512mb", value: memory(&c.ScriptMaxMemory, 1<<20, math.MaxInt/2),
			doc: "Most memory that Lua may hold for scripts, and again for functions."},
	}
}

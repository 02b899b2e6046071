package keycmd

import (
	"gyre/internal/command"
	"gyre/keyspace"
)

// object returns the handler of a subcommand that describes an existing key.
func object(describe func(*command.Call, *keyspace.Entry) error) command.Handler {
	return func(c *command.Call) error {
		e := c.DB.Describe(c.Args[2])
		if !e.Exists() {
			return c.Null()
		}
		return describe(c, &e)
	}
}

func objectEncoding(c *command.Call, e *keyspace.Entry) error { return c.Bulk([]byte(e.Encoding())) }

func objectRefcount(c *command.Call, _ *keyspace.Entry) error { return c.Int(1) }

const switchingPolicies = " Please note that when switching between policies at runtime LRU and LFU data will take some time to adjust."

func objectIdletime(c *command.Call, e *keyspace.Entry) error {
	if c.Config.UsesLFU() {
		return command.Error("ERR An LFU maxmemory policy is selected, idle time not tracked." + switchingPolicies)
	}
	return c.Int(e.IdleSeconds())
}

func objectFreq(c *command.Call, e *keyspace.Entry) error {
	if !c.Config.UsesLFU() {
		return command.Error("ERR An LFU maxmemory policy is not selected, access frequency not tracked." + switchingPolicies)
	}
	return c.Int(int64(e.Frequency()))
}

package main_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"gyre/internal/testkit"
)

func TestDebugCrashesTheProcess(t *testing.T) {
	for tool, report := range map[string]string{"SEGFAULT": "SIGSEGV", "PANIC": "panic: DEBUG PANIC"} {
		p := testkit.StartProcess(t, testkit.BuildServer(t), "--enable-debug-command", "yes")
		c := testkit.Dial(t, p.Addr)
		c.Send("DEBUG", tool)
		c.ExpectClosed()
		assert.NotZero(t, p.Wait())
		assert.Contains(t, p.Log(), report)
	}
}

func TestDebugWritesToTheLog(t *testing.T) {
	p := testkit.StartProcess(t, testkit.BuildServer(t), "--enable-debug-command", "yes", "--list-max-listpack-size", "2")
	testkit.Dial(t, p.Addr).Run(`
		HSET h field 7
		RPUSH l a b c
		DEBUG LISTPACK h     => +Listpack structure printed in the log
		DEBUG QUICKLIST l    => +Quicklist structure printed in the log
		DEBUG LISTPACK l     => -ERR Not a listpack encoded object.
		DEBUG QUICKLIST h    => -ERR Not a quicklist encoded object.
		DEBUG QUICKLIST none => -ERR no such key
		DEBUG LOG "one\nline" => +OK
	`)
	assert.Regexp(t, `Pack of 2 entries in 16 bytes\n.*at 6, 7 bytes: "field"\n.*at 13, 2 bytes: "7"\n`+
		`.*Pack of 2 entries in 13 bytes\n.*Pack of 1 entries in 10 bytes\n.*DEBUG LOG: one.+line\n`, p.Log())
}

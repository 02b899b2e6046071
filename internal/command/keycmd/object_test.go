package keycmd_test

import (
	"testing"
	"time"

	"gyre/internal/server/servertest"
)

func TestObject(t *testing.T) {
	servertest.StartFrozen(t).Dial().Run(`
		OBJECT ENCODING none => nil
		MSET n 123456 short xxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxx long xxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxx
		OBJECT ENCODING n => "int"
		OBJECT ENCODING short => "embstr"
		OBJECT ENCODING long => "raw"
		APPEND n 7
		OBJECT ENCODING n => "raw"
		INCR n
		OBJECT ENCODING n => "int"
		OBJECT REFCOUNT short => 1
		OBJECT FREQ n => -ERR An LFU maxmemory policy is not selected...
		OBJECT HELP => [+OBJECT <subcommand>...
		OBJECT nope n => -ERR unknown subcommand 'nope'. Try OBJECT HELP.
	`)
}

func TestIdleTimeEndsWithUse(t *testing.T) {
	s := servertest.StartFrozen(t)
	c := s.Dial()
	c.Run(`
		SET k v
	`)
	s.Advance(3 * time.Second)
	c.Run(`
		EXISTS k
		TYPE k
		TTL k
		OBJECT IDLETIME k => 3
		TOUCH k
		OBJECT IDLETIME k => 0
	`)
}

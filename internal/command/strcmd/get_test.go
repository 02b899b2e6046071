package strcmd_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"gyre/internal/command/commandtest"
	"gyre/internal/command/strcmd"
	"gyre/internal/server/servertest"
)

func TestGetAndDelete(t *testing.T) {
	servertest.StartFrozen(t).Dial().Run(`
		GET k => nil
		STRLEN k => 0
		SET k "a\x00\r\n"
		STRLEN k => 4
		GETDEL k => "a\x00\r\n"
		GETDEL k => nil
	`)
}

func TestGetEx(t *testing.T) {
	servertest.StartFrozen(t).Dial().Run(`
		GETEX k EX 10 => nil
		GETEX k EX 0 => nil
		SET k v
		GETEX k EX 100 => "v"
		GETEX k => "v"
		TTL k => 100
		GETEX k PX 50000 => "v"
		TTL k => 50
		GETEX k EXAT 9000000000 => "v"
		EXPIRETIME k => 9000000000
		GETEX k PERSIST => "v"
		GETEX k EX 0 => -ERR invalid expire time in 'getex' command
		GETEX k EX x => -ERR value is not an integer or out of range
		GETEX k EX 1 PERSIST => -ERR syntax error
		GETEX k KEEPTTL => -ERR syntax error
		GETEX k NX => -ERR syntax error
		TTL k => -1
		GETEX k PXAT 1 => "v"
		EXISTS k => 0
	`)
}

func TestAnAbandonedReplyIsNotBuilt(t *testing.T) {
	r := commandtest.New(t, strcmd.Commands())
	r.Run("SET k v")
	r.Call.Abandoned = true
	r.Run("MGET k k")
	assert.Equal(t, "*2\r\n", string(r.Call.Out.Buf))
}

package keycmd_test

import (
	"testing"

	"gyre/internal/server/servertest"
)

func TestFlush(t *testing.T) {
	servertest.StartFrozen(t).Dial().Run(`
		SET a 1
		SELECT 1
		MSET a 1 b 2
		FLUSHDB later => -ERR syntax error
		FLUSHALL SYNC ASYNC => -ERR syntax error
		DBSIZE => 2
		FLUSHDB ASYNC => +OK
		DBSIZE => 0
		SELECT 0
		DBSIZE => 1
		SELECT 1
		FLUSHALL SYNC => +OK
		SELECT 0
		DBSIZE => 0
	`)
}

func TestSwapDB(t *testing.T) {
	servertest.StartFrozen(t).Dial().Run(`
		SET k v EX 100
		SWAPDB 0 0 => +OK
		SWAPDB 0 1 => +OK
		GET k => nil
		SELECT 1
		TTL k => 100
		SWAPDB x 1 => -ERR invalid first DB index
		SWAPDB 99 x => -ERR invalid second DB index
		SWAPDB 0 16 => -ERR DB index is out of range
		SWAPDB -1 0 => -ERR DB index is out of range
	`)
}

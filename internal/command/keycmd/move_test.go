package keycmd_test

import (
	"testing"

	"gyre/internal/server/servertest"
)

func TestRename(t *testing.T) {
	servertest.StartFrozen(t).Dial().Run(`
		RENAME a b => -ERR no such key
		RENAMENX a b => -ERR no such key
		SET a 1 EX 100
		SET b 2
		RENAME a a => +OK
		RENAMENX a a => 0
		RENAMENX a b => 0
		RENAMENX a c => 1
		TTL c => 100
		RENAME b c => +OK
		TTL c => -1
		MGET a b c => [nil nil "2"]
	`)
}

func TestMove(t *testing.T) {
	servertest.StartFrozen(t).Dial().Run(`
		MOVE k 1 => 0
		SET k first EX 100
		MOVE k 0 => -ERR source and destination objects are the same
		MOVE k 16 => -ERR DB index is out of range
		MOVE k x => -ERR value is not an integer or out of range
		MOVE k 4294967296 => -ERR value is out of range, value must between -2147483648 and 2147483647
		MOVE k 1 => 1
		SET k second NX => +OK
		MOVE k 1 => 0
		SELECT 1
		GET k => "first"
		TTL k => 100
	`)
}

func TestCopy(t *testing.T) {
	servertest.StartFrozen(t).Dial().Run(`
		COPY a b => 0
		SET a 1 EX 100
		COPY a b => 1
		TTL b => 100
		APPEND a 2
		COPY a b => 0
		GET b => "1"
		COPY a b REPLACE => 1
		GET b => "12"
		COPY a a => -ERR source and destination objects are the same
		COPY a b DB -1 => -ERR DB index is out of range
		COPY a b DB x => -ERR value is not an integer or out of range
		COPY a b DB => -ERR syntax error
		COPY a a DB 1 => 1
		SELECT 1
		GET a => "12"
	`)
}

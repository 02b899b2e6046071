package strcmd_test

import (
	"testing"

	"gyre/internal/server/servertest"
)

func TestAppendAndSetRange(t *testing.T) {
	servertest.StartFrozen(t).Dial().Run(`
		APPEND k ab => 2
		EXPIRE k 100
		APPEND k cd => 4
		SETRANGE k 1 X => 4
		SETRANGE k 6 Y => 7
		GET k => "aXcd\x00\x00Y"
		TTL k => 100
		SETRANGE k 100 "" => 7
		SETRANGE none 5 "" => 0
		SETRANGE none -1 x => -ERR offset is out of range
		SETRANGE none x x => -ERR value is not an integer or out of range
		SETRANGE none 536870912 x => -ERR string exceeds maximum allowed size (proto-max-bulk-len)
		EXISTS none => 0
		APPEND empty "" => 0
		EXISTS empty => 1
	`)
}

func TestGetRange(t *testing.T) {
	servertest.StartFrozen(t).Dial().Run(`
		GETRANGE k 0 -1 => ""
		SET k abcdef
		GETRANGE k 1 3 => "bcd"
		SUBSTR k -2 -1 => "ef"
		GETRANGE k -9223372036854775808 9223372036854775807 => "abcdef"
		GETRANGE k 4 2 => ""
		GETRANGE k 6 9 => ""
		GETRANGE k 0 -100 => "a"
		GETRANGE k -50 -100 => ""
		GETRANGE k x 1 => -ERR value is not an integer or out of range
		GETRANGE k 1 x => -ERR value is not an integer or out of range
	`)
}

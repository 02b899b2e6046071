package strcmd_test

import (
	"testing"

	"gyre/internal/server/servertest"
)

func TestLCS(t *testing.T) {
	servertest.StartFrozen(t).Dial().Run(`
		MSET a xabcyde b abczzde c ab d ba
		LCS a b => "abcde"
		LCS c d => "b"
		LCS a none => ""
		LCS a b LEN => 5
		LCS a b IDX => ["matches" [[[5 6] [5 6]] [[1 3] [0 2]]] "len" 5]
		LCS a b IDX MINMATCHLEN 3 WITHMATCHLEN => ["matches" [[[1 3] [0 2] 3]] "len" 5]
		LCS a b LEN IDX => -ERR If you want both the length and indexes, please just use IDX.
		LCS a b MINMATCHLEN => -ERR syntax error
		LCS a b MINMATCHLEN x => -ERR value is not an integer or out of range
		SETRANGE big 20000 x
		LCS big big => -ERR Insufficient memory, transient memory for LCS exceeds proto-max-bulk-len
		HELLO 3
		LCS a none IDX => {"matches" [] "len" 0}
	`)
}

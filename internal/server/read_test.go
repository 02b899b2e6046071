package server_test

import (
	"testing"

	"gyre/internal/server/servertest"
)

func TestARepeatedNameInAPipelineIsStillItsOwnRequest(t *testing.T) {
	c := servertest.Start(t).Dial()
	c.Write("SET k v\r\nGET k\r\nGET\r\nGET k\r\nGET j\r\nSET k\r\nNOPE\r\nNOPE\r\n" +
		"OBJECT\r\nOBJECT ENCODING k\r\nOBJECT REFCOUNT k\r\nCOMMAND INFO nope\r\nCOMMAND nope\r\n")
	c.Run(`
		=> +OK
		=> "v"
		=> -ERR wrong number of arguments for 'get' command
		=> "v"
		=> nil
		=> -ERR wrong number of arguments for 'set' command
		=> -ERR unknown command 'NOPE'...
		=> -ERR unknown command 'NOPE'...
		=> -ERR wrong number of arguments for 'object' command
		=> "embstr"
		=> 1
		=> [nil]
		=> -ERR unknown subcommand 'nope'...
	`)
}

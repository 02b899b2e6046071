package debugcmd

import (
	"strings"

	"gyre/internal/command"
)

const sampleTypes = "string|integer|double|bignum|null|array|set|map|attrib|push|verbatim|true|false"

// protocol gives the samples that the tests of client libraries expect of Redis.
func protocol(c *command.Call) error {
	out := c.Out
	switch kind := strings.ToLower(string(c.Args[2])); kind {
	case "string":
		out.BulkString("Hello World")
	case "integer":
		out.Int(12345)
	case "double":
		out.Double(3.141)
	case "bignum":
		out.BigNumber("1234567999999999999999999999999999999")
	case "null":
		out.Null()
	case "true", "false":
		out.Bool(kind == "true")
	case "verbatim":
		out.Verbatim("txt", "This is a verbatim\nstring")
	case "array", "set", "map":
		map[string]func(int){"array": out.Array, "set": out.Set, "map": out.Map}[kind](3)
		for i := range int64(3) {
			if out.Int(i); kind == "map" {
				out.Bool(i == 1)
			}
		}
	case "attrib":
		if out.RESP3 {
			out.Attribute(1)
			out.BulkString("key-popularity")
			out.Array(2)
			out.BulkString("key:123")
			out.Int(90)
		}
		out.BulkString("Some real reply following the attribute")
	case "push":
		if !out.RESP3 {
			return command.Error("ERR RESP2 is not supported by this command")
		}
		out.Push(2)
		out.BulkString("server-cpu-usage")
		out.Int(42)
		out.BulkString("Some real reply following the push reply")
	default:
		return command.Error("ERR Wrong protocol type name. Please use one of the following: " + sampleTypes)
	}
	return nil
}

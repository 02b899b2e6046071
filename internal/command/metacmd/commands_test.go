package metacmd_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"gyre/internal/command"
	"gyre/internal/command/commandtest"
	"gyre/internal/command/metacmd"
	"gyre/internal/server/servertest"
)

func TestCountAgreesWithTheFullReplies(t *testing.T) {
	c := servertest.Start(t).Dial()
	n := int(c.Do("COMMAND", "COUNT").Int)
	assert.Len(t, c.Do("COMMAND").Elems, n)
	assert.Len(t, c.Do("COMMAND", "INFO").Elems, n)
	assert.Len(t, c.Do("COMMAND", "DOCS").Elems, 2*n)
	assert.Greater(t, len(c.Do("COMMAND", "LIST").Elems), n)
}

func TestInfo(t *testing.T) {
	servertest.Start(t).Dial().Run(`
		COMMAND INFO nope get|x DBSIZE => [nil nil ["dbsize" 1 [+readonly +fast] 0 0 0 [+@keyspace +@read +@fast] ["request_policy:all_shards" "response_policy:agg_sum"] [] []]]
		COMMAND INFO object => [["object" -2 [] 0 0 0 [+@slow] [] [] [["object|...
		COMMAND HELP => [+COMMAND <subcommand>...
		COMMAND nope => -ERR unknown subcommand 'nope'. Try COMMAND HELP.
		HELLO 3
		COMMAND INFO command|count => [["command|count" 2 ~[+loading +stale] 0 0 0 ~[+@slow +@connection] ~[] ~[] ~[]]]
	`)
}

func TestDocs(t *testing.T) {
	servertest.Start(t).Dial().Run(`
		COMMAND DOCS nope => []
		COMMAND DOCS nope GET => ["get" ["summary" "Reads a string." "since" "1.0.0" "group" "string" "arguments" [["name" "key" "type" "key" "display_text" "key" "key_spec_index" 0]]]]
		HELLO 3
		COMMAND DOCS setnx => {"setnx" {"summary" "Stores a string if the key is missing." "since" "1.0.0" "group" "string" "doc_flags" ~[+deprecated] "deprecated_since" "2.6.12" "replaced_by" "SET with NX" "arguments" [{...
		COMMAND DOCS object|encoding => {"object|encoding" {"summary" "Names the form that a value has." "since" "2.2.3" "group" "generic" "arguments" [{"name" "key" "type" "key" "display_text" "key" "key_spec_index" 0}]}}
	`)
}

func TestListFilters(t *testing.T) {
	c := servertest.Start(t).Dial()
	c.Run(`
		COMMAND LIST FILTERBY PATTERN COMMAND|GET* =>~ ["command|getkeys" "command|getkeysandflags"]
		COMMAND LIST FILTERBY ACLCAT Transaction =>~ ["multi" "exec" "discard" "watch" "unwatch"]
		COMMAND LIST FILTERBY ACLCAT nope => []
		COMMAND LIST FILTERBY MODULE json => []
		COMMAND LIST FILTERBY PATTERN => -ERR syntax error
		COMMAND LIST FILTERBY a b => -ERR syntax error
		COMMAND LIST FILTERBY MODULE a FILTERBY PATTERN b => -ERR syntax error
		COMMAND LIST x => -ERR syntax error
	`)
}

func TestGetKeys(t *testing.T) {
	servertest.Start(t).Dial().Run(`
		COMMAND GETKEYS MSET a 1 b 2 => ["a" "b"]
		COMMAND GETKEYS OBJECT ENCODING k => ["k"]
		COMMAND GETKEYSANDFLAGS SET k v => [["k" [+OW +update]]]
		COMMAND GETKEYSANDFLAGS SET k v GET => [["k" [+RW +access +update]]]
		COMMAND GETKEYSANDFLAGS RENAME a b => [["a" [+RW +access +delete]] ["b" [+OW +update]]]
		COMMAND GETKEYS nope => -ERR Invalid command specified
		COMMAND GETKEYS OBJECT nope k => -ERR Invalid command specified
		COMMAND GETKEYS PING => -ERR The command has no key arguments
		COMMAND GETKEYS OBJECT => -ERR The command has no key arguments
		COMMAND GETKEYS GET a b => -ERR Invalid number of arguments specified for command
	`)
}

func TestAnAbandonedReplyIsNotBuilt(t *testing.T) {
	var table *command.Table
	group := func() command.Group { return metacmd.Commands(func() *command.Table { return table }) }
	table = command.NewTable(group())
	r := commandtest.New(t, group())
	r.Call.Abandoned = true
	for request, header := range map[string]string{"COMMAND INFO command command": "*2\r\n", "COMMAND DOCS command command": "*4\r\n"} {
		r.Run(request)
		assert.Equal(t, header, string(r.Call.Out.Buf), request)
	}
}

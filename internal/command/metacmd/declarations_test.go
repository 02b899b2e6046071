package metacmd_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"gyre/internal/server/servertest"
	"gyre/internal/testkit"
	"gyre/resp"
)

// changedIn72 lists the facts about a command that Redis 7.0 cannot vouch for.
// "all" marks a command that it lacks.
func changedIn72() map[string]string {
	return map[string]string{
		"client|setinfo": "all", "client|no-touch": "all", "cluster|myshardid": "all", "waitaof": "all",
		"command|getkeys": "arity types", "command|getkeysandflags": "arity types", "zrank": "arity", "zrevrank": "arity",
		"blpop": "flags", "brpop": "flags", "brpoplpush": "flags", "blmove": "flags", "bzpopmin": "flags",
		"bzpopmax": "flags", "wait": "flags", "cluster|slots": "flags", "cluster|shards": "flags",
		"client|pause": "since", "client|kill": "types", "bitop": "types",
	}
}

// describedOtherwise lists the commands for which Redis' account of the
// arguments is not what it accepts: it has none, or the wrong type for a number.
func describedOtherwise() map[string]string {
	return map[string]string{
		"debug": "types", "pfdebug": "types tokens", "xclaim": "types", "xautoclaim": "types", "zincrby": "types",
		"zinter": "types", "zinterstore": "types", "zunion": "types", "zunionstore": "types",
	}
}

// TestDeclarationsMatchRedis checks every command in the server's table, so a
// new family needs no test of its own for this. Tips, deprecations and tokens,
// which 7.2 revised widely, are compared only when GYRE_ORACLE names a Redis 7.2.
func TestDeclarationsMatchRedis(t *testing.T) {
	redis, gyre := testkit.Dial(t, testkit.StartRedis(t).Addr), servertest.Start(t).Dial()
	version := redis.Info("redis_version")
	old := strings.HasPrefix(version, "7.0.")
	if !old && !strings.HasPrefix(version, "7.2.") {
		t.Skipf("this test needs Redis 7.0 or 7.2, not %s", version)
	}
	redis.Run("HELLO 3")
	gyre.Run("HELLO 3")

	assert.Subset(t, commandNames(t, gyre), commandNames(t, redis))
	for _, name := range commandNames(t, gyre) {
		unchecked := strings.Fields(describedOtherwise()[name])
		if old {
			unchecked = append(unchecked, strings.Fields("tips deprecated_since doc_flags tokens "+changedIn72()[name])...)
		}
		want := facts(redis, name)
		if slices.Contains(unchecked, "all") || !assert.NotNil(t, want, "Redis %s has no %s", version, name) {
			continue
		}
		for fact, got := range facts(gyre, name) {
			if !slices.Contains(unchecked, fact) {
				assert.Equal(t, want[fact], got, "%s of %s", fact, name)
			}
		}
	}
}

func TestEveryCommandIsDocumented(t *testing.T) {
	c := servertest.Start(t).Dial()
	for _, name := range commandNames(t, c) {
		reply := c.Do("COMMAND", "DOCS", name)
		require.Len(t, reply.Elems, 2, "%s: %s", name, reply.Text) // A faulty Syntax is an error.
		doc := reply.Elems[1]
		assert.NotEmpty(t, field(doc, "summary").Text, "summary of %s", name)
		assert.Regexp(t, `^\d+\.\d+\.\d+$`, string(field(doc, "since").Text), "since of %s", name)

		arity := c.Do("COMMAND", "INFO", name).Elems[0].Elems[1].Int
		takesArguments := max(arity, -arity) > int64(1+strings.Count(name, "|"))
		if takesArguments && field(doc, "subcommands").Elems == nil {
			assert.NotEmpty(t, field(doc, "arguments").Elems, "syntax of %s", name)
		}
	}
}

func commandNames(t *testing.T, c *testkit.Client) []string {
	t.Helper()
	var names []string
	for _, name := range c.Do("COMMAND", "LIST").Elems {
		names = append(names, string(name.Text))
	}
	require.Subset(t, names, []string{"get", "command|list"})
	return names
}

// facts returns what a server declares about a command, or nil if it has none such.
func facts(c *testkit.Client, name string) map[string]string {
	info := c.Do("COMMAND", "INFO", name).Elems[0]
	if info.Null {
		return nil
	}
	for i := range info.Elems[8].Elems {
		if spec := &info.Elems[8].Elems[i]; string(spec.Elems[0].Text) == "notes" {
			spec.Elems = spec.Elems[2:]
		}
	}
	all := map[string]string{}
	for i, fact := range strings.Fields("name arity flags first last step categories tips keys") {
		all[fact] = testkit.Format(info.Elems[i])
	}
	doc := c.Do("COMMAND", "DOCS", name)
	for _, fact := range strings.Fields("since group deprecated_since") {
		all[fact] = string(field(field(doc, name), fact).Text)
	}
	all["doc_flags"] = testkit.Format(field(field(doc, name), "doc_flags"))
	all["types"], all["tokens"] = flatten(field(doc, name))
	return all
}

// flatten returns the types of the values among some arguments, and the tokens, both in order.
func flatten(doc resp.Value) (types, tokens string) {
	for _, arg := range field(doc, "arguments").Elems {
		if token := field(arg, "token"); token.Text != nil {
			tokens += " " + string(token.Text)
		}
		switch kind := string(field(arg, "type").Text); kind {
		case "oneof", "block":
			innerTypes, innerTokens := flatten(arg)
			types, tokens = types+innerTypes, tokens+innerTokens
		case "pure-token":
		default:
			types += " " + kind
		}
	}
	return types, tokens
}

// field returns the value under a name in a map of either protocol, or the zero Value.
func field(m resp.Value, name string) resp.Value {
	for pair := range slices.Chunk(m.Elems, 2) {
		if string(pair[0].Text) == name {
			return pair[1]
		}
	}
	return resp.Value{}
}

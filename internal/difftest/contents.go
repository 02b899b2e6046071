package difftest

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"gyre/internal/testkit"
	"gyre/resp"
)

// Contents describes every key of every database: its type, its absolute deadline and its value.
// Servers that hold the same data give equal maps, whatever their encodings. The times at which
// a stream's consumers were seen and its entries delivered are left out.
//
// The client must speak RESP2 and be outside a transaction. It is left in database 0.
func Contents(c *testkit.Client) map[string]string {
	contents := map[string]string{}
	for db := 0; c.Do("SELECT", strconv.Itoa(db)).Kind == '+'; db++ {
		for _, name := range must(c, "KEYS", "*").Elems {
			key := string(name.Text)
			kind := string(must(c, "TYPE", key).Text)
			deadline := must(c, "PEXPIRETIME", key).Int
			contents[fmt.Sprintf("db %d key %q", db, key)] = fmt.Sprintf("%s, deadline %d: %s", kind, deadline, describe(c, kind, key))
		}
	}
	must(c, "SELECT", "0")
	return contents
}

// must panics on an error reply, so that two servers that both refuse to be read do not seem equal.
func must(c *testkit.Client, args ...string) resp.Value {
	reply := c.Do(args...)
	if reply.Kind == '-' {
		panic(fmt.Sprintf("difftest: %q: %s", args, reply.Text))
	}
	return reply
}

func describe(c *testkit.Client, kind, key string) string {
	switch kind {
	case "string":
		return testkit.Format(must(c, "GET", key))
	case "list":
		return joined(must(c, "LRANGE", key, "0", "-1").Elems)
	case "set":
		return strings.Join(sortedGroups(must(c, "SMEMBERS", key), 1), " ")
	case "hash":
		return strings.Join(sortedGroups(must(c, "HGETALL", key), 2), ", ")
	case "zset":
		return testkit.Format(shortestFloats(must(c, "ZRANGE", key, "0", "-1", "WITHSCORES"), 2))
	case "stream":
		return describeStream(c, key)
	default:
		panic(fmt.Sprintf("difftest: key %q has type %q", key, kind))
	}
}

// shortestFloats respells every stride-th element, since servers print one score in several ways.
func shortestFloats(v resp.Value, stride int) resp.Value {
	for i := stride - 1; i < len(v.Elems); i += stride {
		if f, err := strconv.ParseFloat(string(v.Elems[i].Text), 64); err == nil {
			v.Elems[i].Text = strconv.AppendFloat(nil, f, 'g', -1, 64)
		}
	}
	return v
}

func describeStream(c *testkit.Client, key string) string {
	lines := []string{
		joined(fields(must(c, "XINFO", "STREAM", key), "last-generated-id", "max-deleted-entry-id", "entries-added")),
		joined(must(c, "XRANGE", key, "-", "+").Elems),
	}
	for _, group := range must(c, "XINFO", "GROUPS", key).Elems {
		name := string(fields(group, "name")[1].Text)
		lines = append(lines, "group "+joined(fields(group, "name", "last-delivered-id", "entries-read")))
		for _, consumer := range must(c, "XINFO", "CONSUMERS", key, name).Elems {
			lines = append(lines, "consumer "+joined(fields(consumer, "name", "pending")))
		}
		for _, entry := range must(c, "XPENDING", key, name, "-", "+", "2147483647").Elems {
			const idleTime = 2
			lines = append(lines, "pending "+joined(slices.Delete(entry.Elems, idleTime, idleTime+1)))
		}
	}
	return strings.Join(lines, "\n")
}

// fields returns the named pairs of a map or a flat array.
func fields(v resp.Value, names ...string) []resp.Value {
	var kept []resp.Value
	for pair := range slices.Chunk(v.Elems, 2) {
		if slices.Contains(names, string(pair[0].Text)) {
			kept = append(kept, pair...)
		}
	}
	return kept
}

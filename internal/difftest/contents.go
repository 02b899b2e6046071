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
		const keysAtOnce = 64
		for names := range slices.Chunk(must(c, "KEYS", "*").Elems, keysAtOnce) {
			for i, text := range describeKeys(c, names) {
				contents[fmt.Sprintf("db %d key %q", db, names[i].Text)] = text
			}
		}
	}
	must(c, "SELECT", "0")
	return contents
}

// mustAll pipelines requests. It panics on an error reply, so that two servers
// that both refuse to be read do not seem equal.
func mustAll(c *testkit.Client, requests [][]string) []resp.Value {
	var wire []byte
	for _, args := range requests {
		wire = resp.AppendCommand(wire, request{args: args}.bytes()...)
	}
	c.Write(string(wire))
	replies := make([]resp.Value, len(requests))
	for i := range replies {
		if replies[i] = c.Read(); replies[i].Kind == '-' {
			panic(fmt.Sprintf("difftest: %q: %s", requests[i], replies[i].Text))
		}
	}
	return replies
}

func must(c *testkit.Client, args ...string) resp.Value { return mustAll(c, [][]string{args})[0] }

func describeKeys(c *testkit.Client, names []resp.Value) (texts []string) {
	var questions, reads [][]string
	for _, name := range names {
		questions = append(questions, []string{"TYPE", string(name.Text)}, []string{"PEXPIRETIME", string(name.Text)})
	}
	facts := mustAll(c, questions)
	for i, name := range names {
		reads = append(reads, readWhole(string(facts[2*i].Text), string(name.Text)))
	}
	for i, value := range mustAll(c, reads) {
		kind, deadline := string(facts[2*i].Text), facts[2*i+1].Int
		texts = append(texts, fmt.Sprintf("%s, deadline %d: %s", kind, deadline, describe(c, kind, string(names[i].Text), value)))
	}
	return texts
}

// readWhole returns the request for all of a value.
func readWhole(kind, key string) []string {
	switch kind {
	case "string":
		return []string{"GET", key}
	case "list":
		return []string{"LRANGE", key, "0", "-1"}
	case "set":
		return []string{"SMEMBERS", key}
	case "hash":
		return []string{"HGETALL", key}
	case "zset":
		return []string{"ZRANGE", key, "0", "-1", "WITHSCORES"}
	case "stream":
		return []string{"XRANGE", key, "-", "+"}
	default:
		panic(fmt.Sprintf("difftest: key %q has type %q", key, kind))
	}
}

// describe spells the reply to readWhole in a way that does not depend on the server.
func describe(c *testkit.Client, kind, key string, value resp.Value) string {
	switch kind {
	case "set":
		return strings.Join(sortedGroups(value, 1), " ")
	case "hash":
		return strings.Join(sortedGroups(value, 2), ", ")
	case "zset":
		return testkit.Format(shortestFloats(value, 2))
	case "list":
		return joined(value.Elems)
	case "stream":
		return describeStream(c, key, value)
	default:
		return testkit.Format(value)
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

func describeStream(c *testkit.Client, key string, entries resp.Value) string {
	lines := []string{
		joined(fields(must(c, "XINFO", "STREAM", key), "last-generated-id", "max-deleted-entry-id", "entries-added")),
		joined(entries.Elems),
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

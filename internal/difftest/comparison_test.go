package difftest

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"gyre/internal/testkit"
	"gyre/resp"
)

const (
	batchSize   = 500 // requests pipelined between two comparisons of the contents
	historySize = 20 * batchSize
	linesShown  = 25
)

// A side is one server, with a connection for the requests and another for reading its contents.
type side struct{ client, reader *testkit.Client }

// A comparison runs one sequence on two servers.
type comparison struct {
	generator       *Generator
	oracle, subject side
	differences     []difference
	queued          []request // in the open transaction
	history         []exchange
}

type exchange struct {
	request
	reply resp.Value // the oracle's
}

func newComparison(t *testing.T, g *Generator, oracleAddr, subjectAddr, protocol string) *comparison {
	t.Helper()
	connect := func(addr string) side {
		s := side{testkit.Dial(t, addr), testkit.Dial(t, addr)}
		s.client.Run("HELLO " + protocol)
		return s
	}
	c := &comparison{generator: g, oracle: connect(oracleAddr), subject: connect(subjectAddr)}
	if strings.HasPrefix(c.oracle.reader.Info("redis_version"), "7.0.") {
		c.differences = redis70Differences()
	}
	for name, value := range g.Settings() {
		require.Equal(t, "+OK", testkit.Format(c.subject.reader.Do("CONFIG", "SET", name, value)), name)
		if !slices.ContainsFunc(c.differences, func(d difference) bool { return slices.Contains(d.settings, name) }) {
			require.Equal(t, "+OK", testkit.Format(c.oracle.reader.Do("CONFIG", "SET", name, value)), name)
		}
	}
	return c
}

// run sends at least count requests and returns the first disagreement.
func (c *comparison) run(count int) error {
	for sent := 0; sent < count; sent += batchSize {
		var batch []request
		for len(batch) < batchSize {
			batch = append(batch, c.generator.step(c.allows)...)
		}
		if err := c.compareReplies(batch); err != nil {
			return err
		}
		if err := c.compareContents(); err != nil {
			return err
		}
		c.history = c.history[max(0, len(c.history)-historySize):]
	}
	return nil
}

func (c *comparison) allows(args []string) bool {
	return !slices.ContainsFunc(c.differences, func(d difference) bool {
		return d.guard != nil && d.covers(args) && !d.guard(args)
	})
}

func (c *comparison) compareReplies(batch []request) error {
	var wire []byte
	for _, r := range batch {
		wire = resp.AppendCommand(wire, r.bytes()...)
	}
	c.oracle.client.Write(string(wire))
	c.subject.client.Write(string(wire))
	for _, r := range batch {
		if err := c.compareReply(r, c.oracle.client.Read(), c.subject.client.Read()); err != nil {
			return err
		}
	}
	return nil
}

func (c *comparison) compareReply(r request, want, got resp.Value) error {
	if r.is("EXEC") && len(want.Elems) > 0 && len(want.Elems) == len(got.Elems) {
		return c.compareTransaction(r, want, got)
	}
	if !c.agree(r, want, got) {
		return fmt.Errorf("%s\n want %s\n  got %s\n%s", r, testkit.Format(want), testkit.Format(got), c.recent(r.args[1:]))
	}
	c.history = append(c.history, exchange{r, want})
	switch {
	case want.Kind == '+' && r.is("MULTI"):
		c.queued = nil
	case want.Kind == '+' && string(want.Text) == "QUEUED":
		c.queued = append(c.queued, r)
	}
	return nil
}

// compareTransaction judges each reply within EXEC's by the rule of its own command.
func (c *comparison) compareTransaction(exec request, want, got resp.Value) error {
	c.history = append(c.history, exchange{exec, resp.Value{Kind: '+', Text: []byte("(its replies follow)")}})
	for i, r := range c.queued {
		if err := c.compareReply(r, want.Elems[i], got.Elems[i]); err != nil {
			return fmt.Errorf("within EXEC: %w", err)
		}
	}
	return nil
}

func (c *comparison) agree(r request, want, got resp.Value) bool {
	if want.Kind == '+' && string(want.Text) == "QUEUED" {
		return exact(want, got)
	}
	for _, d := range c.differences {
		if d.normalize != nil && d.covers(r.args) {
			want, got = d.normalize(want), d.normalize(got)
		}
	}
	return r.rule.agree(want, got)
}

func (c *comparison) compareContents() error {
	want, got := Contents(c.oracle.reader), Contents(c.subject.reader)
	for _, place := range slices.Concat(slices.Sorted(maps.Keys(want)), slices.Sorted(maps.Keys(got))) {
		if want[place] != got[place] {
			var db int
			var key string
			if _, err := fmt.Sscanf(place, "db %d key %q", &db, &key); err != nil {
				return err
			}
			return fmt.Errorf("contents of %s\n want %s\n  got %s\n%s", place, want[place], got[place], c.recent([]string{key}))
		}
	}
	return nil
}

// recent lists the last requests that name one of the keys or that bear on every key.
// With no keys it lists the last requests of all.
func (c *comparison) recent(keys []string) string {
	var lines []string
	for _, e := range slices.Backward(c.history) {
		named := slices.ContainsFunc(e.args[1:], func(arg string) bool { return slices.Contains(keys, arg) })
		global := e.reply.Kind != '-' && e.is("SELECT", "SWAPDB", "FLUSHDB", "FLUSHALL", "MULTI", "EXEC", "DISCARD")
		if len(keys) == 0 || named || global {
			lines = append(lines, fmt.Sprintf("  %s => %.200s", e.request, testkit.Format(e.reply)))
		}
		if len(lines) == linesShown {
			break
		}
	}
	slices.Reverse(lines)
	return "after:\n" + strings.Join(lines, "\n")
}

func (r request) is(names ...string) bool { return slices.Contains(names, strings.ToUpper(r.args[0])) }

// String writes the request as redis-cli would take it.
func (r request) String() string {
	line := []byte(r.args[0])
	for _, arg := range r.bytes()[1:] {
		line = resp.AppendQuoted(append(line, ' '), arg)
	}
	return string(line)
}

package testkit

import (
	"fmt"
	"slices"
	"strings"

	"github.com/stretchr/testify/require"

	"gyre/resp"
)

// Run plays a transcript and stops the test at the first line that does not hold.
// Replies are written in the form of [Format].
//
//	# Comments and blank lines are skipped. With no arrow, any reply but an error will do.
//	MSET a 1 b "two words"
//	GET a   => "1"
//	# A final ... matches by prefix.
//	INCR b  => -ERR value is not...
//	# =>~ ignores the order of the top-level elements, or of a map's pairs.
//	KEYS *  =>~ ["a" "b"]
//	# A bare arrow reads one more reply.
//	SUBSCRIBE x y => ["subscribe" "x" 1]
//	              => ["subscribe" "y" 2]
func (c *Client) Run(transcript string) {
	c.t.Helper()
	for i, line := range strings.Split(transcript, "\n") {
		line = strings.TrimSpace(line)
		if line == "" || line[0] == '#' {
			continue
		}
		if err := c.play(parseStep(line)); err != nil {
			require.FailNow(c.t, fmt.Sprintf("transcript line %d: %s\n%v", i+1, line, err))
		}
	}
}

// step is one line of a transcript.
type step struct {
	command string // empty to only read
	arrow   string // "", "=>" or "=>~"
	want    string
}

// parseStep splits a line at the first arrow that is a word of its own, outside quotes.
func parseStep(line string) step {
	for i := range len(line) {
		if !strings.HasPrefix(line[i:], "=>") || i > 0 && line[i-1] != ' ' && line[i-1] != '\t' {
			continue
		}
		arrow := strings.Fields(line[i:])[0]
		if _, balanced := resp.SplitLine([]byte(line[:i])); balanced && (arrow == "=>" || arrow == "=>~") {
			return step{strings.TrimSpace(line[:i]), arrow, strings.TrimSpace(line[i+len(arrow):])}
		}
	}
	return step{command: line}
}

func (c *Client) play(s step) error {
	if s.command != "" {
		if err := c.sendLine(s.command); err != nil {
			return err
		}
	}
	reply, err := c.read()
	if err != nil {
		return fmt.Errorf("no reply: %w", err)
	}
	if !s.accepts(reply) {
		return fmt.Errorf("got: %s", Format(reply))
	}
	return nil
}

func (s step) accepts(reply resp.Value) bool {
	if s.arrow == "" {
		return !isError(reply)
	}
	if s.arrow == "=>~" && len(reply.Elems) > 0 {
		return matchesUnordered(reply, s.want)
	}
	if prefix, ok := strings.CutSuffix(s.want, "..."); ok {
		return strings.HasPrefix(Format(reply), prefix)
	}
	return Format(reply) == s.want
}

func matchesUnordered(reply resp.Value, want string) bool {
	items := formatEach(reply.Elems)
	if reply.Kind == '%' {
		var pairs []string
		for pair := range slices.Chunk(items, 2) {
			pairs = append(pairs, strings.Join(pair, " "))
		}
		items = pairs
	}
	opening, closing := brackets(reply.Kind)
	want, opened := strings.CutPrefix(want, opening)
	want, closed := strings.CutSuffix(want, closing)
	slices.Sort(items)
	return opened && closed && isArrangement(want+" ", items)
}

// isArrangement reports whether text is the sorted items in some order, each followed by a space.
// Status and error replies hold bare spaces, so text cannot be split without knowing the items.
func isArrangement(text string, items []string) bool {
	for i, item := range items {
		if i > 0 && item == items[i-1] {
			continue
		}
		rest, ok := strings.CutPrefix(text, item+" ")
		if ok && isArrangement(rest, slices.Concat(items[:i], items[i+1:])) {
			return true
		}
	}
	return len(items) == 0 && text == ""
}

package testkit

import (
	"bufio"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"gyre/resp"
)

// decode reads a reply written with | for CRLF.
func decode(t *testing.T, wire string) resp.Value {
	t.Helper()
	v, err := resp.ReadValue(bufio.NewReader(strings.NewReader(strings.ReplaceAll(wire, "|", "\r\n"))))
	require.NoError(t, err, wire)
	return v
}

func TestFormatKeepsTypesApart(t *testing.T) {
	for wire, want := range map[string]string{
		"+OK|": "+OK", "-ERR no|": "-ERR no", ":-5|": "-5", "$1|5|": `"5"`, "$3|\"\n\xff|": `"\"\n\xff"`,
		"$-1|": "nil", "_|": "nil", "*-1|": "nil[]", "*0|": "[]", "*2|:1|*1|+a|": "[1 [+a]]",
		"%1|+k|:1|": "{+k 1}", "~1|:1|": "~[1]", ">2|:1|:2|": ">[1 2]",
		",1.5|": ",1.5", "#t|": "#t", "#f|": "#f", "(123|": "(123", "=5|txt:a|": `="txt:a"`,
	} {
		assert.Equal(t, want, Format(decode(t, wire)))
	}
}

func TestStepsSplitAtTheFirstBareArrow(t *testing.T) {
	for line, want := range map[string]step{
		`PING`:                   {`PING`, "", ""},
		`=> 1`:                   {"", "=>", "1"},
		`KEYS *   =>~ []`:        {`KEYS *`, "=>~", "[]"},
		`ECHO "a => b" => "=> "`: {`ECHO "a => b"`, "=>", `"=> "`},
		`ECHO a=> =>b => 1`:      {`ECHO a=> =>b`, "=>", "1"},
	} {
		assert.Equal(t, want, parseStep(line))
	}
}

func TestStepsAcceptOnlyWhatTheySay(t *testing.T) {
	for _, c := range []struct {
		line, wire string
		want       bool
	}{
		{`X`, "$-1|", true},
		{`X`, "-ERR no|", false},
		{`X =>`, "+OK|", false},
		{`X => 1`, "$1|1|", false},
		{`X => -ERR n`, "-ERR no|", false},
		{`X => -ERR n...`, "-ERR no|", true},
		{`X => -ERR y...`, "-ERR no|", false},
		{`X => [2 1]`, "*2|:1|:2|", false},
		{`X =>~ [2 1]`, "*2|:1|:2|", true},
		{`X =>~ [2 1]`, "~2|:1|:2|", false},
		{`X =>~ [1]`, "*2|:1|:2|", false},
		{`X =>~ [1 2 3]`, "*2|:1|:2|", false},
		{`X =>~ [1 2 2]`, "*3|:1|:1|:2|", false},
		{`X =>~ [[2 1]]`, "*1|*2|:1|:2|", false},
		{`X =>~ [+a b +a]`, "*2|+a|+a b|", true},
		{`X =>~ {3 4 1 2}`, "%2|:1|:2|:3|:4|", true},
		{`X =>~ {1 4 3 2}`, "%2|:1|:2|:3|:4|", false},
		{`X =>~ []`, "*0|", true},
	} {
		assert.Equal(t, c.want, parseStep(c.line).accepts(decode(t, c.wire)), "%s against %s", c.line, c.wire)
	}
}

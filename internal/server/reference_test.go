package server

import (
	"cmp"
	"flag"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"gyre/internal/command"
	"gyre/internal/config"
	"gyre/internal/logging"
)

var update = flag.Bool("update", false, "rewrite docs/commands.md")

const (
	referencePath  = "../../docs/commands.md"
	regenerate     = "go test ./internal/server -run Reference -update"
	clusterRefusal = "Is refused: Gyre has no cluster mode."
)

const referenceIntro = `# Commands

<!-- Generated from the command table by: ` + regenerate + ` -->

Gyre runs these %d commands and subcommands. They reply as in Redis 7.2, but for the
[known differences](differences.md). A running server lists them with ´COMMAND DOCS´.

Upper-case words are written as they stand, and lower-case ones are values. ´[a]´ is optional,
´<a | b>´ is a choice, and ´...´ repeats what comes before it. "Since" is the version of Redis that
introduced the command, and "ACL" its [categories](security.md): those with ´write´ are refused by a
read-only replica, and those with ´blocking´ may make the client wait.

`

func TestCommandReferenceIsCurrent(t *testing.T) {
	cfg, err := config.Load([]string{"--bind", "127.0.0.1"}, nil)
	require.NoError(t, err)
	s, err := New(cfg, Options{Log: logging.New(io.Discard), AnyPort: true})
	require.NoError(t, err)
	defer s.Close()

	want := reference(s.commands)
	if *update {
		require.NoError(t, os.WriteFile(referencePath, []byte(want), 0o666))
	}
	got, err := os.ReadFile(referencePath)
	require.NoError(t, err)
	assert.Equal(t, want, string(got), "docs/commands.md is stale: run %s", regenerate)
}

func TestReferenceRowsKeepMarkdownAsText(t *testing.T) {
	assert.Equal(t, "| `X Y <a \\| b>` | Gives \\<a> \\| \\*. Deprecated in favour of Z. | 1.0 | write |\n", referenceRow(&command.Spec{
		Name: "x|y", Syntax: "<a | b>", Summary: "Gives <a> | *.", Since: "1.0.0", Replaced: "2.0.0: Z", ACL: command.CatWrite,
	}))
}

// reference writes the page. A container has a row only if it runs without a subcommand.
func reference(table *command.Table) string {
	groups, count := map[string][]*command.Spec{}, 0
	var refused []string
	for _, spec := range table.All() {
		if spec.Summary == clusterRefusal {
			refused = append(refused, "`"+spokenName(spec)+"`")
		} else if spec.Run != nil {
			groups[spec.Group] = append(groups[spec.Group], spec)
			count++
		}
	}
	var links []string
	var sections strings.Builder
	for _, group := range slices.Sorted(maps.Keys(groups)) {
		links = append(links, fmt.Sprintf("[%s](#%[1]s)", group))
		fmt.Fprintf(&sections, "\n## %s\n\n| command | what it does | since | ACL |\n| --- | --- | --- | --- |\n", group)
		slices.SortFunc(groups[group], func(a, b *command.Spec) int { return cmp.Compare(spokenName(a), spokenName(b)) })
		for _, spec := range groups[group] {
			sections.WriteString(referenceRow(spec))
		}
	}
	fmt.Fprintf(&sections, "\n## Refused\n\nGyre has no cluster mode. It knows these, and refuses them as a standalone Redis does:\n\n%s.\n",
		strings.Join(refused, ",\n"))
	intro := fmt.Sprintf(strings.ReplaceAll(referenceIntro, "´", "`"), count)
	return intro + strings.Join(links, " ·\n") + "\n" + sections.String()
}

func spokenName(spec *command.Spec) string {
	return strings.ToUpper(strings.ReplaceAll(spec.Name, "|", " "))
}

func referenceRow(spec *command.Spec) string {
	usage, summary := strings.TrimSpace(spokenName(spec)+" "+spec.Syntax), spec.Summary
	if _, replacement, ok := strings.Cut(spec.Replaced, ": "); ok {
		summary += " Deprecated in favour of " + replacement + "."
	}
	return fmt.Sprintf("| `%s` | %s | %s | %s |\n",
		strings.ReplaceAll(usage, "|", `\|`), strings.NewReplacer("|", `\|`, "<", `\<`, "*", `\*`).Replace(summary),
		strings.TrimSuffix(spec.Since, ".0"), strings.Join(spec.ACL.Names(), " "))
}

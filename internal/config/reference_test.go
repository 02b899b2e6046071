package config

import (
	"flag"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

var update = flag.Bool("update", false, "rewrite docs/settings.md")

const referenceIntro = "# Settings\n\n" +
	"<!-- Generated from the table in internal/config by: go test ./internal/config -update -->\n\n" +
	"Every setting can be given in a [config file or as a flag](configuration.md), and read with CONFIG GET.\n" +
	"CONFIG SET changes it unless it is marked *fixed*; one marked *protected* needs\n" +
	"`enable-protected-configs`. CONFIG GET finds a *hidden* one only by its exact name. Defaults are those on Linux.\n"

func TestTheReferenceIsUpToDate(t *testing.T) {
	if eventDrivers()[0] != "epoll" {
		t.Skip("the reference has Linux's defaults")
	}
	const path = "../../docs/settings.md"
	if *update {
		require.NoError(t, os.WriteFile(path, []byte(reference()), 0o666))
	}
	require.Equal(t, reference(), contentOf(t, path), "run: go test ./internal/config -update")
}

func reference() string {
	var b strings.Builder
	b.WriteString(referenceIntro)
	isInert := func(s setting) bool { return s.is(inert) }
	for _, section := range new(Config).sections() {
		if settings := slices.DeleteFunc(section.settings, isInert); len(settings) > 0 {
			fmt.Fprintf(&b, "\n## %s\n\n", section.title)
			writeRows(&b, "meaning", settings)
		}
	}
	fmt.Fprintf(&b, "\n## Without effect\n\nThese tune Redis' internals. Gyre checks and keeps their values, and does nothing with them.\n"+
		"A file may also have the obsolete %s.\n\n", code(obsoleteDirectives()...))
	writeRows(&b, "why it has no effect", slices.DeleteFunc(new(Config).table(), func(s setting) bool { return !isInert(s) }))
	return b.String()
}

func writeRows(b *strings.Builder, heading string, settings table) {
	fmt.Fprintf(b, "| setting | value | default | %s |\n| --- | --- | --- | --- |\n", heading)
	for _, s := range settings {
		name := code(s.names()...)
		for i, mark := range []string{"fixed", "protected", "hidden"} {
			if s.is([]flags{immutable, protected, hidden}[i]) {
				name += " *" + mark + "*"
			}
		}
		fmt.Fprintf(b, "| %s | %s | %s | %s |\n", name, code(s.value.syntax()), code(s.def), strings.ReplaceAll(s.doc, "*", `\*`))
	}
}

// code returns texts as code for a table's cell.
func code(texts ...string) string {
	if len(texts) == 1 && texts[0] == "" {
		return "`\"\"`"
	}
	return "`" + strings.ReplaceAll(strings.Join(texts, "`, `"), "|", `\|`) + "`"
}

package config

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestEverySettingIsWellFormed(t *testing.T) {
	c := new(Config)
	all := c.table()
	for i := range all {
		s := &all[i]
		require.NoError(t, s.value.parse(s.def), s.name)
		require.NoError(t, s.validate(), s.name)
		assert.Regexp(t, `^[A-Z].*\.$`, s.doc, s.name)
		for _, name := range s.names() {
			assert.Same(t, s, all.find(name), "%s must be unique and in lower case", name)
		}
		before := *c
		require.NoError(t, s.value.parse(s.value.String()), s.name)
		assert.Equal(t, before, *c, "%s must read back its own text", s.name)
	}
}

func TestAliasesAndHiddenSettings(t *testing.T) {
	var shown, secret string
	settings := table{
		{name: "replica-x", aliases: []string{"slave-x"}, value: text(&shown), doc: "Shown."},
		{name: "secret-x", value: text(&secret), flags: hidden},
	}
	require.NoError(t, settings.set([]Pair{{"SLAVE-X", "1"}, {"secret-x", "2"}}, false))
	assert.Equal(t, []Pair{{"replica-x", "1"}, {"slave-x", "1"}}, settings.get(patterns("*")))
	assert.Equal(t, []Pair{{"secret-x", "2"}}, settings.get(patterns("secret-x")))
	assert.Equal(t, "  --replica-x, --slave-x <text> (default \"\")\n        Shown.\n", settings.usage())
}

func TestUsage(t *testing.T) {
	assert.Contains(t, Usage(), "  --port <integer> (default 6379)\n")
	assert.Contains(t, Usage(), "  --loglevel debug|verbose|notice|warning|nothing (default notice)\n")
}

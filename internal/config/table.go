package config

import (
	"fmt"
	"slices"
	"strings"
)

type flags uint8

const (
	immutable  flags = 1 << iota // fixed once the server has started
	protected                    // CONFIG SET needs enable-protected-configs
	sensitive                    // the value never appears in an error
	hidden                       // left out of --help and of CONFIG GET patterns
	multiWord                    // a directive may give several words
	cumulative                   // a repeated directive adds to the earlier ones
)

// setting is one entry of the table.
type setting struct {
	name    string
	aliases []string
	def     string // the default, as CONFIG SET would be given it
	value   value
	flags   flags
	doc     string

	// check, if not nil, refuses a well-formed value that the server cannot
	// honour. It sees only the final value, so a flag can overrule a file.
	check func() error
	// shown, if not nil, is what CONFIG GET gives in place of the value's text.
	shown func() string
}

func (s *setting) is(f flags) bool { return s.flags&f != 0 }

func (s *setting) names() []string { return append([]string{s.name}, s.aliases...) }

func (s *setting) show() string {
	if s.shown != nil {
		return s.shown()
	}
	return s.value.String()
}

func (s *setting) validate() error {
	if s.check == nil {
		return nil
	}
	return s.check()
}

// table lists settings whose values are bound to the fields of one Config.
type table []setting

func (c *Config) table() table {
	return slices.Concat(
		c.networkSettings(),
		c.clientSettings(),
		c.securitySettings(),
		c.tlsSettings(),
		c.generalSettings(),
		c.encodingSettings(),
		c.memorySettings(),
		c.scriptSettings(),
		c.snapshotSettings(),
		c.appendOnlySettings(),
		c.replicaSettings(),
		c.primarySettings(),
		c.observabilitySettings(),
	)
}

// find returns the setting with the given name or alias in any case, or nil.
func (t table) find(name string) *setting {
	name = strings.ToLower(name)
	for i := range t {
		if s := &t[i]; s.name == name || slices.Contains(s.aliases, name) {
			return s
		}
	}
	return nil
}

// Usage returns the part of --help that lists the settings.
func Usage() string { return new(Config).table().usage() + declarationsUsage }

func (t table) usage() string {
	var b strings.Builder
	for _, s := range t {
		if s.is(hidden) {
			continue
		}
		def := s.def
		if def == "" || strings.Contains(def, " ") {
			def = `"` + def + `"`
		}
		fmt.Fprintf(&b, "  --%s %s (default %s)\n        %s\n",
			strings.Join(s.names(), ", --"), s.value.syntax(), def, s.doc)
	}
	return b.String()
}

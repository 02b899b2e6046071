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
	inert                        // accepted without effect, for the reason in doc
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

// section is a part of the table, under its heading in the reference.
type section struct {
	title    string
	settings table
}

func (c *Config) sections() []section {
	return []section{
		{"Network", c.networkSettings()},
		{"Clients", c.clientSettings()},
		{"Security", c.securitySettings()},
		{"TLS", c.tlsSettings()},
		{"General", c.generalSettings()},
		{"Process", c.processSettings()},
		{"Encodings", c.encodingSettings()},
		{"Memory", c.memorySettings()},
		{"Scripts", c.scriptSettings()},
		{"Snapshots", c.snapshotSettings()},
		{"Append-only file", c.appendOnlySettings()},
		{"Replica", c.replicaSettings()},
		{"Primary", c.primarySettings()},
		{"Observability", c.observabilitySettings()},
		{"Limited to some values", c.limitedSettings()},
		{"Without effect", c.inertSettings()},
	}
}

func (c *Config) table() (all table) {
	for _, s := range c.sections() {
		all = append(all, s.settings...)
	}
	return all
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

// Usage returns the part of --help that lists the settings that have an effect.
func Usage() string { return new(Config).table().usage() + declarationsUsage }

func (t table) usage() string {
	var b strings.Builder
	for _, s := range t {
		if s.is(hidden | inert) {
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

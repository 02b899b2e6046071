package config

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"

	"gyre/internal/glob"
)

// Pair is the name of a setting and its value as text.
type Pair struct {
	Name, Value string
}

// ApplyError says which setting made [Config.Set] fail, and why.
type ApplyError struct {
	Name, Reason string
}

// Error returns Redis' reply to the failed CONFIG SET, without the "ERR " code.
func (e *ApplyError) Error() string {
	return fmt.Sprintf("CONFIG SET failed (possibly related to argument '%s') - %s", e.Name, e.Reason)
}

// Get returns the reply to CONFIG GET: each name or alias that matches one of
// the glob patterns in any case, once. A pattern without wildcards also finds a
// hidden setting, and is returned as it was spelled.
func (c *Config) Get(patterns ...[]byte) []Pair { return c.table().get(patterns) }

func (t table) get(patterns [][]byte) []Pair {
	var pairs []Pair
	seen := make(map[string]bool)
	add := func(name string, s *setting) {
		if key := strings.ToLower(name); !seen[key] {
			seen[key] = true
			pairs = append(pairs, Pair{name, s.show()})
		}
	}
	for _, pattern := range patterns {
		if bytes.ContainsAny(pattern, "*?[") {
			t.eachMatch(pattern, add)
		} else if s := t.find(string(pattern)); s != nil {
			add(string(pattern), s)
		}
	}
	return pairs
}

func (t table) eachMatch(pattern []byte, visit func(name string, s *setting)) {
	for i := range t {
		s := &t[i]
		for _, name := range s.names() {
			if !s.is(hidden) && glob.MatchFold(pattern, []byte(name)) {
				visit(name, s)
			}
		}
	}
}

// Set carries out CONFIG SET: all of the pairs take effect, or none does. Its
// error is Redis' reply without the "ERR " code.
//
// Once c holds the new values, apply, if not nil, is called to bring the server
// from old to c. If it fails, c is restored and apply is called again with the
// refused values as old, to undo what it had done. An [*ApplyError] from apply
// names the setting at fault; any other error is put down to the first pair.
func (c *Config) Set(pairs []Pair, allowProtected bool, apply func(old *Config) error) error {
	old := *c
	if err := c.table().set(pairs, allowProtected); err != nil {
		*c = old
		return err
	}
	if apply == nil || len(pairs) == 0 {
		return nil
	}
	err := apply(&old)
	if err == nil {
		return nil
	}
	var failure *ApplyError
	if !errors.As(err, &failure) {
		failure = &ApplyError{strings.ToLower(pairs[0].Name), err.Error()}
	}
	refused := *c
	*c = old
	if err := apply(&refused); err != nil {
		return fmt.Errorf("%w; going back to the old settings failed too: %w", failure, err)
	}
	return failure
}

func (t table) set(pairs []Pair, allowProtected bool) error {
	targets, err := t.targets(pairs, allowProtected)
	if err != nil {
		return err
	}
	for i, s := range targets {
		if err := s.value.parse(pairs[i].Value); err != nil {
			return &ApplyError{strings.ToLower(pairs[i].Name), err.Error()}
		}
	}
	for i, s := range targets {
		if err := s.validate(); err != nil {
			return &ApplyError{strings.ToLower(pairs[i].Name), err.Error()}
		}
	}
	return nil
}

// targets returns the setting for each pair. Redis reports a fault in any name
// ahead of a fault in a value.
func (t table) targets(pairs []Pair, allowProtected bool) ([]*setting, error) {
	var targets []*setting
	for _, p := range pairs {
		s := t.find(p.Name)
		switch {
		case s == nil:
			return nil, refusal("Unknown option or number of arguments for CONFIG SET - '" + p.Name + "'")
		case s.is(immutable):
			return nil, &ApplyError{p.Name, "can't set immutable config"}
		case s.is(protected) && !allowProtected:
			return nil, &ApplyError{p.Name, "can't set protected config"}
		case slices.Contains(targets, s):
			return nil, &ApplyError{p.Name, "duplicate parameter"}
		}
		targets = append(targets, s)
	}
	return targets, nil
}

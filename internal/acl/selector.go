package acl

import (
	"maps"
	"slices"
	"strings"

	"gyre/internal/command"
)

// access is what a key pattern gives, or what a request needs.
type access uint8

const (
	read access = 1 << iota
	write
)

type keyPattern struct {
	glob  string
	gives access
}

// selector is a set of commands, and the keys and channels they may be used on.
type selector struct {
	commands  []bool           // by ID
	firstArgs map[int][]string // by ID: what a command that is not allowed may still start with
	// The commands are all or none, then changed by each of the rules in turn.
	fromAll bool
	rules   []string

	allKeys     bool
	keys        []keyPattern
	allChannels bool
	channels    []string
}

func (s *selector) clone() *selector {
	c := *s
	c.commands, c.firstArgs, c.rules = slices.Clone(s.commands), maps.Clone(s.firstArgs), slices.Clone(s.rules)
	c.keys, c.channels = slices.Clone(s.keys), slices.Clone(s.channels)
	return &c
}

func (s *selector) allowsEverything() bool {
	return s.allKeys && s.allChannels && !slices.Contains(s.commands, false)
}

func (s *selector) setAllCommands(allowed bool) {
	for id := range s.commands {
		s.commands[id] = allowed
	}
	s.fromAll, s.rules, s.firstArgs = allowed, nil, map[int][]string{}
}

// setCommand allows or forbids a command with its subcommands.
func (s *selector) setCommand(spec *command.Spec, allowed bool) {
	s.commands[spec.ID] = allowed
	delete(s.firstArgs, spec.ID)
	for _, sub := range spec.Subcommands {
		s.commands[sub.ID] = allowed
	}
}

func (s *selector) addFirstArg(spec *command.Spec, arg string) {
	if args := s.firstArgs[spec.ID]; !slices.Contains(args, arg) {
		s.firstArgs[spec.ID] = append(slices.Clip(args), arg) // A clone may share args.
	}
}

// record notes a rule about commands, in place of those that it overrules.
func (s *selector) record(rule string) {
	subject := rule[1:]
	s.rules = append(slices.DeleteFunc(s.rules, func(old string) bool {
		rest, ok := strings.CutPrefix(old[1:], subject)
		return ok && (rest == "" || rest[0] == '|')
	}), rule)
}

func (s *selector) addKeys(p keyPattern) {
	if i := slices.IndexFunc(s.keys, func(old keyPattern) bool { return old.glob == p.glob }); i >= 0 {
		s.keys[i].gives |= p.gives
	} else {
		s.keys = append(s.keys, p)
	}
}

func (s *selector) commandWords() []string {
	if s.fromAll {
		return append([]string{"+@all"}, s.rules...)
	}
	return append([]string{"-@all"}, s.rules...)
}

func (s *selector) keyWords() []string {
	if s.allKeys {
		return []string{"~*"}
	}
	words := make([]string, len(s.keys))
	for i, p := range s.keys {
		words[i] = [...]string{read: "%R~", write: "%W~", read | write: "~"}[p.gives] + p.glob
		if words[i] == "~*" && i < len(words)-1 { // No pattern may follow that spelling.
			words[i] = "%RW~*"
		}
	}
	return words
}

func (s *selector) channelWords() []string {
	if s.allChannels {
		return []string{"&*"}
	}
	words := make([]string, len(s.channels))
	for i, glob := range s.channels {
		words[i] = "&" + glob
	}
	return words
}

// words returns the rules that make the selector, whatever acl-pubsub-default is.
func (s *selector) words() []string {
	words := s.keyWords()
	if !s.allChannels {
		words = append(words, "resetchannels")
	}
	return slices.Concat(words, s.channelWords(), s.commandWords())
}

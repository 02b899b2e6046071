// Package command says what a command is: the [Spec] that declares it, the
// [Table] that finds it, and the [Call] that its handler sees.
//
// The commands themselves are in the packages below this one, a package for
// each family, and in package server where they concern connections. Dispatch,
// COMMAND and everything else that needs to know about commands reads the table.
//
// Handlers run on the event loop. A call's arguments are slices of a read
// buffer, valid until the handler returns.
package command

import "strings"

// Handler runs a command. It writes one reply and returns nil, or changes
// nothing and returns the error to reply with.
type Handler func(c *Call) error

// Spec declares a command.
type Spec struct {
	// Name is in lower case. A subcommand's is "container|word".
	Name string
	// Arity counts the words of a request, the name too. Negative means at least.
	Arity int
	Flags Flag
	// ACL holds the categories beyond those of the group and the flags. The
	// table adds those.
	ACL Category
	// Keys says which arguments are keys.
	Keys []KeySpec
	// FindKeys overrides Keys where the keys, or what is done to them, depend
	// on options.
	FindKeys func(keys []KeyRef, args [][]byte) []KeyRef
	// FindFlags overrides Flags where they depend on the script that is to run.
	FindFlags func(flags Flag, args [][]byte) Flag
	// Redact, if not nil, hides the secrets in a copy of a request.
	Redact func(args [][]byte)
	// Run is nil for a container that needs a subcommand.
	Run Handler

	// Syntax is the arguments as a manual would show them: lower-case names,
	// upper-case tokens, [optional], <one | of>, and "..." after what repeats.
	// COMMAND DOCS takes the type of a value from its name.
	Syntax  string
	Summary string
	Since   string // the version of Redis that introduced it
	// Tips are hints for cluster clients and proxies, separated by spaces.
	Tips string
	// Replaced is "version: what to use instead" for a deprecated command.
	Replaced string

	// The table sets the rest.
	ID          int // dense, from zero
	Group       string
	Parent      *Spec
	Subcommands []*Spec
	// FirstKey is the index of an argument that is always a key, or zero.
	FirstKey int
	// Renamed says that requests do not call it Name, and Removed that they cannot call it.
	Renamed, Removed bool
}

// Group is a family of commands under Redis' name for it.
type Group struct {
	Name  string
	ACL   Category // shared by all of them
	Specs []Spec
}

// Word returns the word that selects the command: for a subcommand, its own.
func (s *Spec) Word() string { return s.Name[strings.IndexByte(s.Name, '|')+1:] }

// Is reports whether the command has any of the flags.
func (s *Spec) Is(flags Flag) bool { return s.Flags&flags != 0 }

// FlagsFor returns the flags of a request that has the right arity.
func (s *Spec) FlagsFor(args [][]byte) Flag {
	if s.FindFlags != nil {
		return s.FindFlags(s.Flags, args)
	}
	return s.Flags
}

// Accepts reports whether a request may have this many words.
func (s *Spec) Accepts(words int) bool { return words == s.Arity || s.Arity < 0 && words >= -s.Arity }

// Tips that many commands share.
const (
	Unordered        = "nondeterministic_output_order"
	Nondeterministic = "nondeterministic_output"
	ToAllNodes       = "request_policy:all_nodes response_policy:all_succeeded"
	ToAllShards      = "request_policy:all_shards response_policy:all_succeeded"
)

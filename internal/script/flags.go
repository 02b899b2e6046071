package script

import (
	"slices"

	"gyre/internal/command"
)

// flags are what a script or function declares about itself.
type flags uint8

const (
	noWrites flags = 1 << iota
	allowOOM
	allowStale
	_ // no-cluster and allow-cross-slot-keys mean nothing to a standalone server.
	_
	// undeclared marks a script with no shebang, which is judged a command at a time.
	undeclared
)

// flagNames are in the order of the bits.
var flagNames = [...]string{"no-writes", "allow-oom", "allow-stale", "no-cluster", "allow-cross-slot-keys"}

// flagNamed returns zero for a name that is unknown.
func flagNamed(name string) flags {
	if i := slices.Index(flagNames[:], name); i >= 0 {
		return 1 << i
	}
	return 0
}

func (f flags) has(some flags) bool { return f&some != 0 }

// refine turns the flags of EVAL or FCALL into those of running this script.
func (f flags) refine(generic command.Flag) command.Flag {
	if f.has(undeclared) {
		return generic
	}
	exact := generic &^ (command.Stale | command.MayReplicate)
	if !f.has(noWrites) {
		exact |= command.Write
	}
	if !f.has(noWrites | allowOOM) {
		exact |= command.DenyOOM
	}
	if f.has(allowStale) {
		exact |= command.Stale
	}
	return exact
}

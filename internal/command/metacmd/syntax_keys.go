package metacmd

import (
	"strings"

	"gyre/internal/command"
)

// place is what a Syntax tells about where a word stands in a request.
type place struct {
	index int    // zero once optional or repeated words have come before
	after string // the token just before it, if any
}

func (p place) next(token string) place {
	if p.index > 0 {
		p.index++
	}
	return place{p.index, token}
}

// markKeys turns into keys the arguments that a command's key specs point at.
func markKeys(s *command.Spec, args []*argument) {
	start := place{index: 1}
	if s.Parent != nil {
		start.index++
	}
	markSequence(s.Keys, args, start)
}

// markSequence marks the keys among args, and returns the place that follows them.
func markSequence(keys []command.KeySpec, args []*argument, at place) place {
	for _, a := range args {
		at = markArgument(keys, a, at)
		if a.optional || a.multiple {
			at = place{}
		}
	}
	return at
}

func markArgument(keys []command.KeySpec, a *argument, at place) place {
	if a.token != "" || a.kind == kindToken {
		at = at.next(a.token)
	}
	switch a.kind {
	case kindToken:
		return at
	case kindBlock:
		return markSequence(keys, a.parts, at)
	case kindOneOf:
		end := markSequence(keys, a.parts[:1], at).index
		for i := 1; i < len(a.parts); i++ {
			if markSequence(keys, a.parts[i:i+1], at).index != end {
				end = 0
			}
		}
		return place{index: end}
	}
	for i, k := range keys {
		if namesKeys(k) && (covers(k, at) || isDestination(k, a)) {
			a.kind, a.keySpec = kindKey, i
			break
		}
	}
	return at.next("")
}

// isDestination pairs a key that only FindKeys can find, and that is overwritten, with its argument.
func isDestination(k command.KeySpec, a *argument) bool {
	return k.Index == 0 && k.Use&command.OW != 0 && a.name == "destination"
}

func covers(k command.KeySpec, at place) bool {
	offset := at.index - k.Index
	switch {
	case k.Keyword != "":
		return !k.Counted && strings.EqualFold(at.after, k.Keyword)
	case k.Index == 0 || offset < 0:
		return false
	case k.Counted:
		return offset == 1
	}
	return offset%k.Step == 0 && (k.Last < 0 || offset <= k.Last)
}

package metacmd

import (
	"strings"

	"gyre/internal/command"
)

// markTypes gives a type to each value among args that is more than a string.
func markTypes(s *command.Spec, args []*argument) {
	for _, a := range args {
		if a.kind == kindString {
			a.kind = typeOf(s, a.name)
		}
		markTypes(s, a.parts)
	}
}

// typeOf is the vocabulary of Syntax: a value's name says what it is.
func typeOf(s *command.Spec, name string) kind {
	switch name {
	case "bit", "bits", "client-id", "cluster-bus-port", "config-epoch", "count", "cursor", "db", "decrement",
		"destination-db", "end-slot", "entries-added", "entries-read", "frequency", "index", "index1", "index2", "len",
		"limit", "milliseconds", "min-idle-time", "min-match-len", "ms", "num-matches", "numkeys", "numlocal",
		"numreplicas", "offset", "port", "protover", "rank", "seconds", "slot", "start-slot", "ttl", "version":
		return kindInteger
	case "height", "latitude", "longitude", "radius", "score", "weight", "width":
		return kindDouble
	case "pattern":
		return kindPattern
	case "unix-time-milliseconds", "unix-time-seconds":
		return kindUnixTime
	}
	return typeInContext(s, name)
}

// typeInContext is for the names whose meaning depends on the command.
func typeInContext(s *command.Spec, name string) kind {
	switch name {
	case "start", "stop", "end": // positions, unless they are IDs or may be any kind of bound
		if s.Group != "stream" && !strings.Contains(s.Syntax, "BYLEX") {
			return kindInteger
		}
	case "min", "max":
		if s.Name == "zcount" || strings.HasSuffix(s.Name, "byscore") {
			return kindDouble
		}
	case "timeout": // seconds to wait for a key, and otherwise milliseconds
		if s.Is(command.Blocking) && len(s.Keys) > 0 {
			return kindDouble
		}
		return kindInteger
	case "increment":
		if s.Group == "sorted-set" || strings.HasSuffix(s.Name, "float") {
			return kindDouble
		}
		return kindInteger
	case "value":
		if s.Group == "bitmap" {
			return kindInteger
		}
	}
	return kindString
}

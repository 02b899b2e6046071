package acl

import (
	"slices"

	"gyre/internal/command"
	"gyre/internal/glob"
)

// maxKeptKeys keeps one huge request from holding memory for good.
const maxKeptKeys = 1024

// reason is why a request is refused. Among a user's selectors, the one that
// gets furthest gives the reason.
type reason uint8

const (
	granted reason = iota
	badLogin
	badCommand
	badKey
	badChannel
	reasons
)

func (r reason) String() string {
	return [reasons]string{badLogin: "auth", badCommand: "command", badKey: "key", badChannel: "channel"}[r]
}

// verdict is the outcome of a check, with the argument at fault if there is one.
type verdict struct {
	reason reason
	arg    int
}

// Allows reports whether the user may make a request that has the right arity.
// Unlike [Manager.Permit], it leaves no trace.
func (u *User) Allows(spec *command.Spec, args [][]byte) bool {
	return !u.Restricted() || u.check(spec, args).reason == granted
}

// AllowsAnyRead reports whether the user may make a request, even if it goes on
// to read keys that it does not name.
func (u *User) AllowsAnyRead(spec *command.Spec, args [][]byte) bool {
	if !u.Restricted() {
		return true
	}
	keys := u.keysOf(spec, args)
	return slices.ContainsFunc(u.selectors, func(s *selector) bool {
		return s.readsAnyKey() && s.check(spec, args, keys).reason == granted
	})
}

// AllowsChannel reports whether the user may listen to a channel, or to a pattern of them.
func (u *User) AllowsChannel(name string, isPattern bool) bool {
	return !u.Restricted() ||
		slices.ContainsFunc(u.selectors, func(s *selector) bool { return s.allowsChannel([]byte(name), isPattern) })
}

func (u *User) check(spec *command.Spec, args [][]byte) (furthest verdict) {
	keys := u.keysOf(spec, args)
	for _, s := range u.selectors {
		v := s.check(spec, args, keys)
		if v.reason == granted {
			return v
		}
		if v.reason > furthest.reason || v.reason == furthest.reason && v.arg > furthest.arg {
			furthest = v
		}
	}
	return furthest
}

// keysOf finds no keys in a request that miscounts them, which its handler refuses.
func (u *User) keysOf(spec *command.Spec, args [][]byte) []command.KeyRef {
	keys, _ := spec.AppendKeys(u.keys[:0], args)
	if cap(keys) <= maxKeptKeys {
		u.keys = keys
	}
	return keys
}

func (s *selector) check(spec *command.Spec, args [][]byte, keys []command.KeyRef) verdict {
	if !s.allowsCommand(spec, args) {
		return verdict{reason: badCommand}
	}
	for _, key := range keys {
		if !s.allowsKey(args[key.Index], needs(key.Use)) {
			return verdict{badKey, key.Index}
		}
	}
	channels, arePatterns := channelsOf(spec, args)
	for i, channel := range channels {
		if !s.allowsChannel(channel, arePatterns) {
			return verdict{badChannel, 1 + i}
		}
	}
	return verdict{}
}

func (s *selector) allowsCommand(spec *command.Spec, args [][]byte) bool {
	return s.commands[spec.ID] || spec.Is(command.NoAuth) ||
		len(args) > 1 && slices.ContainsFunc(s.firstArgs[spec.ID], func(arg string) bool { return command.Is(args[1], arg) })
}

// needs may return no access at all, as for STRLEN. Any pattern that matches gives that.
func needs(use command.KeyUse) (a access) {
	if use&command.Access != 0 {
		a |= read
	}
	if use&(command.Insert|command.Update|command.Delete) != 0 {
		a |= write
	}
	return a
}

func (s *selector) allowsKey(key []byte, need access) bool {
	return s.allKeys ||
		slices.ContainsFunc(s.keys, func(p keyPattern) bool { return p.gives&need == need && glob.Match([]byte(p.glob), key) })
}

func (s *selector) readsAnyKey() bool {
	return s.allKeys || slices.ContainsFunc(s.keys, func(p keyPattern) bool { return p.gives&read != 0 && p.glob == "*" })
}

// channelsOf returns the channels that need a right, which start at argument 1.
// Leaving a channel needs none.
func channelsOf(spec *command.Spec, args [][]byte) (channels [][]byte, arePatterns bool) {
	switch spec.Name {
	case "publish", "spublish":
		return args[1:2], false
	case "subscribe", "ssubscribe":
		return args[1:], false
	case "psubscribe":
		return args[1:], true
	}
	return nil, false
}

// allowsChannel allows a pattern only if the selector has that very pattern.
func (s *selector) allowsChannel(name []byte, isPattern bool) bool {
	return s.allChannels || slices.ContainsFunc(s.channels, func(pattern string) bool {
		if isPattern {
			return pattern == string(name)
		}
		return glob.Match([]byte(pattern), name)
	})
}

// Package acl decides who may do what: users and their passwords, the rules
// that give them commands, keys and channels, the log of refusals, the ACL file
// and the ACL command.
//
// A user has a root selector and any number of others. A request is allowed if
// one selector allows all of it: the command, every key and every channel. A nil
// *User stands for the server itself, and may do anything.
//
// Everything here belongs to the event loop.
package acl

import (
	"crypto/sha256"
	"crypto/subtle"
	"encoding/hex"
	"fmt"
	"slices"
	"strings"

	"gyre/internal/command"
)

type digest = [sha256.Size]byte

// User is an account. It keeps its address when its rules change, so clients
// point to it.
type User struct {
	restricted bool // no selector allows everything

	name         string
	enabled      bool
	noPassword   bool
	skipSanitize bool
	passwords    []digest
	selectors    []*selector // the root first

	keys []command.KeyRef // scratch
}

// Caller is the caller of a [command.Call] that acts for a user.
type Caller interface {
	ACLUser() *User
	// String describes the caller for the log.
	fmt.Stringer
}

// Of returns the user that a call is made for, or nil.
func Of(c *command.Call) *User {
	if caller, ok := c.Caller.(Caller); ok {
		return caller.ACLUser()
	}
	return nil
}

// Name returns the user's name.
func (u *User) Name() string {
	if u == nil {
		return "(superuser)"
	}
	return u.name
}

// Restricted reports whether there is any request that the user may not make.
func (u *User) Restricted() bool { return u != nil && u.restricted }

// NoPassword reports whether any password will do.
func (u *User) NoPassword() bool { return u.noPassword }

// Open reports whether anyone may be the user without logging in.
func (u *User) Open() bool { return u.enabled && u.noPassword }

// accepts takes the same time whichever password matches, and however nearly.
func (u *User) accepts(given digest) bool {
	matches := 0
	for _, known := range u.passwords {
		matches |= subtle.ConstantTimeCompare(given[:], known[:])
	}
	return u.enabled && (u.noPassword || matches == 1)
}

// setPassword leaves the user with one password, or needing none if it is empty.
func (u *User) setPassword(password string) {
	u.passwords, u.noPassword = nil, password == ""
	if password != "" {
		u.passwords = []digest{sha256.Sum256([]byte(password))}
	}
}

// clone returns a copy that rules can change. They never change a selector but the root.
func (u *User) clone() *User {
	c := *u
	c.passwords, c.selectors = slices.Clone(u.passwords), slices.Clone(u.selectors)
	c.selectors[0] = u.selectors[0].clone()
	return &c
}

func (u *User) flags() []string {
	flags := []string{"off"}
	if u.enabled {
		flags[0] = "on"
	}
	if u.noPassword {
		flags = append(flags, "nopass")
	}
	if u.skipSanitize {
		return append(flags, "skip-sanitize-payload")
	}
	return append(flags, "sanitize-payload")
}

func (u *User) hashes() []string {
	hashes := make([]string, len(u.passwords))
	for i := range u.passwords {
		hashes[i] = hex.EncodeToString(u.passwords[i][:])
	}
	return hashes
}

// words returns the declaration that makes the user again. No word has a space.
func (u *User) words() []string {
	words := append([]string{"user", u.name}, u.flags()...)
	for _, hash := range u.hashes() {
		words = append(words, "#"+hash)
	}
	words = append(words, u.selectors[0].words()...)
	for _, s := range u.selectors[1:] {
		inner := s.words()
		for i, word := range inner {
			if strings.ContainsAny(word, `"'`) || strings.HasSuffix(word, ")") {
				inner[i] = quoted(word)
			}
		}
		inner[0] = "(" + inner[0]
		inner[len(inner)-1] += ")"
		words = append(words, inner...)
	}
	return words
}

// line returns the user as ACL LIST and the ACL file have it.
func (u *User) line() string { return strings.Join(u.words(), " ") }

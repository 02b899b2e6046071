package acl

import (
	"crypto/sha256"
	"encoding/hex"
	"slices"
	"strings"

	"gyre/internal/command"
	"gyre/resp"
)

// fault says what is wrong with a rule, in Redis' words.
type fault string

func (f fault) Error() string { return string(f) }

const (
	errSyntax         fault = "Syntax error"
	errUnknown        fault = "Unknown command or category name in ACL"
	errNestedFirstArg fault = "Allowing first-arg of a subcommand is not supported"
	errNoSuchPassword fault = "The password you are trying to remove from the user does not exist"
	errHash           fault = "The password hash must be exactly 64 characters and contain only lowercase hexadecimal characters"
	errName           fault = "Usernames can't contain spaces or null characters"
	errAfterAllKeys   fault = "Adding a pattern after the * pattern (or the 'allkeys' flag) is not valid and does not " +
		"have any effect. Try 'resetkeys' to start with an empty list of patterns"
	errAfterAllChannels fault = "Adding a pattern after the * pattern (or the 'allchannels' flag) is not valid and does " +
		"not have any effect. Try 'resetchannels' to start with an empty list of channels"
)

// ruleError is a fault with the rule that has it, which may hold a password.
type ruleError struct {
	rule  string
	cause error
}

func (e *ruleError) Error() string {
	return "Error in ACL SETUSER modifier '" + e.rule + "': " + e.cause.Error()
}

func (m *Manager) newSelector() *selector {
	return &selector{
		commands: make([]bool, len(m.table.All())), firstArgs: map[int][]string{},
		allChannels: m.cfg.ACLPubSubDefault == "allchannels",
	}
}

// newUser returns a user who may do nothing, not even log in.
func (m *Manager) newUser(name string) *User {
	return &User{name: name, restricted: true, selectors: []*selector{m.newSelector()}}
}

// edited returns a copy of a user, changed by rules.
func (m *Manager) edited(u *User, words []string) (*User, error) {
	rules, err := joinSelectors(words)
	if err != nil {
		return nil, err
	}
	u = u.clone()
	for _, rule := range rules {
		if err := m.applyToUser(u, rule); err != nil {
			return nil, &ruleError{rule, err}
		}
	}
	u.restricted = !slices.ContainsFunc(u.selectors, (*selector).allowsEverything)
	return u, nil
}

// joinSelectors makes one rule of the words from a "(" to a ")".
func joinSelectors(words []string) (rules []string, err error) {
	for len(words) > 0 {
		last := 0
		if strings.HasPrefix(words[0], "(") {
			if last = slices.IndexFunc(words, func(w string) bool { return strings.HasSuffix(w, ")") }); last < 0 {
				return nil, fault("Unmatched parenthesis in acl selector starting at '" + words[0] + "'.")
			}
		}
		rules, words = append(rules, strings.Join(words[:last+1], " ")), words[last+1:]
	}
	return rules, nil
}

func (m *Manager) applyToUser(u *User, rule string) error {
	switch word := lower(rule); word {
	case "":
	case "on", "off":
		u.enabled = word == "on"
	case "sanitize-payload", "skip-sanitize-payload":
		u.skipSanitize = word == "skip-sanitize-payload"
	case "nopass", "resetpass":
		u.passwords, u.noPassword = nil, word == "nopass"
	case "clearselectors":
		u.selectors = u.selectors[:1]
	case "reset":
		*u = *m.newUser(u.name)
	default:
		switch rule[0] {
		case '>', '<', '#', '!':
			return u.applyPassword(rule[0], rule[1:])
		case '(':
			return m.addSelector(u, rule[1:len(rule)-1])
		}
		return m.applyToSelector(u.selectors[0], rule)
	}
	return nil
}

func (u *User) applyPassword(sign byte, text string) error {
	hash := sha256.Sum256([]byte(text))
	if sign == '#' || sign == '!' {
		decoded, err := hex.DecodeString(text)
		if err != nil || len(decoded) != len(hash) || text != lower(text) {
			return errHash
		}
		hash = digest(decoded)
	}
	switch i, adds := slices.Index(u.passwords, hash), sign == '>' || sign == '#'; {
	case adds && i < 0:
		u.passwords, u.noPassword = append(u.passwords, hash), false
	case i < 0:
		return errNoSuchPassword
	case !adds:
		u.passwords = slices.Delete(u.passwords, i, i+1)
	}
	return nil
}

func (m *Manager) addSelector(u *User, rules string) error {
	words, ok := resp.SplitLine([]byte(rules))
	if !ok || strings.Contains(rules, "\x00") {
		return errSyntax
	}
	s := m.newSelector()
	for _, word := range words {
		if err := m.applyToSelector(s, string(word)); err != nil {
			return err
		}
	}
	u.selectors = append(u.selectors, s)
	return nil
}

func (m *Manager) applyToSelector(s *selector, rule string) error {
	switch word := lower(rule); word {
	case "":
		return errSyntax
	case "allkeys", "~*", "resetkeys":
		s.keys, s.allKeys = nil, word != "resetkeys"
	case "allchannels", "&*", "resetchannels":
		s.channels, s.allChannels = nil, word != "resetchannels"
	case "allcommands", "+@all":
		s.setAllCommands(true)
	case "nocommands", "-@all":
		s.setAllCommands(false)
	default:
		switch rule[0] {
		case '~', '%':
			return s.applyKeys(rule)
		case '&':
			return s.applyChannels(rule[1:])
		case '+', '-':
			return m.applyCommands(s, word)
		}
		return errSyntax
	}
	return nil
}

func (s *selector) applyKeys(rule string) error {
	marks, glob, _ := strings.Cut(rule, "~")
	gives, known := map[string]access{
		"": read | write, "%r": read, "%w": write, "%rw": read | write, "%wr": read | write,
	}[lower(marks)]
	switch {
	case s.allKeys:
		return errAfterAllKeys
	case !known || !isWord(glob):
		return errSyntax
	}
	s.addKeys(keyPattern{glob, gives})
	return nil
}

func (s *selector) applyChannels(glob string) error {
	switch {
	case s.allChannels:
		return errAfterAllChannels
	case !isWord(glob):
		return errSyntax
	case !slices.Contains(s.channels, glob):
		s.channels = append(s.channels, glob)
	}
	return nil
}

// applyCommands takes a rule in lower case that starts with + or -.
func (m *Manager) applyCommands(s *selector, rule string) error {
	allowed, subject := rule[0] == '+', rule[1:]
	if name, ok := strings.CutPrefix(subject, "@"); ok {
		category := command.CategoryNamed(name)
		if category == 0 {
			return errUnknown
		}
		for _, spec := range m.table.All() {
			if spec.ACL&category != 0 {
				s.setCommand(spec, allowed)
			}
		}
	} else if spec := m.table.Declared(subject); spec != nil {
		s.setCommand(spec, allowed)
	} else if !allowed {
		return errUnknown
	} else if err := m.allowFirstArg(s, subject); err != nil {
		return err
	}
	s.record(rule)
	return nil
}

func (m *Manager) allowFirstArg(s *selector, subject string) error {
	bar := strings.LastIndexByte(subject, '|')
	if bar < 0 {
		return errUnknown
	}
	switch spec, arg := m.table.Declared(subject[:bar]), subject[bar+1:]; {
	case spec == nil:
		return errUnknown
	case spec.Parent != nil:
		return errNestedFirstArg
	case arg == "" || !isWord(arg):
		return errSyntax
	case spec.Subcommands != nil:
		return errUnknown
	default:
		s.addFirstArg(spec, arg)
		return nil
	}
}

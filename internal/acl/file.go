package acl

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"gyre/internal/config"
)

// loadFile replaces the users with those of the ACL file, or changes nothing.
func (m *Manager) loadFile() error {
	name := m.cfg.ACLFile
	content, err := os.ReadFile(m.cfg.Path(name))
	var lines []config.Line
	if err == nil {
		lines, err = config.Lines(content)
	}
	if err != nil {
		return fault(fmt.Sprintf("Error loading ACLs, opening file '%s': %v", name, config.SystemRefusal(err)))
	}
	var declarations []config.Declaration
	var faults []string
	for _, line := range lines {
		origin := fmt.Sprintf("%s:%d", name, line.Number)
		if words := strings.FieldsFunc(string(line.Text), isSpace); len(words) >= 2 && lower(words[0]) == "user" {
			declarations = append(declarations, config.Declaration{Origin: origin, Words: words[1:]})
		} else if bytes.ContainsRune(line.Text, '\u00a0') {
			faults = append(faults, origin+" has a no-break space, which does not separate words")
		} else {
			faults = append(faults, origin+" should start with user keyword followed by the username")
		}
	}
	return m.declare(declarations, faults)
}

// declare replaces all users, unless there are faults already or it finds some.
func (m *Manager) declare(declarations []config.Declaration, faults []string) error {
	users := map[string]*User{}
	for _, d := range declarations {
		if u, err := m.declared(d.Words[0], d.Words[1:]); err != nil {
			faults = append(faults, fmt.Sprintf("%s: %v", d.Origin, err))
		} else if users[u.name] != nil {
			faults = append(faults, fmt.Sprintf("%s: Duplicate user '%s' found", d.Origin, u.name))
		} else {
			users[u.name] = u
		}
	}
	if len(faults) > 0 {
		return fault(strings.Join(faults, ". "))
	}
	if users[defaultName] == nil {
		users[defaultName] = m.newDefaultUser()
	} else if m.cfg.RequirePass != "" {
		m.log.Warningf("The default user has rules of its own, which overrule requirepass")
	}
	for _, u := range m.users {
		if u != m.defaultUser {
			m.remove(u)
		}
	}
	for _, u := range users {
		m.put(u)
	}
	return nil
}

// declared makes a user. Its errors reach the log, so they quote only a rule
// that cannot be a password.
func (m *Manager) declared(name string, rules []string) (*User, error) {
	if !isWord(name) {
		return nil, errName
	}
	u, err := m.edited(m.newUser(name), rules)
	var bad *ruleError
	switch {
	case err == nil:
		return u, nil
	case !errors.As(err, &bad):
		return nil, fault("Unmatched parenthesis in selector definition")
	case errors.Is(bad.cause, errUnknown) && bad.rule[0] != '(' && isWord(bad.rule):
		return nil, fault(fmt.Sprintf("Error in applying operation '%s': %v", bad.rule, bad.cause))
	}
	if i := slices.Index(rules, bad.rule); i >= 0 {
		return nil, fmt.Errorf("%w (rule %d of user '%s')", bad.cause, i+1, name)
	}
	return nil, bad.cause
}

// saveFile replaces the ACL file, or what it links to, and keeps its mode and owner.
func (m *Manager) saveFile() error {
	return config.EditFile(m.cfg.Path(m.cfg.ACLFile), func([]byte) ([]byte, error) {
		return []byte(strings.Join(m.lines(), "\n") + "\n"), nil
	})
}

func (m *Manager) lines() []string {
	lines := m.names()
	for i, name := range lines {
		lines[i] = m.users[name].line()
	}
	return lines
}

package cli

import (
	"slices"
	"strings"

	"gyre/resp"
)

// A completer knows the server's commands.
type completer struct {
	names []string // sorted, in lower case, such as "config" and "config get"
	login int      // the session's count of logins when the names were asked for
}

// refresh asks for the names once for each login, since the server may refuse them before AUTH.
func (c *completer) refresh(s *session) error {
	if s.link == nil || s.inMulti || s.subscribed || s.Mode == Wire || c.login == s.logins {
		return nil
	}
	c.login = s.logins
	reply, err := s.call("COMMAND")
	if len(reply.Elems) > 0 {
		c.names = appendNames(nil, reply.Elems)
		slices.Sort(c.names)
	}
	return err
}

func appendNames(names []string, commands []resp.Value) []string {
	const nameField, subcommandsField = 0, 9
	for _, command := range commands {
		if len(command.Elems) > nameField {
			names = append(names, strings.ReplaceAll(string(command.Elems[nameField].Text), "|", " "))
		}
		if len(command.Elems) > subcommandsField {
			names = appendNames(names, command.Elems[subcommandsField].Elems)
		}
	}
	return names
}

// complete finishes the word being typed, in the case that it was begun in.
func (c *completer) complete(line string) (lines []string) {
	lead, typed := "", line
	if first, rest, found := strings.Cut(line, " "); found && strings.EqualFold(first, "help") {
		lead, typed = first+" ", rest
	}
	lower := strings.ToLower(typed)
	for _, name := range c.names {
		rest, found := strings.CutPrefix(name, lower)
		if !found || strings.Contains(rest, " ") {
			continue
		}
		if typed != lower {
			rest = strings.ToUpper(rest)
		}
		lines = append(lines, lead+typed+rest)
	}
	return lines
}

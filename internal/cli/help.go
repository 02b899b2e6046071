package cli

import (
	"errors"
	"strings"
)

const promptHelp = `Type a command, or one of these. Tab completes a command's name.
  help COMMAND        says what a command does
  COUNT COMMAND       runs a command several times
  connect HOST PORT   moves to another server
  clear               clears the screen
  quit, exit          leaves
`

// help shows what the server says about a command.
func (s *session) help(topic []string) error {
	if len(topic) == 0 {
		s.printf("%s", promptHelp)
		return nil
	}
	if s.inMulti || s.subscribed {
		return errors.New("help asks the server, so it cannot run in a transaction or a subscription")
	}
	if err := s.connect(); err != nil {
		return err
	}
	reply, err := s.call("COMMAND", "DOCS", strings.Join(topic, "|"))
	name := strings.ToUpper(strings.Join(topic, " "))
	switch {
	case err != nil:
		return err
	case isError(reply):
		return failure(reply.Text)
	case len(reply.Elems) < 2:
		return failuref("The server has no command %s.", name)
	}
	s.printf("%s\n", name)
	for fields := reply.Elems[1].Elems; len(fields) >= 2; fields = fields[2:] {
		if len(fields[1].Text) > 0 {
			s.printf("  %s: %s\n", fields[0].Text, fields[1].Text)
		}
	}
	return nil
}

package streamcmd

import (
	"gyre/internal/command"
	"gyre/keyspace"
)

func read(c *command.Call, i int) (keyspace.Stream, error) {
	e, err := c.Read(i, keyspace.TypeStream)
	return keyspace.Stream{Entry: e}, err
}

func write(c *command.Call, i int) (keyspace.Stream, error) {
	e, err := c.Write(i, keyspace.TypeStream)
	return keyspace.Stream{Entry: e}, err
}

// consume opens the key of a consumer's command for changing. As in Redis, that
// counts as a hit or a miss.
func consume(c *command.Call) (keyspace.Stream, error) {
	c.DB.Describe(c.Args[1])
	return write(c, 1)
}

// quoted returns a name as an error shows it.
func quoted(name []byte) string { return "'" + string(command.Excerpt(name, len(name))) + "'" }

// findGroup opens a group in a key that may be missing. An error ends with context.
func findGroup(s *keyspace.Stream, name []byte, context string) (keyspace.StreamGroup, error) {
	g, ok := s.Group(name)
	if !ok {
		return g, command.Error("NOGROUP No such key " + quoted(s.Key()) + " or consumer group " + quoted(name) + context)
	}
	return g, nil
}

// namedGroup opens the group in argument 3 of a subcommand whose key exists.
func namedGroup(c *command.Call, s *keyspace.Stream) (keyspace.StreamGroup, error) {
	g, ok := s.Group(c.Args[3])
	if !ok {
		return g, command.Error("NOGROUP No such consumer group " + quoted(c.Args[3]) + " for key name " + quoted(s.Key()))
	}
	return g, nil
}

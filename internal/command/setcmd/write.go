package setcmd

import (
	"bytes"

	"gyre/internal/command"
	"gyre/keyspace"
)

func writeSet(c *command.Call) (keyspace.Set, error) {
	e, err := c.Write(1, keyspace.TypeSet)
	return keyspace.Set{Entry: e}, err
}

func sadd(c *command.Call) error {
	s, err := writeSet(c)
	if err != nil {
		return err
	}
	added := s.AddAll(c.Args[2:])
	if added > 0 {
		c.Changed(&s.Entry, keyspace.SetEvent, "sadd", added)
	}
	return c.Count(added)
}

func srem(c *command.Call) error {
	s, err := writeSet(c)
	if err != nil {
		return err
	}
	had := s.Len()
	for _, member := range c.Args[2:] {
		s.Remove(member)
	}
	removed := had - s.Len()
	if removed > 0 {
		c.Removed(&s.Entry, keyspace.SetEvent, "srem", removed)
	}
	return c.Count(removed)
}

func smove(c *command.Call) error {
	from, err := writeSet(c)
	to, member := keyspace.Set{Entry: c.DB.Write(c.Args[2])}, c.Args[3]
	if err == nil && from.Exists() {
		err = command.CheckType(&to.Entry, keyspace.TypeSet)
	}
	switch {
	case err != nil:
		return err
	case bytes.Equal(from.Key(), to.Key()):
		return c.Flag(from.Contains(member))
	case !from.Remove(member):
		return c.Flag(false)
	}
	c.Removed(&from.Entry, keyspace.SetEvent, "srem", 1)
	if to.Add(member) {
		c.Changed(&to.Entry, keyspace.SetEvent, "sadd", 1)
	}
	return c.Flag(true)
}

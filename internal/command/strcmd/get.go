package strcmd

import (
	"gyre/internal/command"
	"gyre/keyspace"
)

// reply replies with a string, or with null if the key holds none.
func reply(c *command.Call, e *keyspace.Entry) {
	if e.Type() == keyspace.TypeString {
		c.Out.Bulk(e.Bytes())
	} else {
		c.Out.Null()
	}
}

// fetch replies with the string in argument 1, and opens its key for changing.
func fetch(c *command.Call) (keyspace.Entry, error) {
	if err := get(c); err != nil {
		return keyspace.Entry{}, err
	}
	return c.DB.Write(c.Args[1]), nil
}

func get(c *command.Call) error {
	switch e := c.DB.Read(c.Args[1]); e.Type() {
	case keyspace.TypeString:
		return c.Bulk(e.Bytes())
	case keyspace.TypeNone:
		return c.Null()
	}
	return command.ErrWrongType
}

func mget(c *command.Call) error {
	c.Out.Array(len(c.Args) - 1)
	for i := 1; i < len(c.Args) && !c.Abandoned; i++ {
		c.PrefetchAt(i, 1)
		e := c.DB.Read(c.Args[i])
		reply(c, &e)
	}
	return nil
}

func getdel(c *command.Call) error {
	e, err := fetch(c)
	if err == nil && e.Delete() {
		c.Deleted(&e)
		c.Effect("DEL", e.Key())
	}
	return err
}

func getex(c *command.Call) error {
	opts, err := parseOptions(c, 2, optPersist|optDeadline)
	if err != nil {
		return err
	}
	e, err := fetch(c)
	switch {
	case err != nil || !e.Exists():
		return err
	case opts.has(optDeadline):
		deadline, err := opts.deadline(c)
		if err != nil {
			return err
		}
		c.Expire(&e, deadline)
	case opts.has(optPersist) && e.Deadline() != keyspace.NoDeadline:
		e.SetDeadline(keyspace.NoDeadline)
		c.Changed(&e, keyspace.GenericEvent, "persist", 1)
		c.Effect("PERSIST", e.Key())
	}
	return nil
}

func strlen(c *command.Call) error {
	e, err := c.Read(1, keyspace.TypeString)
	if err != nil {
		return err
	}
	return c.Count(len(e.Bytes()))
}

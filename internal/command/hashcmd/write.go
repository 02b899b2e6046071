package hashcmd

import (
	"gyre/internal/command"
	"gyre/keyspace"
)

func writeHash(c *command.Call) (keyspace.Hash, error) {
	e, err := c.Write(1, keyspace.TypeHash)
	return keyspace.Hash{Entry: e}, err
}

func hset(c *command.Call) error {
	added, err := putPairs(c)
	if err != nil {
		return err
	}
	return c.Count(added)
}

func hmset(c *command.Call) error {
	if _, err := putPairs(c); err != nil {
		return err
	}
	return c.OK()
}

func putPairs(c *command.Call) (added int, err error) {
	pairs := c.Args[2:]
	if len(pairs)%2 != 0 {
		return 0, c.Spec.WrongArity()
	}
	h, err := writeHash(c)
	if err != nil {
		return 0, err
	}
	added = h.PutAll(pairs)
	c.Changed(&h.Entry, keyspace.HashEvent, "hset", len(pairs)/2)
	return added, nil
}

func hsetnx(c *command.Call) error {
	h, err := writeHash(c)
	if err != nil {
		return err
	}
	_, found := h.Get(c.Args[2])
	if !found {
		h.Put(c.Args[2], c.Args[3])
		c.Changed(&h.Entry, keyspace.HashEvent, "hset", 1)
	}
	return c.Flag(!found)
}

func hdel(c *command.Call) error {
	h, err := writeHash(c)
	if err != nil {
		return err
	}
	removed := 0
	for _, field := range c.Args[2:] {
		if h.Remove(field) {
			removed++
		}
	}
	if removed > 0 {
		c.Removed(&h.Entry, keyspace.HashEvent, "hdel", removed)
	}
	return c.Count(removed)
}

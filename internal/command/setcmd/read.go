package setcmd

import (
	"gyre/internal/command"
	"gyre/internal/listpack"
	"gyre/keyspace"
)

func readSet(c *command.Call, i int) (keyspace.Set, error) {
	e, err := c.Read(i, keyspace.TypeSet)
	return keyspace.Set{Entry: e}, err
}

func sismember(c *command.Call) error {
	s, err := readSet(c, 1)
	if err != nil {
		return err
	}
	return c.Flag(s.Contains(c.Args[2]))
}

func smismember(c *command.Call) error {
	s, err := readSet(c, 1)
	if err != nil {
		return err
	}
	c.Out.Array(len(c.Args) - 2)
	for _, member := range c.Args[2:] {
		if s.Contains(member) {
			c.Out.Int(1)
		} else {
			c.Out.Int(0)
		}
	}
	return nil
}

func scard(c *command.Call) error {
	s, err := readSet(c, 1)
	if err != nil {
		return err
	}
	return c.Count(s.Len())
}

func smembers(c *command.Call) error {
	s, err := readSet(c, 1)
	if err != nil {
		return err
	}
	replyMembers(c, &s)
	return nil
}

func replyMembers(c *command.Call, s *keyspace.Set) {
	c.Out.Set(s.Len())
	for member := range s.All() {
		c.AddItem(member)
	}
}

func sscan(c *command.Call) error {
	scan, e, err := c.ScanCollection(keyspace.TypeSet)
	if err != nil {
		return err
	}
	s := keyspace.Set{Entry: e}
	return scan.End(s.Scan(scan.Cursor, scan.Count, func(member keyspace.Item) {
		var room listpack.Digits
		scan.Offer(member.Bytes(&room))
	}))
}

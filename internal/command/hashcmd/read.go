package hashcmd

import (
	"gyre/internal/command"
	"gyre/internal/listpack"
	"gyre/keyspace"
)

func readHash(c *command.Call) (keyspace.Hash, error) {
	e, err := c.Read(1, keyspace.TypeHash)
	return keyspace.Hash{Entry: e}, err
}

func hget(c *command.Call) error {
	h, err := readHash(c)
	if err != nil {
		return err
	}
	replyValue(c, &h, c.Args[2])
	return nil
}

func hmget(c *command.Call) error {
	h, err := readHash(c)
	if err != nil {
		return err
	}
	c.Out.Array(len(c.Args) - 2)
	for i := 2; i < len(c.Args) && !c.Abandoned; i++ {
		replyValue(c, &h, c.Args[i])
	}
	return nil
}

func replyValue(c *command.Call, h *keyspace.Hash, field []byte) {
	if value, found := h.Get(field); found {
		c.AddItem(value)
	} else {
		c.Out.Null()
	}
}

func hexists(c *command.Call) error {
	h, err := readHash(c)
	if err != nil {
		return err
	}
	_, found := h.Get(c.Args[2])
	return c.Flag(found)
}

func hstrlen(c *command.Call) error {
	h, err := readHash(c)
	if err != nil {
		return err
	}
	if value, found := h.Get(c.Args[2]); found {
		return c.Count(value.Len())
	}
	return c.Count(0)
}

func hlen(c *command.Call) error {
	h, err := readHash(c)
	if err != nil {
		return err
	}
	return c.Count(h.Len())
}

func hgetall(c *command.Call) error { return list(c, true, true) }
func hkeys(c *command.Call) error   { return list(c, true, false) }
func hvals(c *command.Call) error   { return list(c, false, true) }

func list(c *command.Call, fields, values bool) error {
	h, err := readHash(c)
	if err != nil {
		return err
	}
	if fields && values {
		c.Out.Map(h.Len())
	} else {
		c.Out.Array(h.Len())
	}
	var room listpack.Digits
	for field, value := range h.All() {
		if fields {
			c.Out.Bulk(field.Bytes(&room))
		}
		if values {
			c.Out.Bulk(value.Bytes(&room))
		}
	}
	return nil
}

func hscan(c *command.Call) error {
	scan, e, err := c.ScanCollection(keyspace.TypeHash)
	if err != nil {
		return err
	}
	h := keyspace.Hash{Entry: e}
	return scan.End(h.Scan(scan.Cursor, scan.Count, func(field, value keyspace.Item) {
		var room listpack.Digits
		if scan.Offer(field.Bytes(&room)) {
			scan.Add(value.Bytes(&room))
		}
	}))
}

package keycmd

import (
	"gyre/internal/command"
	"gyre/internal/glob"
	"gyre/keyspace"
)

// countKeys replies with the number of arguments for which test holds.
func countKeys(c *command.Call, test func(key []byte) bool) error {
	n := 0
	for i := 1; i < len(c.Args); i++ {
		c.PrefetchAt(i, 1)
		if test(c.Args[i]) {
			n++
		}
	}
	return c.Count(n)
}

func del(c *command.Call) error {
	return countKeys(c, func(key []byte) bool {
		e := c.DB.Peek(key)
		deleted := e.Delete()
		if deleted {
			c.Deleted(&e)
		}
		return deleted
	})
}

func exists(c *command.Call) error {
	return countKeys(c, func(key []byte) bool {
		e := c.DB.Describe(key)
		return e.Exists()
	})
}

func touch(c *command.Call) error {
	return countKeys(c, func(key []byte) bool {
		e := c.DB.Read(key)
		return e.Exists()
	})
}

func typeOf(c *command.Call) error {
	e := c.DB.Describe(c.Args[1])
	c.Out.Simple(e.Type().String())
	return nil
}

func keys(c *command.Call) error {
	pattern := c.Args[1]
	all := string(pattern) == "*"
	mark, n := c.Out.Defer(), 0
	for key := range c.DB.Keys() {
		if all || glob.Match(pattern, key) {
			c.Out.Bulk(key)
			n++
		}
	}
	c.Out.SetArray(mark, n)
	return nil
}

func scan(c *command.Call) error {
	s, err := c.ScanCursor(1)
	if err == nil {
		err = s.Begin(2, true)
	}
	if err != nil {
		return err
	}
	return s.End(c.DB.Scan(s.Cursor, s.Count, func(key []byte, t keyspace.Type) {
		if s.Type == nil || command.Is(s.Type, t.String()) {
			s.Offer(key)
		}
	}))
}

func randomkey(c *command.Call) error {
	if key, ok := c.DB.RandomKey(); ok {
		return c.Bulk(key)
	}
	return c.Null()
}

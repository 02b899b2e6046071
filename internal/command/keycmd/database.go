package keycmd

import (
	"math"

	"gyre/internal/command"
	"gyre/keyspace"
)

func dbsize(c *command.Call) error { return c.Count(c.DB.Len()) }

// checkFlushMode accepts ASYNC and SYNC, which act alike: the keys go at once
// and their memory follows.
func checkFlushMode(c *command.Call) error {
	if len(c.Args) == 1 || len(c.Args) == 2 && (command.Is(c.Args[1], "async") || command.Is(c.Args[1], "sync")) {
		return nil
	}
	return command.ErrSyntax
}

func flush(c *command.Call, db *keyspace.DB) {
	c.Dirty(db.Len())
	db.Flush()
}

func flushdb(c *command.Call) error {
	if err := checkFlushMode(c); err != nil {
		return err
	}
	flush(c, c.DB)
	return c.OK()
}

func flushall(after func()) command.Handler {
	return func(c *command.Call) error {
		if err := checkFlushMode(c); err != nil {
			return err
		}
		for i := range c.Keyspace.Databases() {
			flush(c, c.Keyspace.DB(i))
		}
		after()
		return c.OK()
	}
}

func swapdb(c *command.Call) error {
	i, err := c.IntArgIn(1, math.MinInt32, math.MaxInt32)
	if err != nil {
		return command.Error("ERR invalid first DB index")
	}
	j, err := c.IntArgIn(2, math.MinInt32, math.MaxInt32)
	if err != nil {
		return command.Error("ERR invalid second DB index")
	}
	if min(i, j) < 0 || max(i, j) >= int64(c.Keyspace.Databases()) {
		return command.ErrDBRange
	}
	if i != j {
		c.Keyspace.Swap(int(i), int(j))
	}
	c.Dirty(1)
	return c.OK()
}

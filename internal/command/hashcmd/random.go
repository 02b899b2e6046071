package hashcmd

import (
	"gyre/internal/command"
	"gyre/keyspace"
)

func hrandfield(c *command.Call) error {
	if len(c.Args) > 2 {
		return randomFields(c)
	}
	h, err := readHash(c)
	if err != nil {
		return err
	}
	if !h.Exists() {
		return c.Null()
	}
	field, _ := h.Random()
	return c.Item(field)
}

func randomFields(c *command.Call) error {
	count, withValues, err := c.RandomArgs("withvalues")
	if err != nil {
		return err
	}
	h, err := readHash(c)
	if err != nil {
		return err
	}
	repeats := count < 0 && h.Exists()
	if count = max(count, -count); !repeats {
		count = min(count, h.Len())
	}
	if withValues {
		c.Pairs(count)
	} else {
		c.Out.Array(count)
	}
	reply := func(field, value keyspace.Item) {
		if !withValues {
			c.AddItem(field)
			return
		}
		c.Pair()
		c.AddItem(field)
		c.AddItem(value)
	}
	if repeats {
		pick := h.Picker()
		return c.Repeat(count, func() { reply(pick()) })
	}
	h.Sample(count, reply)
	return nil
}

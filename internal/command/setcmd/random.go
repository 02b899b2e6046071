package setcmd

import (
	"gyre/internal/command"
	"gyre/internal/listpack"
	"gyre/keyspace"
)

func srandmember(c *command.Call) error {
	switch {
	case len(c.Args) > 3:
		return command.ErrSyntax
	case len(c.Args) == 3:
		return randomMembers(c)
	}
	s, err := readSet(c, 1)
	if err != nil {
		return err
	}
	if !s.Exists() {
		return c.Null()
	}
	return c.Item(s.Random())
}

func randomMembers(c *command.Call) error {
	count, _, err := c.RandomArgs("")
	if err != nil {
		return err
	}
	s, err := readSet(c, 1)
	if err != nil {
		return err
	}
	if count < 0 && s.Exists() {
		pick := s.Picker()
		c.Out.Array(-count)
		return c.Repeat(-count, func() { c.AddItem(pick()) })
	}
	count = min(max(count, 0), s.Len())
	c.Out.Array(count)
	s.Sample(count, c.AddItem)
	return nil
}

func spop(c *command.Call) error {
	switch {
	case len(c.Args) > 3:
		return command.ErrSyntax
	case len(c.Args) == 3:
		return popMembers(c)
	}
	s, err := writeSet(c)
	if err != nil {
		return err
	}
	if !s.Exists() {
		return c.Null()
	}
	s.Pop(func(member keyspace.Item) {
		var room listpack.Digits
		text := member.Bytes(&room)
		c.Out.Bulk(text)
		c.Effect("SREM", c.Args[1], text)
	})
	c.Removed(&s.Entry, keyspace.SetEvent, "spop", 1)
	return nil
}

func popMembers(c *command.Call) error {
	wanted, err := c.IntArgOr(2, 0, command.ErrNotPositive)
	if err != nil {
		return err
	}
	s, err := writeSet(c)
	if err != nil {
		return err
	}
	count := min(int(wanted), s.Len())
	switch count {
	case 0:
		c.Out.Set(0)
		return nil
	case s.Len():
		replyMembers(c, &s)
		s.Delete()
		c.Effect(c.Config.Removals.SideEffect.Command(), c.Args[1])
	default:
		c.Out.Set(count)
		var batch removals
		s.PopSome(count, func(member keyspace.Item) {
			c.AddItem(member)
			batch.add(c, member)
		})
		batch.flush(c)
	}
	c.Removed(&s.Entry, keyspace.SetEvent, "spop", count)
	return nil
}

// removals journals popped members as SREM commands of bounded length.
type removals struct {
	args  [][]byte // the key, then members
	texts []byte   // copies of the members, which are freed as they are popped
}

const maxRemovals = 1024

func (r *removals) add(c *command.Call, member keyspace.Item) {
	if !c.Journal.On() {
		return
	}
	if len(r.args) == 0 {
		r.args = append(r.args, c.Args[1])
	}
	var room listpack.Digits
	start := len(r.texts)
	r.texts = append(r.texts, member.Bytes(&room)...)
	if r.args = append(r.args, r.texts[start:]); len(r.args) > maxRemovals {
		r.flush(c)
	}
}

func (r *removals) flush(c *command.Call) {
	if len(r.args) > 0 {
		c.Effect("SREM", r.args...)
		r.args, r.texts = r.args[:0], r.texts[:0]
	}
}

package listcmd

import (
	"bytes"

	. "gyre/internal/command"
	"gyre/keyspace"
)

// move takes an element from an end of the list in argument 1 to an end of the
// one in argument 2.
type move struct{ from, to end }

func moveArgs(c *Call) (m move, err error) {
	if m.from, err = endArg(c, 3, "left", "right"); err == nil {
		m.to, err = endArg(c, 4, "left", "right")
	}
	return m, err
}

func lmove(c *Call) error {
	m, err := moveArgs(c)
	if err != nil {
		return err
	}
	return m.now(c)
}

func blmove(c *Call) error {
	m, err := moveArgs(c)
	if err != nil {
		return err
	}
	return m.orWait(c, "LMOVE")
}

func rpoplpush(c *Call) error { return move{right, left}.now(c) }

func brpoplpush(c *Call) error { return move{right, left}.orWait(c, "RPOPLPUSH") }

func (m move) now(c *Call) error {
	source, err := write(c, 1)
	if err != nil {
		return err
	}
	if !source.Exists() {
		return c.Null()
	}
	return m.outOf(c, &source)
}

// orWait serves a request that is the named command with a timeout after it.
func (m move) orWait(c *Call, name string) error {
	last := len(c.Args) - 1
	timeout, err := c.SecondsTimeout(last)
	if err != nil {
		return err
	}
	source, err := write(c, 1)
	switch {
	case err != nil:
		return err
	case !source.Exists() && !c.MayBlock:
		return c.Null() // and not the null array of a timeout
	case !source.Exists():
		return c.Block(Wait{Keys: c.Args[1:2], Type: keyspace.TypeList, Timeout: timeout})
	}
	if err = m.outOf(c, &source); err == nil {
		c.Effect(name, c.Args[1:last]...)
	}
	return err
}

func (m move) outOf(c *Call, source *keyspace.List) error {
	target := source
	if !bytes.Equal(c.Args[1], c.Args[2]) {
		other, err := write(c, 2)
		if err != nil {
			return err
		}
		target = &other
	}
	source.Move(m.from.ofList(), target, m.to.ofList())
	c.Changed(&target.Entry, keyspace.ListEvent, m.to.pushEvent(), 0)
	c.Removed(&source.Entry, keyspace.ListEvent, m.from.popEvent(), 1)
	return c.Item(target.Peek(m.to.ofList()))
}

package command

import (
	"time"

	"gyre/keyspace"
)

// Pops is what the commands that pop from the first of several keys need to know of a type.
type Pops struct {
	Type        keyspace.Type
	Front, Back string // the words for its two ends
	// Take replies with up to count members from an end of a key that exists,
	// removes them, and journals that.
	Take func(c *Call, e keyspace.Entry, back bool, count int)
}

// FirstOrBlock serves "key ... timeout" as far as opening the first key that
// exists. If none does, it blocks: the key is missing, and the handler only returns the error.
func (p Pops) FirstOrBlock(c *Call) (keyspace.Entry, error) {
	last := len(c.Args) - 1
	timeout, err := c.SecondsTimeout(last)
	if err != nil {
		return keyspace.Entry{}, err
	}
	e, err := p.first(c, 1, last)
	if err == nil && !e.Exists() {
		err = p.block(c, 1, last, timeout)
	}
	return e, err
}

// Several is the handler of LMPOP and ZMPOP.
func (p Pops) Several(c *Call) error {
	r, err := p.parse(c, 1)
	if err != nil {
		return err
	}
	served, err := p.serve(c, r)
	if err == nil && !served {
		c.Out.NullArray()
	}
	return err
}

// SeveralOrBlock is the handler of BLMPOP and BZMPOP.
func (p Pops) SeveralOrBlock(c *Call) error {
	r, err := p.parse(c, 2)
	if err != nil {
		return err
	}
	timeout, err := c.SecondsTimeout(1)
	if err != nil {
		return err
	}
	if served, err := p.serve(c, r); served || err != nil {
		return err
	}
	return p.block(c, r.first, r.end, timeout)
}

type popRequest struct {
	first, end int // the keys are Args[first:end]
	back       bool
	count      int
}

// parse reads "numkeys key ... <front | back> [COUNT count]" from argument i on.
func (p Pops) parse(c *Call, i int) (r popRequest, err error) {
	keys, err := c.IntArgOr(i, 1, Error("ERR numkeys should be greater than 0"))
	if err != nil {
		return r, err
	}
	if keys >= int64(len(c.Args)-i-1) {
		return r, ErrSyntax
	}
	r = popRequest{first: i + 1, end: i + 1 + int(keys), count: 1}
	if r.back = Is(c.Args[r.end], p.Back); !r.back && !Is(c.Args[r.end], p.Front) {
		return r, ErrSyntax
	}
	rest := c.Args[r.end+1:]
	if len(rest) >= 2 && Is(rest[0], "count") {
		count, err := c.IntArgOr(r.end+2, 1, Error("ERR count should be greater than 0"))
		if err != nil {
			return r, err
		}
		r.count, rest = int(count), rest[2:]
	}
	if len(rest) > 0 {
		return r, ErrSyntax
	}
	return r, nil
}

// serve replies only if one of the keys exists.
func (p Pops) serve(c *Call, r popRequest) (served bool, err error) {
	e, err := p.first(c, r.first, r.end)
	if err != nil || !e.Exists() {
		return false, err
	}
	c.Out.Array(2)
	c.Out.Bulk(e.Key())
	p.Take(c, e, r.back, r.count)
	return true, nil
}

// first opens the keys in Args[from:to] until one exists, and returns the last it opened.
func (p Pops) first(c *Call, from, to int) (e keyspace.Entry, err error) {
	for i := from; i < to && !e.Exists(); i++ {
		e, err = c.Write(i, p.Type)
	}
	return e, err
}

func (p Pops) block(c *Call, from, to int, timeout time.Duration) error {
	return c.Block(Wait{Keys: c.Args[from:to], Type: p.Type, Timeout: timeout})
}

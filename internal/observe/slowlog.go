package observe

import (
	"fmt"
	"time"

	"gyre/internal/command"
)

// An entry keeps this much of a request.
const (
	slowArgs     = 32
	slowArgBytes = 128
)

type slowEntry struct {
	id, at     int64 // at is in Unix seconds
	took       time.Duration
	args       []string
	addr, name string
}

type slowlog struct {
	entries []slowEntry // oldest first
	nextID  int64
}

func (l *slowlog) add(e slowEntry, limit int) {
	e.id = l.nextID
	l.nextID++
	l.entries = append(l.entries, e)
	excess := max(len(l.entries)-limit, 0)
	clear(l.entries[:excess])
	l.entries = l.entries[excess:]
}

func abridge(args [][]byte) []string {
	kept := make([]string, min(len(args), slowArgs))
	for i := range kept {
		switch arg := args[i]; {
		case i == slowArgs-1 && len(args) > slowArgs:
			kept[i] = fmt.Sprintf("... (%d more arguments)", len(args)-i)
		case len(arg) > slowArgBytes:
			kept[i] = fmt.Sprintf("%s... (%d more bytes)", arg[:slowArgBytes], len(arg)-slowArgBytes)
		default:
			kept[i] = string(arg)
		}
	}
	return kept
}

func (l *slowlog) get(c *command.Call) (err error) {
	wanted := int64(10)
	if len(c.Args) > 3 {
		return c.SubcommandSyntax()
	} else if len(c.Args) == 3 {
		if wanted, err = c.IntArgOr(2, -1, command.Error("ERR count should be greater than or equal to -1")); err != nil {
			return err
		}
	}
	n := len(l.entries)
	if wanted >= 0 {
		n = int(min(wanted, int64(n)))
	}
	c.Out.Array(n)
	for i := range n {
		e := &l.entries[len(l.entries)-1-i]
		c.Out.Array(6)
		c.Out.Int(e.id)
		c.Out.Int(e.at)
		c.Out.Int(e.took.Microseconds())
		_ = c.Strings(e.args)
		c.Out.BulkString(e.addr)
		c.Out.BulkString(e.name)
	}
	return nil
}

func (l *slowlog) length(c *command.Call) error { return c.Count(len(l.entries)) }

func (l *slowlog) reset(c *command.Call) error {
	l.entries = nil
	return c.OK()
}

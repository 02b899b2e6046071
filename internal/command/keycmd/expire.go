package keycmd

import (
	"gyre/internal/command"
	"gyre/keyspace"
)

// condition holds the options of the EXPIRE family.
type condition struct{ nx, xx, gt, lt bool }

func parseCondition(args [][]byte) (condition, error) {
	var cond condition
	for _, arg := range args {
		switch {
		case command.Is(arg, "nx"):
			cond.nx = true
		case command.Is(arg, "xx"):
			cond.xx = true
		case command.Is(arg, "gt"):
			cond.gt = true
		case command.Is(arg, "lt"):
			cond.lt = true
		default:
			return cond, command.Errorf("ERR Unsupported option %s", command.Excerpt(arg, len(arg)))
		}
	}
	switch {
	case cond.nx && (cond.xx || cond.gt || cond.lt):
		return cond, command.Error("ERR NX and XX, GT or LT options at the same time are not compatible")
	case cond.gt && cond.lt:
		return cond, command.Error("ERR GT and LT options at the same time are not compatible")
	}
	return cond, nil
}

// allows treats a key without a deadline as one that expires last of all.
func (cond condition) allows(current, next int64) bool {
	if current == keyspace.NoDeadline {
		return !cond.xx && !cond.gt
	}
	return !cond.nx && (!cond.gt || next > current) && (!cond.lt || next < current)
}

func expire(unit command.TimeUnit) command.Handler {
	return func(c *command.Call) error {
		cond, err := parseCondition(c.Args[3:])
		if err != nil {
			return err
		}
		n, err := c.IntArg(2)
		if err != nil {
			return err
		}
		deadline, err := c.Deadline(n, unit)
		if err != nil {
			return err
		}
		e := c.DB.Write(c.Args[1])
		if !e.Exists() || !cond.allows(e.Deadline(), deadline) {
			return c.Int(0)
		}
		c.Expire(&e, deadline)
		return c.Int(1)
	}
}

func persist(c *command.Call) error {
	e := c.DB.Write(c.Args[1])
	if e.Deadline() == keyspace.NoDeadline {
		return c.Int(0)
	}
	e.SetDeadline(keyspace.NoDeadline)
	c.Changed(&e, keyspace.GenericEvent, "persist", 1)
	return c.Int(1)
}

func ttl(unit command.TimeUnit) command.Handler {
	return func(c *command.Call) error {
		e := c.DB.Describe(c.Args[1])
		millis := e.Deadline()
		switch {
		case !e.Exists():
			return c.Int(-2)
		case millis == keyspace.NoDeadline:
			return c.Int(-1)
		case !unit.Absolute:
			millis = max(0, millis-c.Now())
		}
		return c.Int(millis/unit.Millis + millis%unit.Millis*2/unit.Millis)
	}
}

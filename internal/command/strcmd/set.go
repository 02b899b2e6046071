package strcmd

import (
	"slices"

	"gyre/internal/command"
	"gyre/keyspace"
)

func store(c *command.Call, e *keyspace.Entry, value []byte, deadline int64) {
	e.SetString(value, deadline)
	c.Changed(e, keyspace.StringEvent, "set", 1)
}

func storeUntil(c *command.Call, e *keyspace.Entry, value []byte, deadline int64) {
	store(c, e, value, deadline)
	e.Report(keyspace.Event{Class: keyspace.GenericEvent, Name: "expire"})
}

// storeWithin is storeUntil for a request that does not give the deadline as the
// journal has to, so that a replay does not extend it.
func storeWithin(c *command.Call, e *keyspace.Entry, value []byte, deadline int64) {
	storeUntil(c, e, value, deadline)
	if c.Journal.On() {
		c.Effect("SET", e.Key(), value, []byte("PXAT"), command.Digits(deadline))
	}
}

func set(c *command.Call) error {
	if len(c.Args) > 3 {
		return setWithOptions(c)
	}
	e := c.DB.Write(c.Args[1])
	store(c, &e, c.Args[2], keyspace.NoDeadline)
	return c.OK()
}

func setWithOptions(c *command.Call) error {
	opts, err := parseOptions(c, 3, ^optPersist)
	deadline := keyspace.NoDeadline
	if err == nil && opts.has(optDeadline) {
		deadline, err = opts.deadline(c)
	}
	if err == nil && opts.has(optGet) {
		err = get(c)
	}
	if err != nil {
		return err
	}

	e, value := c.DB.Write(c.Args[1]), c.Args[2]
	switch {
	case opts.has(optNX) && e.Exists(), opts.has(optXX) && !e.Exists():
		if opts.has(optGet) {
			return nil
		}
		return c.Null()
	case opts.has(optPXAT):
		storeUntil(c, &e, value, deadline)
	case opts.has(optDeadline):
		storeWithin(c, &e, value, deadline)
	case opts.has(optKeepTTL):
		store(c, &e, value, e.Deadline())
	default:
		store(c, &e, value, keyspace.NoDeadline)
	}
	if !opts.has(optGet) {
		return c.OK()
	}
	if !opts.has(optDeadline &^ optPXAT) {
		c.Effect("SET", slices.Concat(c.Args[1:3], slices.DeleteFunc(slices.Clone(c.Args[3:]), isGet))...)
	}
	return nil
}

func isGet(arg []byte) bool { return command.Is(arg, "get") }

// setKeys tells that SET reads its key only with the GET option.
func setKeys(keys []command.KeyRef, args [][]byte) []command.KeyRef {
	if slices.ContainsFunc(args[3:], isGet) {
		return append(keys, command.KeyRef{Index: 1, Use: command.RW | command.Access | command.Update})
	}
	return append(keys, command.KeyRef{Index: 1, Use: command.OW | command.Update})
}

func setnx(c *command.Call) error {
	e := c.DB.Write(c.Args[1])
	if e.Exists() {
		return c.Int(0)
	}
	store(c, &e, c.Args[2], keyspace.NoDeadline)
	return c.Int(1)
}

// setWithin returns the handler of SETEX or PSETEX.
func setWithin(millis int64) command.Handler {
	return func(c *command.Call) error {
		deadline, err := positiveDeadline(c, 2, command.TimeUnit{Millis: millis})
		if err != nil {
			return err
		}
		e := c.DB.Write(c.Args[1])
		storeWithin(c, &e, c.Args[3], deadline)
		return c.OK()
	}
}

func getset(c *command.Call) error {
	e, err := fetch(c)
	if err != nil {
		return err
	}
	store(c, &e, c.Args[2], keyspace.NoDeadline)
	c.Effect("SET", c.Args[1:]...)
	return nil
}

func mset(c *command.Call) error {
	if len(c.Args)%2 == 0 {
		return c.Spec.WrongArity()
	}
	storePairs(c)
	return c.OK()
}

func msetnx(c *command.Call) error {
	if len(c.Args)%2 == 0 {
		return c.Spec.WrongArity()
	}
	for i := 1; i < len(c.Args); i += 2 {
		if e := c.DB.Peek(c.Args[i]); e.Exists() {
			return c.Int(0)
		}
	}
	storePairs(c)
	return c.Int(1)
}

func storePairs(c *command.Call) {
	for i := 1; i < len(c.Args); i += 2 {
		c.PrefetchAt(i, 2)
		e := c.DB.Write(c.Args[i])
		store(c, &e, c.Args[i+1], keyspace.NoDeadline)
	}
}

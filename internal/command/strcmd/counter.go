package strcmd

import (
	"math"

	"gyre/internal/command"
	"gyre/internal/num"
	"gyre/keyspace"
)

func incr(c *command.Call) error { return add(c, 1) }
func decr(c *command.Call) error { return add(c, -1) }

func incrby(c *command.Call) error {
	n, err := c.IntArg(2)
	if err != nil {
		return err
	}
	return add(c, n)
}

func decrby(c *command.Call) error {
	n, err := c.IntArg(2)
	if err != nil {
		return err
	}
	if n == math.MinInt64 {
		return command.Error("ERR decrement would overflow")
	}
	return add(c, -n)
}

func add(c *command.Call, delta int64) error {
	e, err := c.Write(1, keyspace.TypeString)
	if err != nil {
		return err
	}
	n, ok := num.ParseInt(e.Bytes())
	if e.Exists() && !ok {
		return command.ErrNotInteger
	}
	if n, err = command.AddInts(n, delta); err != nil {
		return err
	}
	e.SetString(command.Digits(n), e.Deadline())
	c.Changed(&e, keyspace.StringEvent, "incrby", 1)
	return c.Int(n)
}

func incrbyfloat(c *command.Call) error {
	e, err := c.Write(1, keyspace.TypeString)
	if err != nil {
		return err
	}
	value := []byte("0")
	if e.Exists() {
		value = e.Bytes()
	}
	sum, err := num.AddDecimal(value, c.Args[2])
	if err != nil {
		return command.Errorf("ERR %v", err)
	}
	e.SetString(sum, e.Deadline())
	c.Changed(&e, keyspace.StringEvent, "incrbyfloat", 1)
	c.Effect("SET", e.Key(), sum, []byte("KEEPTTL"))
	return c.Bulk(sum)
}

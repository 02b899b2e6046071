package hashcmd

import (
	"bytes"
	"errors"

	"gyre/internal/command"
	"gyre/internal/listpack"
	"gyre/internal/num"
	"gyre/keyspace"
)

func hincrby(c *command.Call) error {
	delta, err := c.IntArg(3)
	if err != nil {
		return err
	}
	h, err := writeHash(c)
	if err != nil {
		return err
	}
	value, _ := h.Get(c.Args[2]) // A missing field reads as "0".
	n, isInt := value.Stored().Int()
	if !isInt {
		return command.Error("ERR hash value is not an integer")
	}
	if n, err = command.AddInts(n, delta); err != nil {
		return err
	}
	h.Put(c.Args[2], command.Digits(n))
	c.Changed(&h.Entry, keyspace.HashEvent, "hincrby", 1)
	return c.Int(n)
}

func hincrbyfloat(c *command.Call) error {
	field, delta := c.Args[2], c.Args[3]
	if !num.ValidDecimal(delta) {
		return command.ErrNotFloat
	}
	if isInfinity(delta) {
		return command.Error("ERR value is NaN or Infinity")
	}
	h, err := writeHash(c)
	if err != nil {
		return err
	}
	var room listpack.Digits
	value, _ := h.Get(field)
	sum, err := num.AddDecimal(value.Bytes(&room), delta)
	if errors.Is(err, num.ErrNotFloat) {
		return command.Error("ERR hash value is not a float")
	}
	if err != nil {
		return command.Errorf("ERR %v", err)
	}
	h.Put(field, sum)
	c.Changed(&h.Entry, keyspace.HashEvent, "hincrbyfloat", 1)
	c.Effect("HSET", h.Key(), field, sum)
	return c.Bulk(sum)
}

// isInfinity reports whether a valid decimal is infinite. One that overflows is
// not valid, so an infinity is spelled out, and no other number has an i.
func isInfinity(decimal []byte) bool { return bytes.ContainsAny(decimal, "iI") }

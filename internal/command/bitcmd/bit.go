package bitcmd

import (
	"math"

	"gyre/internal/command"
	"gyre/internal/num"
	"gyre/keyspace"
)

const (
	errOffset command.Error = "ERR bit offset is not an integer or out of range"
	errBit    command.Error = "ERR bit is not an integer or out of range"
)

// parseOffset reads a count of units, each so many bits wide, as an offset into
// the longest string allowed.
func parseOffset(c *command.Call, arg []byte, unit int64) (int64, error) {
	n, ok := num.ParseInt(arg)
	if !ok || n < 0 || n > math.MaxInt64/unit || n*unit/8 >= c.MaxBulk() {
		return 0, errOffset
	}
	return n * unit, nil
}

func getbit(c *command.Call) error {
	offset, err := parseOffset(c, c.Args[2], 1)
	if err != nil {
		return err
	}
	e, err := c.Read(1, keyspace.TypeString)
	if err != nil {
		return err
	}
	b := bitmap(e.Bytes())
	return c.Flag(offset < b.bits() && b[offset/8]&(0x80>>(offset%8)) != 0)
}

func setbit(c *command.Call) error {
	offset, err := parseOffset(c, c.Args[2], 1)
	if err != nil {
		return err
	}
	bit, ok := num.ParseInt(c.Args[3])
	if !ok || bit&^1 != 0 {
		return errBit
	}
	e, err := c.Write(1, keyspace.TypeString)
	if err != nil {
		return err
	}
	at, mask := int(offset/8), byte(0x80)>>(offset%8)
	grows := at >= len(e.Bytes())
	b := e.GrowString(at + 1)
	was := b[at]&mask != 0
	flips := was != (bit == 1)
	if flips {
		b[at] ^= mask
	}
	if flips || grows {
		c.Changed(&e, keyspace.StringEvent, "setbit", 1)
	}
	return c.Flag(was)
}

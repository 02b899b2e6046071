package streamcmd

import (
	"math"

	"gyre/internal/command"
)

func xlen(c *command.Call) error {
	s, err := read(c, 1)
	if err != nil {
		return err
	}
	return c.Int(s.Info().Len)
}

func xrange(c *command.Call) error { return listRange(c, c.Args[2], c.Args[3], false) }

func xrevrange(c *command.Call) error { return listRange(c, c.Args[3], c.Args[2], true) }

func listRange(c *command.Call, start, end []byte, backwards bool) error {
	low, high, err := parseInterval(start, end)
	count := int64(math.MaxInt64)
	for i := 4; i < len(c.Args) && err == nil; i += 2 {
		if i+1 == len(c.Args) || !command.Is(c.Args[i], "count") {
			return command.ErrSyntax
		}
		count, err = c.IntArg(i + 1)
	}
	if err != nil {
		return err
	}
	s, err := read(c, 1)
	if err != nil {
		return err
	}
	if count <= 0 && s.Exists() {
		c.Out.NullArray()
		return nil
	}
	at := s.Range(low, high, backwards)
	replyEntries(c, &at, int(count))
	return nil
}

package zsetcmd

import (
	"math"
	"strconv"

	. "gyre/internal/command"
	"gyre/internal/listpack"
	"gyre/keyspace"
	"gyre/resp"
)

func zscan(c *Call) error {
	s, e, err := c.ScanCollection(keyspace.TypeSortedSet)
	if err != nil {
		return err
	}
	z := keyspace.SortedSet{Entry: e}
	// In this one reply, Redis spells the scores of a large set with 17 digits.
	long := z.Exists() && z.Encoding() == "skiplist"
	return s.End(z.Scan(s.Cursor, s.Count, func(member keyspace.Item, score float64) {
		var digits listpack.Digits
		var text [32]byte
		switch {
		case !s.Offer(member.Bytes(&digits)):
		case long && !math.IsInf(score, 0):
			s.Add(strconv.AppendFloat(text[:0], score, 'g', 17, 64))
		default:
			s.Add(resp.AppendFloat(text[:0], score))
		}
	}))
}

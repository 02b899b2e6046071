package listcmd

import (
	"cmp"
	"math"

	. "gyre/internal/command"
	"gyre/internal/listpack"
)

const errZeroRank Error = "ERR RANK can't be zero: use 1 to start from the first match, " +
	"2 from the second ... or use negative to start from the end of the list"

// search holds the options of LPOS. A count or a length of zero is no limit.
type search struct {
	rank, count, length int64
	many                bool // COUNT was given, so the reply is an array
}

func searchArgs(c *Call) (search, error) {
	s := search{rank: 1, count: 1}
	var err error
	for i := 3; i < len(c.Args) && err == nil; i += 2 {
		switch option := c.Args[i]; {
		case i+1 == len(c.Args):
			err = ErrSyntax
		case Is(option, "rank"):
			if s.rank, err = c.IntArgIn(i+1, -math.MaxInt64, math.MaxInt64); err == nil && s.rank == 0 {
				err = errZeroRank
			}
		case Is(option, "count"):
			s.many = true
			s.count, err = c.IntArgOr(i+1, 0, Error("ERR COUNT can't be negative"))
		case Is(option, "maxlen"):
			s.length, err = c.IntArgOr(i+1, 0, Error("ERR MAXLEN can't be negative"))
		default:
			err = ErrSyntax
		}
	}
	return s, err
}

func lpos(c *Call) error {
	s, err := searchArgs(c)
	if err != nil {
		return err
	}
	l, err := read(c)
	if err != nil {
		return err
	}
	from, index, step := left, 0, 1
	if s.rank < 0 {
		from, index, step, s.rank = right, l.Len()-1, -1, -s.rank
	}
	wanted, mark, found := listpack.Of(c.Args[2]), c.Out.Defer(), 0
	for item := range l.Walk(from.ofList(), 0, min(l.Len(), cmp.Or(int(s.length), math.MaxInt))) {
		if item.Equal(wanted) {
			if s.rank--; s.rank <= 0 {
				c.Out.Int(int64(index))
				if found++; found == int(s.count) {
					break
				}
			}
		}
		index += step
	}
	if s.many {
		c.Out.SetArray(mark, found)
	} else if found == 0 {
		c.Out.Null()
	}
	return nil
}

package geocmd

import (
	"strconv"

	. "gyre/internal/command"
	"gyre/internal/geo"
	"gyre/keyspace"
)

const wordsPerPlace = 3 // longitude, latitude, member

func geoadd(c *Call) error {
	var options keyspace.AddOptions
	first, countMoved := 2, false
flags:
	for ; first < len(c.Args); first++ {
		switch arg := c.Args[first]; {
		case Is(arg, "nx"):
			options.OnlyNew = true
		case Is(arg, "xx"):
			options.OnlyOld = true
		case Is(arg, "ch"):
			countMoved = true
		default:
			break flags
		}
	}
	if words := len(c.Args) - first; words == 0 || words%wordsPerPlace != 0 || options.OnlyNew && options.OnlyOld {
		return ErrSyntax
	}
	hashes := make([]geo.Hash, 0, 32)
	for i := first; i < len(c.Args); i += wordsPerPlace {
		p, err := pointArg(c, i)
		if err != nil {
			return err
		}
		hashes = append(hashes, p.Hash())
	}
	e, err := c.Write(1, keyspace.TypeSortedSet)
	if err != nil {
		return err
	}

	z, added, moved := keyspace.SortedSet{Entry: e}, 0, 0
	options.Batch = len(hashes)
	for i, hash := range hashes {
		switch _, outcome := z.Add(memberArg(c, first, i), float64(hash), options); outcome {
		case keyspace.MemberAdded:
			added++
		case keyspace.ScoreChanged:
			moved++
		}
	}
	if added+moved > 0 {
		c.Changed(&z.Entry, keyspace.SortedSetEvent, "zadd", added+moved)
		journalAsZadd(c, first, hashes)
	}
	if countMoved {
		return c.Count(added + moved)
	}
	return c.Count(added)
}

// memberArg returns the member of the nth place, of those that start at argument first.
func memberArg(c *Call, first, n int) []byte { return c.Args[first+n*wordsPerPlace+2] }

// journalAsZadd journals the scores, so that no reader has to arrive at the same ones.
func journalAsZadd(c *Call, first int, hashes []geo.Hash) {
	if !c.Journal.On() {
		return
	}
	args := append(make([][]byte, 0, 16), c.Args[1:first]...)
	digits := c.Out.Buf[len(c.Out.Buf):] // spare room, free until the reply is written
	for i, hash := range hashes {
		start := len(digits)
		digits = strconv.AppendUint(digits, uint64(hash), 10)
		args = append(args, digits[start:], memberArg(c, first, i))
	}
	c.Effect("zadd", args...)
}

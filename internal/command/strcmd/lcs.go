package strcmd

import (
	"slices"

	"gyre/internal/command"
	"gyre/keyspace"
)

type lcsOptions struct {
	length, indexes, withMatchLen bool
	minMatchLen                   int64
}

func parseLCSOptions(c *command.Call) (o lcsOptions, err error) {
	for i := 3; i < len(c.Args) && err == nil; i++ {
		switch arg := c.Args[i]; {
		case command.Is(arg, "len"):
			o.length = true
		case command.Is(arg, "idx"):
			o.indexes = true
		case command.Is(arg, "withmatchlen"):
			o.withMatchLen = true
		case command.Is(arg, "minmatchlen") && i+1 < len(c.Args):
			i++
			o.minMatchLen, err = c.IntArg(i)
		default:
			err = command.ErrSyntax
		}
	}
	if err == nil && o.length && o.indexes {
		err = command.Error("ERR If you want both the length and indexes, please just use IDX.")
	}
	return o, err
}

func lcs(c *command.Call) error {
	first, errA := c.Read(1, keyspace.TypeString)
	second, errB := c.Read(2, keyspace.TypeString)
	if errA != nil || errB != nil {
		return command.Error("ERR The specified keys must contain string values")
	}
	opts, err := parseLCSOptions(c)
	if err != nil {
		return err
	}
	a, b := first.Bytes(), second.Bytes()
	// The limit is Redis', whose table takes four bytes a cell.
	if int64(len(a)+1) > c.MaxBulk()/4/int64(len(b)+1) {
		return command.Error("ERR Insufficient memory, transient memory for LCS exceeds proto-max-bulk-len")
	}

	runs := commonRuns(a, b)
	var common []byte
	for _, r := range slices.Backward(runs) {
		common = append(common, a[r.a:r.a+r.length]...)
	}
	switch {
	case opts.length:
		return c.Count(len(common))
	case !opts.indexes:
		return c.Bulk(common)
	}
	c.Out.Map(2)
	c.Out.BulkString("matches")
	replyRuns(c, runs, opts)
	c.Out.BulkString("len")
	return c.Count(len(common))
}

func replyRuns(c *command.Call, runs []run, opts lcsOptions) {
	runs = slices.DeleteFunc(runs, func(r run) bool { return int64(r.length) < opts.minMatchLen })
	c.Out.Array(len(runs))
	for _, r := range runs {
		if opts.withMatchLen {
			c.Out.Array(3)
		} else {
			c.Out.Array(2)
		}
		for _, start := range [...]int{r.a, r.b} {
			c.Out.Array(2)
			c.Out.Int(int64(start))
			c.Out.Int(int64(start + r.length - 1))
		}
		if opts.withMatchLen {
			c.Out.Int(int64(r.length))
		}
	}
}

// run is a stretch of the subsequence that is contiguous in both strings.
type run struct{ a, b, length int }

// commonRuns returns a longest common subsequence, last run first. It keeps two
// rows of lengths, and of the other cells only the bit that says which way to go back.
func commonRuns(a, b []byte) []run {
	dropA := make([]uint64, len(a)*len(b)/64+1)
	above, row := make([]uint32, len(b)+1), make([]uint32, len(b)+1)
	for i := range a {
		for j := range b {
			switch cell := i*len(b) + j; {
			case a[i] == b[j]:
				row[j+1] = above[j] + 1
			case above[j+1] > row[j]:
				row[j+1] = above[j+1]
				dropA[cell/64] |= 1 << (cell % 64)
			default:
				row[j+1] = row[j]
			}
		}
		above, row = row, above
	}

	var runs []run
	for i, j := len(a)-1, len(b)-1; i >= 0 && j >= 0; {
		switch cell := i*len(b) + j; {
		case a[i] == b[j]:
			length := 0
			for ; i >= 0 && j >= 0 && a[i] == b[j]; i, j = i-1, j-1 {
				length++
			}
			runs = append(runs, run{i + 1, j + 1, length})
		case dropA[cell/64]&(1<<(cell%64)) != 0:
			i--
		default:
			j--
		}
	}
	return runs
}

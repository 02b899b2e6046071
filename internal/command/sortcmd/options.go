package sortcmd

import . "gyre/internal/command"

type options struct {
	by            *pattern // nil to sort by the elements themselves
	unsorted      bool     // some BY had no star
	alpha, desc   bool
	offset, count int64
	gets          []*pattern
	store         int // the argument that names the destination, or zero
}

func parseOptions(c *Call) (o options, err error) {
	o.count = -1
	for i := 2; i < len(c.Args) && err == nil; i++ {
		switch option, values := c.Args[i], len(c.Args)-1-i; {
		case Is(option, "asc"):
			o.desc = false
		case Is(option, "desc"):
			o.desc = true
		case Is(option, "alpha"):
			o.alpha = true
		case Is(option, "limit") && values >= 2:
			if o.offset, err = c.IntArg(i + 1); err == nil {
				o.count, err = c.IntArg(i + 2)
			}
			i += 2
		case Is(option, "store") && values >= 1 && c.Spec.Is(Write):
			i++
			o.store = i
		case Is(option, "by"):
			o.by, err = patternAfter(c, i)
			o.unsorted = o.unsorted || err == nil && !o.by.namesKeys
			i++
		case Is(option, "get"):
			var get *pattern
			get, err = patternAfter(c, i)
			o.gets = append(o.gets, get)
			i++
		default:
			err = ErrSyntax
		}
	}
	if len(o.gets) == 0 {
		o.gets = []*pattern{{self: true}}
	}
	return o, err
}

// window returns the half-open range that LIMIT takes out of n elements.
func (o *options) window(n int) (from, to int) {
	from = int(min(max(o.offset, 0), int64(n)))
	if o.count < 0 {
		return from, n
	}
	return from, from + int(min(o.count, int64(n-from)))
}

package command

import "math"

// errOutOfRange is the error for a count whose reply could not be built.
const errOutOfRange Error = "ERR value is out of range"

// ClampIndexes turns inclusive indexes into a collection of n members, which
// count from its end if negative, into a half-open range within it.
func ClampIndexes(start, end int64, n int) (from, to int) {
	if start < 0 {
		start = max(start+int64(n), 0)
	}
	if end < 0 {
		end += int64(n)
	}
	if end = min(end, int64(n)-1); start > end {
		return 0, 0
	}
	return int(start), int(end) + 1
}

// RandomArgs parses "count [option]" from argument 2 on, as HRANDFIELD and its
// relatives take it. An empty option means that the command has none.
func (c *Call) RandomArgs(option string) (count int, withOption bool, err error) {
	n, err := c.IntArgIn(2, -math.MaxInt64, math.MaxInt64)
	withOption = len(c.Args) > 3
	switch {
	case err != nil:
	case len(c.Args) > 4, withOption && (option == "" || !Is(c.Args[3], option)):
		err = ErrSyntax
	case withOption && max(n, -n) > math.MaxInt64/2:
		err = errOutOfRange
	}
	return int(n), withOption, err
}

// Repeat calls reply n times, where n is the client's choice and not bounded by
// the data. It fails once the reply is sure to pass proto-max-bulk-len.
func (c *Call) Repeat(n int, reply func()) error {
	const shortest = int64(len("$0\r\n\r\n"))
	start := len(c.Out.Buf)
	for left := int64(n); left > 0 && !c.Abandoned; left-- {
		if left > (c.Config.ProtoMaxBulkLen-int64(len(c.Out.Buf)-start))/shortest {
			return errOutOfRange
		}
		reply()
	}
	return nil
}

// Pairs starts a reply of n pairs, such as members with their scores: flat in
// RESP2, and an array of arrays in RESP3. Call Pair before each.
func (c *Call) Pairs(n int) {
	if !c.Out.RESP3 {
		n *= 2
	}
	c.Out.Array(n)
}

// Pair starts one of the pairs that Pairs announced.
func (c *Call) Pair() {
	if c.Out.RESP3 {
		c.Out.Array(2)
	}
}

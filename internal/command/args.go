package command

import (
	"math"

	"gyre/internal/num"
	"gyre/keyspace"
)

// Is reports whether arg is the given word, in any ASCII case.
func Is(arg []byte, word string) bool {
	if len(arg) != len(word) {
		return false
	}
	for i, c := range arg {
		if d := c ^ word[i]; d != 0 && (d != 0x20 || c|0x20-'a' > 'z'-'a') {
			return false
		}
	}
	return true
}

// IntArg parses argument i as an integer.
func (c *Call) IntArg(i int) (int64, error) { return c.IntArgOr(i, math.MinInt64, ErrNotInteger) }

// IntArgOr parses argument i as an integer of at least low, or else gives bad.
func (c *Call) IntArgOr(i int, low int64, bad error) (int64, error) {
	n, ok := num.ParseInt(c.Args[i])
	if !ok || n < low {
		return 0, bad
	}
	return n, nil
}

// IntArgIn parses argument i as an integer from low to high.
func (c *Call) IntArgIn(i int, low, high int64) (int64, error) {
	n, err := c.IntArg(i)
	if err == nil && (n < low || n > high) {
		return 0, Errorf("ERR value is out of range, value must between %d and %d", low, high)
	}
	return n, err
}

// FloatArg parses argument i as a number, which may be infinite.
func (c *Call) FloatArg(i int) (float64, error) {
	f, ok := num.ParseFloat(c.Args[i])
	if !ok {
		return 0, ErrNotFloat
	}
	return f, nil
}

// DBArg parses argument i as the number of a database.
func (c *Call) DBArg(i int) (*keyspace.DB, error) {
	n, err := c.IntArgIn(i, math.MinInt32, math.MaxInt32)
	if err != nil {
		return nil, err
	}
	if n < 0 || n >= int64(c.Keyspace.Databases()) {
		return nil, ErrDBRange
	}
	return c.Keyspace.DB(int(n)), nil
}

// TimeUnit says how a command gives a deadline.
type TimeUnit struct {
	Millis   int64 // in one unit
	Absolute bool  // since the Unix epoch, and not from now
}

// Deadline turns n units into Unix milliseconds, or gives an error on overflow.
func (c *Call) Deadline(n int64, unit TimeUnit) (int64, error) {
	base := c.Now()
	if unit.Absolute {
		base = 0
	}
	if n > (math.MaxInt64-base)/unit.Millis || n < math.MinInt64/unit.Millis {
		return 0, c.InvalidExpireTime()
	}
	return base + n*unit.Millis, nil
}

// InvalidExpireTime returns the error for a deadline that cannot be.
func (c *Call) InvalidExpireTime() error {
	return Errorf("ERR invalid expire time in '%s' command", c.Spec.Name)
}

// Expire gives a key that exists a deadline, or deletes it if that has come.
func (c *Call) Expire(e *keyspace.Entry, deadline int64) {
	if c.Keyspace.HasCome(deadline) {
		e.Delete()
		c.Deleted(e)
		c.Effect(c.Config.Removals.Expiry.Command(), e.Key())
		return
	}
	e.SetDeadline(max(deadline, 1))
	c.Changed(e, keyspace.GenericEvent, "expire", 1)
	c.Effect("PEXPIREAT", e.Key(), Digits(deadline))
}

// AddInts returns a + b, or the error for an overflow.
func AddInts(a, b int64) (int64, error) {
	sum := a + b
	if (sum > a) != (b > 0) {
		return 0, Error("ERR increment or decrement would overflow")
	}
	return sum, nil
}

// ClampOffsets turns inclusive offsets into a string of n units, which count
// from its end if negative, into a half-open range within it. Unlike with an
// index into a collection, an end before the beginning means the first unit.
func ClampOffsets(start, end, n int64) (from, to int64) {
	if start < 0 {
		start = max(start+n, 0)
	}
	if end < 0 {
		end = max(end+n, 0)
	}
	if end = min(end, n-1); start > end {
		return 0, 0
	}
	return start, end + 1
}

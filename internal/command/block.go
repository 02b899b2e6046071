package command

import (
	"math"
	"time"

	"gyre/internal/num"
	"gyre/keyspace"
)

// ErrBlocked is what Block has a handler return. It is not a reply.
const ErrBlocked Error = "blocked"

// Wait says what a request that cannot be served yet is waiting for. When one
// of the keys changes and holds the type, the request is run again, from the start.
type Wait struct {
	Keys [][]byte
	Type keyspace.Type
	// Timeout is when to reply with a null array instead. Zero is never.
	Timeout time.Duration
	// Retry, if not nil, is the request to run again in place of this one.
	Retry [][]byte
	// NeedsKeys also runs it again when a key is deleted or gets another type.
	NeedsKeys bool
	// Team, if not empty, is shared by requests that take from one supply, as a consumer group does.
	// When one of them finds nothing in a key, the others are not run.
	Team []byte

	// A request that waits for something other than keys is not run again. Its
	// wait ends when Until holds, and Reply answers it, after a timeout too.
	Until func() bool
	Reply func() error
}

// Block ends a handler by making its caller wait. A caller that cannot wait
// gets the reply of a timeout at once.
func (c *Call) Block(w Wait) error {
	if w.Until != nil && (!c.MayBlock || w.Until()) {
		return w.Reply()
	}
	if !c.MayBlock {
		c.Out.NullArray()
		return nil
	}
	c.Wait = w
	return ErrBlocked
}

const errTimeoutRange Error = "ERR timeout is out of range"

// SecondsTimeout parses argument i as a timeout in seconds, which may have a fraction.
func (c *Call) SecondsTimeout(i int) (time.Duration, error) {
	seconds, ok := num.ParseFloat(c.Args[i])
	if !ok {
		return 0, Error("ERR timeout is not a float or out of range")
	}
	millis := math.Ceil(seconds * 1000)
	if millis >= math.MaxInt64 {
		return 0, errTimeoutRange
	}
	return c.timeout(int64(max(millis, -1)))
}

// MillisTimeout parses argument i as a timeout in milliseconds.
func (c *Call) MillisTimeout(i int) (time.Duration, error) {
	millis, err := c.IntArgOr(i, math.MinInt64, Error("ERR timeout is not an integer or out of range"))
	if err != nil {
		return 0, err
	}
	return c.timeout(millis)
}

func (c *Call) timeout(millis int64) (time.Duration, error) {
	switch {
	case millis < 0:
		return 0, Error("ERR timeout is negative")
	case millis > math.MaxInt64-c.Now():
		return 0, errTimeoutRange
	}
	return time.Duration(min(millis, math.MaxInt64/int64(time.Millisecond))) * time.Millisecond, nil
}

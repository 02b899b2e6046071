package listcmd

import (
	. "gyre/internal/command"
	"gyre/keyspace"
)

// end is an end of a list. The commands that come in pairs are its methods.
type end keyspace.ListEnd

const (
	left  = end(keyspace.ListHead)
	right = end(keyspace.ListTail)
)

func (e end) ofList() keyspace.ListEnd { return keyspace.ListEnd(e) }

func (e end) pushEvent() string { return [...]string{"lpush", "rpush"}[e] }

func (e end) popEvent() string { return [...]string{"lpop", "rpop"}[e] }

func (e end) popCommand() string { return [...]string{"LPOP", "RPOP"}[e] }

// endArg parses argument i as one of two words.
func endArg(c *Call, i int, leftWord, rightWord string) (end, error) {
	switch {
	case Is(c.Args[i], leftWord):
		return left, nil
	case Is(c.Args[i], rightWord):
		return right, nil
	}
	return 0, ErrSyntax
}

// indexArg parses argument i as an index into a list, which counts from the
// tail if negative. The result may lie outside the list, on either side.
func indexArg(c *Call, i int, l *keyspace.List) (int, error) {
	index, err := c.IntArg(i)
	if index < 0 {
		index += int64(l.Len())
	}
	return int(index), err
}

// rangeArgs parses "start stop" from argument 2 on.
func rangeArgs(c *Call) (start, stop int64, err error) {
	if start, err = c.IntArg(2); err == nil {
		stop, err = c.IntArg(3)
	}
	return start, stop, err
}

func read(c *Call) (keyspace.List, error) {
	e, err := c.Read(1, keyspace.TypeList)
	return keyspace.List{Entry: e}, err
}

func write(c *Call, i int) (keyspace.List, error) {
	e, err := c.Write(i, keyspace.TypeList)
	return keyspace.List{Entry: e}, err
}

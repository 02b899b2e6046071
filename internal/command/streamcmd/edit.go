package streamcmd

import (
	"gyre/internal/command"
	"gyre/keyspace"
)

func xdel(c *command.Call) error {
	s, err := write(c, 1)
	if err != nil {
		return err
	}
	if !s.Exists() {
		return c.Int(0)
	}
	removed, err := countIDs(c.Args[2:], s.Remove)
	if err != nil {
		return err
	}
	if removed > 0 {
		c.Changed(&s.Entry, keyspace.StreamEvent, "xdel", removed)
	}
	return c.Count(removed)
}

// countIDs applies a change to each ID, unless one is malformed, and counts the successes.
func countIDs(args [][]byte, change func(streamID) bool) (int, error) {
	if leadingIDs(args) < len(args) {
		return 0, errBadID
	}
	n := 0
	for _, arg := range args {
		if change(knownID(arg)) {
			n++
		}
	}
	return n, nil
}

const setIDBelow = "ERR The ID specified in XSETID is smaller than "

// counters holds XSETID's arguments.
type counters struct {
	last       streamID
	maxDeleted streamID // zero to keep the stream's
	added      int64    // negative to keep the stream's
}

func parseCounters(c *command.Call) (counters, error) {
	last, err := parseID(c.Args[2])
	n := counters{last: last, added: -1}
	for i := 3; i < len(c.Args) && err == nil; i += 2 {
		switch hasValue := i+1 < len(c.Args); {
		case hasValue && command.Is(c.Args[i], "entriesadded"):
			n.added, err = naturalArg(c, i+1, "ERR entries_added must be positive")
		case hasValue && command.Is(c.Args[i], "maxdeletedid"):
			if n.maxDeleted, err = parseID(c.Args[i+1]); err == nil && last.Less(n.maxDeleted) {
				err = command.Error(setIDBelow + "the provided max_deleted_entry_id")
			}
		default:
			err = command.ErrSyntax
		}
	}
	return n, err
}

func xsetid(c *command.Call) error {
	n, err := parseCounters(c)
	if err != nil {
		return err
	}
	s, err := write(c, 1)
	if err != nil {
		return err
	}
	info, top := s.Info(), s.Range(streamID{}, keyspace.MaxStreamID(), true)
	switch {
	case !s.Exists():
		return command.ErrNoSuchKey
	case n.last.Less(info.MaxDeleted):
		return command.Error(setIDBelow + "current max_deleted_entry_id")
	case top.Next() && n.last.Less(top.ID()):
		return command.Error(setIDBelow + "the target stream top item")
	case n.added < 0:
		n.added = info.Added
	case n.added < info.Len:
		return command.Error("ERR The entries_added specified in XSETID is smaller than the target stream length")
	}
	if n.maxDeleted == (streamID{}) {
		n.maxDeleted = info.MaxDeleted
	}
	s.SetCounters(n.last, n.maxDeleted, n.added)
	c.Changed(&s.Entry, keyspace.StreamEvent, "xsetid", 1)
	return c.OK()
}

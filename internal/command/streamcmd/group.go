package streamcmd

import (
	"gyre/internal/command"
	"gyre/keyspace"
)

const errNeedsKey command.Error = "ERR The XGROUP subcommand requires the key to exist. " +
	"Note that for CREATE you may want to use the MKSTREAM option to create an empty stream automatically."

// groupOptions reads the options of CREATE or, without MKSTREAM, of SETID.
func groupOptions(c *command.Call, creating bool) (entriesRead int64, makeStream bool, err error) {
	entriesRead = keyspace.StreamUnknown
	for i := 5; i < len(c.Args) && err == nil; i++ {
		switch {
		case creating && command.Is(c.Args[i], "mkstream"):
			makeStream = true
		case command.Is(c.Args[i], "entriesread") && i+1 < len(c.Args):
			i++
			if entriesRead, err = c.IntArg(i); c.Replayed {
				entriesRead = max(entriesRead, keyspace.StreamUnknown) // Redis logs a count that has wrapped around.
			} else if entriesRead < keyspace.StreamUnknown {
				err = command.Error("ERR value for ENTRIESREAD must be positive or -1")
			}
		default:
			err = c.SubcommandSyntax()
		}
	}
	return entriesRead, makeStream, err
}

// manage opens the key of a subcommand of XGROUP.
func manage(c *command.Call, mayBeMissing bool) (keyspace.Stream, error) {
	s, err := write(c, 2)
	if !s.Exists() && !mayBeMissing {
		err = errNeedsKey
	}
	return s, err
}

// manageGroup opens the key and the group of a subcommand of XGROUP.
func manageGroup(c *command.Call) (s keyspace.Stream, g keyspace.StreamGroup, err error) {
	if s, err = manage(c, false); err == nil {
		g, err = namedGroup(c, &s)
	}
	return s, g, err
}

func xgroupCreate(c *command.Call) error {
	entriesRead, makeStream, err := groupOptions(c, true)
	if err != nil {
		return err
	}
	s, err := manage(c, makeStream)
	if err != nil {
		return err
	}
	if len(c.Args) > 8 {
		return c.SubcommandSyntax()
	}
	last := s.Info().LastID
	if string(c.Args[4]) != "$" {
		if last, err = parseID(c.Args[4]); err != nil {
			return err
		}
	}
	if _, taken := s.Group(c.Args[3]); taken {
		return command.Error("BUSYGROUP Consumer Group name already exists")
	}
	s.AddGroup(c.Args[3], last, entriesRead)
	c.Changed(&s.Entry, keyspace.StreamEvent, "xgroup-create", 1)
	return c.OK()
}

func xgroupSetID(c *command.Call) error {
	entriesRead, _, err := groupOptions(c, false)
	if err != nil {
		return err
	}
	s, g, err := manageGroup(c)
	if err != nil {
		return err
	}
	if len(c.Args) > 7 {
		return c.SubcommandSyntax()
	}
	last := s.Info().LastID
	if string(c.Args[4]) != "$" {
		if last, err = parseBound(c.Args[4], 0); err != nil {
			return err
		}
	}
	g.LastID, g.EntriesRead = last, entriesRead
	c.Changed(&s.Entry, keyspace.StreamEvent, "xgroup-setid", 1)
	return c.OK()
}

func xgroupDestroy(c *command.Call) error {
	s, err := manage(c, false)
	if err != nil {
		return err
	}
	removed := s.RemoveGroup(c.Args[3])
	if removed {
		c.Changed(&s.Entry, keyspace.StreamEvent, "xgroup-destroy", 1)
	}
	return c.Flag(removed)
}

func xgroupCreateConsumer(c *command.Call) error {
	s, g, err := manageGroup(c)
	if err != nil {
		return err
	}
	_, known := g.Consumer(c.Args[4])
	if !known {
		g.AddConsumer(c.Args[4], c.Now(), keyspace.StreamUnknown)
		c.Changed(&s.Entry, keyspace.StreamEvent, "xgroup-createconsumer", 1)
	}
	return c.Flag(!known)
}

func xgroupDelConsumer(c *command.Call) error {
	s, g, err := manageGroup(c)
	if err != nil {
		return err
	}
	consumer, known := g.Consumer(c.Args[4])
	if !known {
		return c.Int(0)
	}
	pending := consumer.PendingCount()
	g.RemoveConsumer(consumer)
	c.Changed(&s.Entry, keyspace.StreamEvent, "xgroup-delconsumer", 1)
	return c.Count(pending)
}

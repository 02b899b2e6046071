package streamcmd

import (
	"time"

	"gyre/internal/command"
)

// reading holds the arguments of XREAD or XREADGROUP.
type reading struct {
	inGroup         bool
	group, consumer []byte
	noAck           bool

	count   int64
	blocks  bool
	timeout time.Duration

	first, streams int // the keys are Args[first:first+streams], and their IDs follow
}

func (r *reading) parse(c *command.Call) (err error) {
	named := false
	for i := 1; i < len(c.Args) && r.first == 0 && err == nil; i++ {
		switch word, more := c.Args[i], len(c.Args)-i-1; {
		case more > 0 && command.Is(word, "streams"):
			r.first, r.streams = i+1, more/2
			if more%2 != 0 {
				return r.unbalanced(c)
			}
		case more > 0 && command.Is(word, "count"):
			i++
			r.count, err = c.IntArg(i)
		case more > 0 && command.Is(word, "block"):
			if c.Scripted {
				return command.Errorf("ERR %s command is not allowed with BLOCK option from scripts", c.Args[0])
			}
			i++
			r.blocks = true
			r.timeout, err = c.MillisTimeout(i)
		case more > 1 && command.Is(word, "group"):
			r.group, r.consumer, named = c.Args[i+1], c.Args[i+2], true
			i += 2
			err = r.groupOnly("GROUP")
		case command.Is(word, "noack"):
			r.noAck = true
			err = r.groupOnly("NOACK")
		default:
			return command.ErrSyntax
		}
	}
	switch {
	case err != nil:
		return err
	case r.first == 0:
		return command.ErrSyntax
	case r.inGroup && !named:
		return command.Error("ERR Missing GROUP option for XREADGROUP")
	}
	return nil
}

func (r *reading) unbalanced(c *command.Call) error {
	symbol := '$'
	if r.inGroup {
		symbol = '>'
	}
	return command.Errorf("ERR Unbalanced '%s' list of streams: for each stream key an ID or '%c' must be specified.", c.Spec.Name, symbol)
}

func (r *reading) groupOnly(option string) error {
	if r.inGroup {
		return nil
	}
	return command.Error("ERR The " + option + " option is only supported by XREADGROUP. You called XREAD instead.")
}

// readKeys finds the keys by walking the options, since a group or a consumer
// may be called "streams".
func readKeys(keys []command.KeyRef, args [][]byte) []command.KeyRef {
	for i := 1; i < len(args); i++ {
		switch word, more := args[i], len(args)-i-1; {
		case command.Is(word, "streams") && more%2 == 0:
			for n := range more / 2 {
				keys = append(keys, command.KeyRef{Index: i + 1 + n, Use: command.RO | command.Access})
			}
			return keys
		case command.Is(word, "group"):
			i += 2
		case command.Is(word, "count"), command.Is(word, "block"):
			i++
		case !command.Is(word, "noack"):
			return keys
		}
	}
	return keys
}

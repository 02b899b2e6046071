package dumpcmd

import (
	"math"
	"time"

	"gyre/internal/command"
)

const errKeyAndKeys command.Error = "ERR When using MIGRATE KEYS option, the key argument must be set to the empty string"

// moved is what MIGRATE does to its keys.
const moved = command.RW | command.Access | command.Delete

type migrateOptions struct {
	copy, replace bool
	credentials   [][]byte // the arguments of AUTH
	// The keys are the arguments from first up to end.
	first, end int

	db      int64
	timeout time.Duration // of each step, and not of the whole
}

// parseWords reads the options that follow the timeout.
func (o *migrateOptions) parseWords(args [][]byte) error {
	o.first, o.end = 3, 4
	for i := 6; i < len(args); i++ {
		switch word, rest := args[i], args[i+1:]; {
		case command.Is(word, "copy"):
			o.copy = true
		case command.Is(word, "replace"):
			o.replace = true
		case command.Is(word, "auth") && len(rest) >= 1:
			o.credentials = rest[:1]
			i++
		case command.Is(word, "auth2") && len(rest) >= 2:
			o.credentials = rest[:2]
			i += 2
		case !command.Is(word, "keys"):
			return command.ErrSyntax
		case len(args[3]) > 0:
			o.end = o.first
			return errKeyAndKeys
		default:
			o.first, o.end = i+1, len(args)
			return nil
		}
	}
	return nil
}

func parseMigrate(c *command.Call) (o migrateOptions, err error) {
	if err := o.parseWords(c.Args); err != nil {
		return o, err
	}
	millis, err := c.IntArg(5)
	if err != nil {
		return o, err
	}
	o.timeout = time.Second
	if millis > 0 {
		o.timeout = time.Duration(min(millis, math.MaxInt32)) * time.Millisecond
	}
	o.db, err = c.IntArg(4)
	return o, err
}

func migratedKeys(keys []command.KeyRef, args [][]byte) []command.KeyRef {
	var o migrateOptions
	_ = o.parseWords(args) // The handler reports it.
	for i := o.first; i < o.end; i++ {
		keys = append(keys, command.KeyRef{Index: i, Use: moved})
	}
	return keys
}

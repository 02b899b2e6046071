package dumpcmd

import (
	"errors"
	"math"

	"gyre/internal/command"
	"gyre/keyspace"
	"gyre/persist/rdb"
)

const (
	errBusyKey   command.Error = "BUSYKEY Target key name already exists."
	errTTL       command.Error = "ERR Invalid TTL value, must be >= 0"
	errIdleTime  command.Error = "ERR Invalid IDLETIME value, must be >= 0"
	errFrequency command.Error = "ERR Invalid FREQ value, must be >= 0 and <= 255"
	errFooter    command.Error = "ERR DUMP payload version or checksum are wrong"
	errFormat    command.Error = "ERR Bad data format"
)

func dump(c *command.Call) error {
	e := c.DB.Read(c.Args[1])
	if !e.Exists() {
		return c.Null()
	}
	return c.Bulk(rdb.Dump(e, c.Config.RDBCompression))
}

type restoreOptions struct {
	replace, absolute bool
	// At most one of these is given. A frequency means something only under an
	// LFU eviction policy, and is otherwise ignored, as in Redis.
	idle, frequency int64
}

const notGiven = -1

func parseRestore(c *command.Call) (o restoreOptions, err error) {
	o.idle, o.frequency = notGiven, notGiven
	for i := 4; i < len(c.Args) && err == nil; i++ {
		switch word, hasValue := c.Args[i], i+1 < len(c.Args); {
		case command.Is(word, "replace"):
			o.replace = true
		case command.Is(word, "absttl"):
			o.absolute = true
		case command.Is(word, "idletime") && hasValue && o.frequency == notGiven:
			i++
			o.idle, err = argUpTo(c, i, math.MaxInt64, errIdleTime)
		case command.Is(word, "freq") && hasValue && o.idle == notGiven:
			i++
			o.frequency, err = argUpTo(c, i, math.MaxUint8, errFrequency)
		default:
			err = command.ErrSyntax
		}
	}
	return o, err
}

// argUpTo parses argument i as an integer from zero to high.
func argUpTo(c *command.Call, i int, high int64, outOfRange error) (int64, error) {
	n, err := c.IntArg(i)
	if err == nil && (n < 0 || n > high) {
		return 0, outOfRange
	}
	return n, err
}

func (r *Restorer) restore(c *command.Call) error {
	o, err := parseRestore(c)
	if err != nil {
		return err
	}
	e := c.DB.Write(c.Args[1])
	if e.Exists() && !o.replace {
		return errBusyKey
	}
	deadline, err := argUpTo(c, 2, math.MaxInt64, errTTL)
	if err == nil && deadline != keyspace.NoDeadline {
		deadline, err = c.Deadline(deadline, command.TimeUnit{Millis: 1, Absolute: o.absolute})
	}
	if err != nil {
		return err
	}
	draft, err := rdb.Restore(c.Args[3], c.Keyspace, rdb.RestoreOptions{
		SkipChecksum: r.SkipChecksum, MaxString: int(c.MaxBulk()),
	})
	if err != nil {
		return payloadError(err)
	}
	if deadline != keyspace.NoDeadline && c.Keyspace.HasCome(deadline) {
		if draft.Delete(); e.Delete() {
			c.Deleted(&e)
			c.Effect(c.Config.Removals.SideEffect.Command(), e.Key())
		}
		return c.OK()
	}
	draft.SetDeadline(deadline)
	publish(c, &draft, &e, o)
	return c.OK()
}

func publish(c *command.Call, draft, e *keyspace.Entry, o restoreOptions) {
	replaced := e.Exists()
	draft.Publish(e)
	if replaced { // Redis deletes the old key first.
		e.Report(keyspace.Event{Class: keyspace.NewEvent, Name: "new"})
	}
	if o.idle != notGiven {
		e.SetIdleSeconds(o.idle)
	} else if o.frequency != notGiven {
		e.SetFrequency(uint8(o.frequency))
	}
	c.Changed(e, keyspace.GenericEvent, "restore", 1)
	if e.Deadline() != keyspace.NoDeadline && !o.absolute {
		c.EffectParts("RESTORE", [][]byte{e.Key(), command.Digits(e.Deadline())}, c.Args[3:], [][]byte{[]byte("ABSTTL")})
	}
}

func payloadError(err error) error {
	switch {
	case errors.Is(err, rdb.ErrFooter):
		return errFooter
	case errors.Is(err, keyspace.ErrNoMemory):
		return command.ErrNoMemory
	case errors.Is(err, errors.ErrUnsupported):
		return command.Errorf("%s: %v", errFormat, err)
	}
	return errFormat
}

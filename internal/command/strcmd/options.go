package strcmd

import "gyre/internal/command"

// option is one of the options of SET and GETEX, or a set of them.
type option uint16

const (
	optNX option = 1 << iota
	optXX
	optGet
	optKeepTTL
	optPersist
	optEX
	optPX
	optEXAT
	optPXAT

	optDeadline = optEX | optPX | optEXAT | optPXAT
)

type options struct {
	given   option
	timeArg int // the index of the argument after EX, PX, EXAT or PXAT
}

func (o options) has(opt option) bool { return o.given&opt != 0 }

func optionNamed(word []byte) option {
	for i, name := range [...]string{"nx", "xx", "get", "keepttl", "persist", "ex", "px", "exat", "pxat"} {
		if command.Is(word, name) {
			return 1 << i
		}
	}
	return 0
}

// rivals returns the options that cannot be given with opt.
func (opt option) rivals() option {
	for _, exclusive := range [...]option{optNX | optXX, optKeepTTL | optPersist | optDeadline} {
		if opt&exclusive != 0 {
			return exclusive &^ opt
		}
	}
	return 0
}

// parseOptions parses the arguments from i on.
func parseOptions(c *command.Call, i int, allowed option) (options, error) {
	var o options
	for ; i < len(c.Args); i++ {
		opt := optionNamed(c.Args[i]) & allowed
		if opt&optDeadline != 0 {
			i++
			o.timeArg = i
		}
		if opt == 0 || o.has(opt.rivals()) || i == len(c.Args) {
			return o, command.ErrSyntax
		}
		o.given |= opt
	}
	return o, nil
}

// deadline returns the deadline of options that have one.
func (o options) deadline(c *command.Call) (int64, error) {
	unit := command.TimeUnit{Millis: 1, Absolute: o.has(optEXAT | optPXAT)}
	if o.has(optEX | optEXAT) {
		unit.Millis = 1000
	}
	return positiveDeadline(c, o.timeArg, unit)
}

func positiveDeadline(c *command.Call, i int, unit command.TimeUnit) (int64, error) {
	n, err := c.IntArg(i)
	if err != nil {
		return 0, err
	}
	if n <= 0 {
		return 0, c.InvalidExpireTime()
	}
	return c.Deadline(n, unit)
}

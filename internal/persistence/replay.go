package persistence

import (
	"fmt"
	"math"

	"gyre/internal/command"
	"gyre/internal/journal"
	"gyre/resp"
)

// replayer runs the commands of an AOF on the keyspace that is being loaded.
type replayer struct {
	load *loading
	call command.Call
}

func newReplayer(l *loading) *replayer {
	cfg := l.cfg
	cfg.ProtoMaxBulkLen = math.MaxInt64 // The server that logged a command had its own limit.
	env := &command.Env{Keyspace: l.keys, Config: &cfg, Journal: new(journal.Journal)}
	return &replayer{l, command.Call{Env: env, DB: l.keys.DB(0), Out: new(resp.Writer), Replayed: true}}
}

// run fails with any command: only those that succeeded are ever logged.
func (r *replayer) run(args [][]byte) (err error) {
	c := &r.call
	c.Out.Buf = c.Out.Buf[:0]
	switch spec := r.load.commands.FindJournaled(args); {
	case len(args) == 2 && command.Is(args[0], "select"):
		c.Args = args
		if c.DB, err = c.DBArg(1); err != nil {
			return fmt.Errorf("cannot select %q with %d databases", command.Excerpt(args[1], 32), c.Keyspace.Databases())
		}
	case spec == nil:
		return fmt.Errorf("unknown command %q", command.Excerpt(args[0], 32))
	case !spec.Accepts(len(args)):
		return spec.WrongArity()
	default:
		if err := c.Run(spec, args); err != nil {
			return fmt.Errorf("%s failed: %w", spec.Name, err)
		}
	}
	if c.Keyspace.Unfreed() > 0 {
		c.Keyspace.Tidy()
	}
	r.load.delay()
	return nil
}

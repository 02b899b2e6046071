package persistence

import (
	"errors"
	"fmt"

	"gyre/internal/command"
	"gyre/internal/journal"
	"gyre/internal/script"
	"gyre/resp"
)

// replayer runs the commands of an AOF on the keyspace that is being loaded.
type replayer struct {
	load *loading
	call command.Call
}

func newReplayer(l *loading) *replayer {
	env := &command.Env{Keyspace: l.keys, Config: &l.cfg, Journal: new(journal.Journal)}
	return &replayer{l, command.Call{Env: env, DB: l.keys.DB(0), Out: new(resp.Writer), Replayed: true}}
}

// run fails with any command: only those that succeeded are ever logged. Scripts
// are the exception, which Redis before 7.0 logged whole once they had written.
func (r *replayer) run(args [][]byte) error {
	c := &r.call
	c.Out.Buf = c.Out.Buf[:0]
	switch spec := r.load.commands.FindJournaled(args); {
	case spec == nil:
		return fmt.Errorf("unknown command %q", command.Excerpt(args[0], 32))
	case !spec.Accepts(len(args)):
		return spec.WrongArity()
	default:
		err := c.Run(spec, args)
		if err != nil && spec.FindFlags != nil && !errors.Is(err, script.ErrNoScript) {
			r.load.log.Warningf("A script in the append-only file ended with an error: %v", err)
		} else if err != nil {
			return fmt.Errorf("%s failed: %w", spec.Name, err)
		}
	}
	if c.Keyspace.Unfreed() > 0 {
		c.Keyspace.Tidy()
	}
	r.load.delay()
	return nil
}

// replayCommands declares what an AOF, or a script in one, may use besides the data.
func replayCommands() command.Group {
	toNobody := func(c *command.Call) error { return c.Int(0) }
	return command.Group{Specs: []command.Spec{
		{Name: "select", Arity: 2, Run: replaySelect},
		{Name: "publish", Arity: 3, Run: toNobody},
		{Name: "spublish", Arity: 3, Run: toNobody},
	}}
}

func replaySelect(c *command.Call) error {
	db, err := c.DBArg(1)
	if err != nil {
		return fmt.Errorf("cannot select %q with %d databases", command.Excerpt(c.Args[1], 32), c.Keyspace.Databases())
	}
	c.DB = db
	return c.OK()
}

// replayHost is the server of the scripts in an AOF. It refuses them nothing.
type replayHost struct{ load *loading }

func (h replayHost) Find(args [][]byte) *command.Spec { return h.load.commands.Find(args) }
func (h replayHost) Interject() (abort bool)          { return h.load.cancelled.Load() }

func (replayHost) Allows(*command.Call, *command.Spec, [][]byte) bool  { return true }
func (replayHost) Permit(*command.Call, *command.Spec, [][]byte) error { return nil }
func (replayHost) WriteRefusal() error                                 { return nil }
func (replayHost) MemoryRefusal() error                                { return nil }
func (replayHost) StaleRefusal() error                                 { return nil }
func (replayHost) IsReadOnlyReplica() bool                             { return false }
func (replayHost) CountRefusal(*command.Spec)                          {}
func (replayHost) CountError(error)                                    {}

func (replayHost) Run(c *command.Call, spec *command.Spec, args [][]byte) error {
	return c.Run(spec, args)
}

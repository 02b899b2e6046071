package command

import (
	"math"
	"strconv"

	"gyre/internal/config"
	"gyre/internal/journal"
	"gyre/internal/listpack"
	"gyre/keyspace"
	"gyre/resp"
)

// Env is the part of a server that every handler may use.
type Env struct {
	Keyspace *keyspace.Keyspace
	Config   *config.Config // for reading
	Journal  *journal.Journal
}

// Call is what a handler sees. It is the same whether the request came from a
// socket or from anywhere else. One Call serves a caller's requests in turn.
type Call struct {
	*Env
	Spec *Spec
	Args [][]byte // Args[0] is the command's name
	DB   *keyspace.DB
	Out  *resp.Writer

	// Caller is for the handlers of whoever made the Call.
	Caller any
	// MayBlock says that the caller can wait, as one in a transaction cannot.
	MayBlock bool
	// Scripted says that a script made the request, and Replayed that it comes
	// from an append-only file or a primary.
	Scripted, Replayed bool
	// Abandoned says that nobody will read the reply.
	Abandoned bool
	// Wait is what the request waits for, after Run has returned ErrBlocked.
	Wait Wait

	changed   bool // the request is to be journaled as it stands
	rewritten bool // unless the handler has journaled something else
}

// Run runs a request that has the right arity and journals its effect. If it
// fails, Run takes back any partial reply and leaves the error to the caller.
func (c *Call) Run(spec *Spec, args [][]byte) error {
	c.Spec, c.Args, c.changed, c.rewritten = spec, args, false, false
	mark := len(c.Out.Buf)
	err := c.runHandler()
	if err != nil {
		c.Out.Buf = c.Out.Buf[:mark]
	} else if c.changed && !c.rewritten {
		c.journalRequest(spec, args)
	}
	c.changed = false // Run may be nested in a handler, as it is in EXEC.
	return err
}

func (c *Call) runHandler() (err error) {
	returned := false
	defer func() {
		if returned {
			return
		}
		if cause := recover(); cause != keyspace.ErrNoMemory { //nolint:errorlint // A panic value, never wrapped.
			panic(cause)
		}
		err = ErrNoMemory
	}()
	err = c.Spec.Run(c)
	returned = true
	return err
}

// Now returns the time of the request, in Unix milliseconds.
func (c *Call) Now() int64 { return c.Keyspace.Now() }

// MaxBulk returns the longest string that the request may make. The server that
// first ran a replayed one had its own limit.
func (c *Call) MaxBulk() int64 {
	if c.Replayed {
		return math.MaxInt64
	}
	return c.Config.ProtoMaxBulkLen
}

// Read opens the key in argument i for reading. It must be missing or of type t.
func (c *Call) Read(i int, t keyspace.Type) (keyspace.Entry, error) {
	e := c.DB.Read(c.Args[i])
	return e, CheckType(&e, t)
}

// Write opens the key in argument i for changing. It must be missing or of type t.
func (c *Call) Write(i int, t keyspace.Type) (keyspace.Entry, error) {
	e := c.DB.Write(c.Args[i])
	return e, CheckType(&e, t)
}

// CheckType returns ErrWrongType unless e is missing or of type t.
func CheckType(e *keyspace.Entry, t keyspace.Type) error {
	if e.Exists() && e.Type() != t {
		return ErrWrongType
	}
	return nil
}

// Changed reports n changes to a key, under the name that keyspace
// notifications give them. Every write ends with it, Deleted or Dirty.
func (c *Call) Changed(e *keyspace.Entry, class keyspace.Class, event string, n int) {
	c.Dirty(n)
	e.Report(keyspace.Event{Class: class, Name: event})
}

// Deleted reports that a key was deleted.
func (c *Call) Deleted(e *keyspace.Entry) { c.Changed(e, keyspace.GenericEvent, "del", 1) }

// Removed is Changed for a change that takes members out of a collection, and
// so may have deleted its key.
func (c *Call) Removed(e *keyspace.Entry, class keyspace.Class, event string, n int) {
	c.Changed(e, class, event, n)
	if !e.Exists() {
		c.Changed(e, keyspace.GenericEvent, "del", 0)
	}
}

// Store makes a draft the value of the key in argument i, with no deadline, and
// reports the change. An empty draft deletes the key.
func (c *Call) Store(draft *keyspace.Entry, i int, class keyspace.Class, event string) {
	e := c.DB.Write(c.Args[i])
	if draft.Exists() {
		draft.Publish(&e)
		c.Changed(&e, class, event, 1)
	} else if e.Delete() {
		c.Deleted(&e)
	}
}

// Dirty counts n changes that have no event, and has the request journaled.
func (c *Call) Dirty(n int) {
	c.changed = true
	c.Journal.Count(n)
}

// Effect journals a command in place of the request. A handler uses it when
// replaying the request later, or elsewhere, would give another result. It may
// call it several times.
func (c *Call) Effect(name string, args ...[]byte) {
	c.rewritten = true
	c.Journal.Append(c.DB.Index(), name, args...)
}

// EffectParts is Effect for arguments in several lists, which it saves joining.
func (c *Call) EffectParts(name string, parts ...[][]byte) {
	c.rewritten = true
	c.Journal.AppendParts(c.DB.Index(), name, parts...)
}

// Digits formats n for Effect. Being inlined, it allocates nothing.
func Digits(n int64) []byte { return strconv.AppendInt(make([]byte, 0, 20), n, 10) }

// OK replies OK.
func (c *Call) OK() error {
	c.Out.OK()
	return nil
}

// Null replies that there is no value.
func (c *Call) Null() error {
	c.Out.Null()
	return nil
}

// Bulk replies with a string.
func (c *Call) Bulk(b []byte) error {
	c.Out.Bulk(b)
	return nil
}

// Item replies with a member of a collection.
func (c *Call) Item(item keyspace.Item) error {
	c.AddItem(item)
	return nil
}

// AddItem is Item for one element of a longer reply.
func (c *Call) AddItem(item keyspace.Item) {
	var room listpack.Digits
	c.Out.Bulk(item.Bytes(&room))
}

// Strings replies with an array of strings.
func (c *Call) Strings(texts []string) error {
	c.Out.Array(len(texts))
	for _, text := range texts {
		c.Out.BulkString(text)
	}
	return nil
}

// Int replies with an integer.
func (c *Call) Int(n int64) error {
	c.Out.Int(n)
	return nil
}

// Count replies with a number of things.
func (c *Call) Count(n int) error { return c.Int(int64(n)) }

// Flag replies 1 or 0.
func (c *Call) Flag(yes bool) error {
	if yes {
		return c.Int(1)
	}
	return c.Int(0)
}

// PrefetchAt is for a handler that opens every step-th argument from 1 on as a
// key. Called before each, it warms the cache for them a batch at a time.
func (c *Call) PrefetchAt(i, step int) {
	const batch = 32
	if (i-1)%(batch*step) != 0 || i+step >= len(c.Args) {
		return
	}
	for end := min(i+batch*step, len(c.Args)); i < end; i += step {
		c.DB.WillOpen(c.Args[i])
	}
	c.Keyspace.Prefetch()
}

package bitcmd

import (
	"gyre/internal/command"
	"gyre/internal/num"
	"gyre/keyspace"
)

const errFieldType command.Error = "ERR Invalid bitfield type. Use something like i16 u8. " +
	"Note that u64 is not supported but i64 is."

// A verb begins a clause of a BITFIELD request.
type verb uint8

const (
	badVerb verb = iota
	getField
	setField
	addToField
	setPolicy
)

// An operation is a clause that has a reply.
type operation struct {
	field
	verb    verb
	policy  overflow
	operand int64
}

// bitfield serves BITFIELD_RO too.
func bitfield(c *command.Call) error {
	operations, length, err := parseOperations(c, make([]operation, 0, 16))
	switch {
	case err != nil:
		return err
	case length == 0:
		return readFields(c, operations)
	case c.Spec.Is(command.ReadOnly):
		return command.Error("ERR BITFIELD_RO only supports the GET subcommand")
	}
	return changeFields(c, operations, length)
}

func readFields(c *command.Call, operations []operation) error {
	e, err := c.Read(1, keyspace.TypeString)
	if err != nil {
		return err
	}
	c.Out.Array(len(operations))
	for _, op := range operations {
		c.Out.Int(op.get(e.Bytes()))
	}
	return nil
}

func changeFields(c *command.Call, operations []operation, length int) error {
	e, err := c.Write(1, keyspace.TypeString)
	if err != nil {
		return err
	}
	grows, changes := length > len(e.Bytes()), 0
	b := bitmap(e.GrowString(length))
	c.Out.Array(len(operations))
	for _, op := range operations {
		old := op.get(b)
		if op.verb == getField {
			c.Out.Int(old)
			continue
		}
		value, reply, ok := op.apply(old)
		if !ok {
			c.Out.Null()
			continue
		}
		op.put(b, value)
		c.Out.Int(reply)
		if grows || value != old {
			changes++
		}
	}
	if changes > 0 {
		c.Changed(&e, keyspace.StringEvent, "setbit", changes)
	} else if grows {
		// Every write was refused, so there is no notification. Replicas
		// and watchers must still learn of the padding.
		c.Changed(&e, 0, "", 1)
	}
	return nil
}

// apply returns the field's new value and the reply, or false if the write is refused.
func (op operation) apply(old int64) (value, reply int64, ok bool) {
	if op.verb == setField {
		value, ok = op.fit(op.operand, op.policy)
		return value, old, ok
	}
	value, ok = op.add(old, op.operand, op.policy)
	return value, value, ok
}

// parseOperations appends a request's operations, and returns the length of
// string that its writes need, which is zero if it has none.
func parseOperations(c *command.Call, operations []operation) (_ []operation, length int, err error) {
	policy := wrap
	for i := 2; i < len(c.Args); {
		v, words := clauseAt(c.Args[i:])
		switch v {
		case badVerb:
			err = command.ErrSyntax
		case setPolicy:
			policy, err = parsePolicy(c.Args[i+1])
		default:
			op := operation{verb: v, policy: policy}
			if op.field, err = parseField(c, c.Args[i+1], c.Args[i+2]); err == nil && v != getField {
				op.operand, err = c.IntArg(i + 3)
				length = max(length, op.bytesNeeded())
			}
			operations = append(operations, op)
		}
		if err != nil {
			return nil, 0, err
		}
		i += words
	}
	return operations, length, nil
}

// clauseAt returns the verb and the length of the clause that args begin with.
func clauseAt(args [][]byte) (v verb, words int) {
	switch {
	case command.Is(args[0], "get"):
		v, words = getField, 3
	case command.Is(args[0], "set"):
		v, words = setField, 4
	case command.Is(args[0], "incrby"):
		v, words = addToField, 4
	case command.Is(args[0], "overflow"):
		v, words = setPolicy, 2
	}
	if words > len(args) {
		return badVerb, 0
	}
	return v, words
}

func parsePolicy(arg []byte) (overflow, error) {
	switch {
	case command.Is(arg, "wrap"):
		return wrap, nil
	case command.Is(arg, "sat"):
		return saturate, nil
	case command.Is(arg, "fail"):
		return fail, nil
	}
	return 0, command.Error("ERR Invalid OVERFLOW type specified")
}

// parseField reads a type, such as i5 or u8, and an offset, which after a # counts whole fields.
func parseField(c *command.Call, kind, offset []byte) (f field, err error) {
	if len(kind) == 0 || kind[0] != 'i' && kind[0] != 'u' {
		return f, errFieldType
	}
	f.signed = kind[0] == 'i'
	width, ok := num.ParseInt(kind[1:])
	if !ok || width < 1 || width > 64 || width == 64 && !f.signed {
		return f, errFieldType
	}
	f.width = uint(width)
	unit := int64(1)
	if len(offset) > 0 && offset[0] == '#' {
		offset, unit = offset[1:], width
	}
	f.offset, err = parseOffset(c, offset, unit)
	return f, err
}

// bitfieldKeys takes a request as a write unless it is plainly not one.
func bitfieldKeys(keys []command.KeyRef, args [][]byte) []command.KeyRef {
	for rest := args[2:]; len(rest) > 0; {
		v, words := clauseAt(rest)
		if v != getField && v != setPolicy {
			return append(keys, command.KeyRef{Index: 1, Use: command.RW | command.Access | command.Update})
		}
		rest = rest[words:]
	}
	return append(keys, command.KeyRef{Index: 1, Use: command.RO | command.Access})
}

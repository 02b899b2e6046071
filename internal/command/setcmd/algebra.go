package setcmd

import (
	"gyre/internal/command"
	"gyre/keyspace"
)

// An operation fills result from sets.
type operation func(result *keyspace.Set, sets []keyspace.Set)

func intersection(result *keyspace.Set, sets []keyspace.Set) { result.SetToIntersection(sets) }
func union(result *keyspace.Set, sets []keyspace.Set)        { result.SetToUnion(sets) }
func difference(result *keyspace.Set, sets []keyspace.Set)   { result.SetToDifference(sets) }

// readSets opens the keys in Args[first:end].
func readSets(c *command.Call, first, end int) ([]keyspace.Set, error) {
	sets := make([]keyspace.Set, end-first)
	for i := range sets {
		var err error
		if sets[i], err = readSet(c, first+i); err != nil {
			return nil, err
		}
	}
	return sets, nil
}

// draft applies the operation to the keys from argument first on.
func (op operation) draft(c *command.Call, first int) (*keyspace.Set, error) {
	sets, err := readSets(c, first, len(c.Args))
	if err != nil {
		return nil, err
	}
	result := &keyspace.Set{Entry: c.Keyspace.Draft()}
	op(result, sets)
	return result, nil
}

func show(op operation) command.Handler {
	return func(c *command.Call) error {
		result, err := op.draft(c, 1)
		if err != nil {
			return err
		}
		replyMembers(c, result)
		result.Delete()
		return nil
	}
}

func store(op operation) command.Handler {
	return func(c *command.Call) error {
		result, err := op.draft(c, 2)
		if err != nil {
			return err
		}
		count := result.Len()
		c.Store(&result.Entry, 1, keyspace.SetEvent, c.Spec.Name)
		return c.Count(count)
	}
}

func sinter(c *command.Call) error {
	sets, err := readSets(c, 1, len(c.Args))
	if err != nil {
		return err
	}
	mark, count := c.Out.Defer(), 0
	for member := range keyspace.Intersection(sets) {
		c.AddItem(member)
		count++
	}
	c.Out.SetSet(mark, count)
	return nil
}

func sintercard(c *command.Call) error {
	keys, err := c.IntArgOr(1, 1, command.Error("ERR numkeys should be greater than 0"))
	if err != nil {
		return err
	}
	if keys > int64(len(c.Args)-2) {
		return command.Error("ERR Number of keys can't be greater than number of args")
	}
	end := 2 + int(keys)
	var limit, count int64
	for i := end; i < len(c.Args); i += 2 {
		if !command.Is(c.Args[i], "limit") || i+1 == len(c.Args) {
			return command.ErrSyntax
		}
		if limit, err = c.IntArgOr(i+1, 0, command.Error("ERR LIMIT can't be negative")); err != nil {
			return err
		}
	}
	sets, err := readSets(c, 2, end)
	if err != nil {
		return err
	}
	for range keyspace.Intersection(sets) {
		if count++; count == limit {
			break
		}
	}
	return c.Int(count)
}

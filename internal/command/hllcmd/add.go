package hllcmd

import (
	"gyre/internal/command"
	"gyre/keyspace"
)

func (w *workspace) pfadd(c *command.Call) error {
	e, err := w.edit(c, 1)
	if err != nil {
		return err
	}
	changes := 0
	if !e.Exists() {
		changes++
	}
	for _, element := range c.Args[2:] {
		changed, err := w.editor.Add(element)
		if err != nil {
			return errCorrupt
		}
		if changed {
			changes++
		}
	}
	if changes > 0 {
		w.save(&e).Invalidate()
		c.Changed(&e, keyspace.StringEvent, "pfadd", changes)
	}
	return c.Flag(changes > 0)
}

func (w *workspace) pfmerge(c *command.Call) error {
	if err := w.unite(c); err != nil {
		return err
	}
	e, err := w.edit(c, 1)
	if err != nil {
		return err
	}
	if w.editor.Merge(&w.union) != nil {
		return errCorrupt
	}
	w.save(&e).Invalidate()
	c.Changed(&e, keyspace.StringEvent, "pfadd", 1)
	return c.OK()
}

// pfmergeKeys is needed because the key specs find nothing in a request with no source.
func pfmergeKeys(keys []command.KeyRef, args [][]byte) []command.KeyRef {
	keys = append(keys, command.KeyRef{Index: 1, Use: command.RW | command.Access | command.Insert})
	for i := 2; i < len(args); i++ {
		keys = append(keys, command.KeyRef{Index: i, Use: command.RO | command.Access})
	}
	return keys
}

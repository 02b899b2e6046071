package hllcmd

import "gyre/internal/command"

func (w *workspace) pfcount(c *command.Call) error {
	if len(c.Args) > 2 {
		if err := w.unite(c); err != nil {
			return err
		}
		return c.Int(w.union.Count())
	}
	e := c.DB.Read(c.Args[1])
	s, err := sketchIn(&e)
	if err != nil {
		return err
	}
	if s == nil {
		return c.Int(0)
	}
	n, current := s.Cached()
	if current && isRaw(&e) {
		return c.Int(n)
	}

	// The cache is part of the value, so a snapshot must get to see the old one first.
	if e, err = w.edit(c, 1); err != nil {
		return err
	}
	if !current {
		if n, err = w.editor.Sketch().Count(); err != nil {
			return errCorrupt
		}
		w.save(&e).SetCached(n)
		c.Changed(&e, 0, "", 1) // Watchers and replicas learn of it; subscribers do not.
	}
	return c.Int(n)
}

package hllcmd

import (
	"gyre/internal/command"
	"gyre/internal/hll"
	"gyre/keyspace"
)

// Package hll fails in one way on opening a value, and in one other way after that.
const (
	errNotSketch command.Error = "WRONGTYPE Key is not a valid HyperLogLog string value."
	errCorrupt   command.Error = "INVALIDOBJ Corrupted HLL object detected"
)

// workspace holds the buffers that one server's commands use in turn.
type workspace struct {
	editor hll.Editor
	union  hll.Union
}

// sketchIn returns the sketch that a key holds, or nil if the key is missing.
func sketchIn(e *keyspace.Entry) (hll.Sketch, error) {
	if err := command.CheckType(e, keyspace.TypeString); err != nil || !e.Exists() {
		return nil, err
	}
	s, err := hll.Open(e.Bytes())
	if err != nil {
		return nil, errNotSketch
	}
	return s, nil
}

// edit opens the key in argument i for writing, and starts the editor on its sketch or a new one.
func (w *workspace) edit(c *command.Call, i int) (keyspace.Entry, error) {
	e := c.DB.Write(c.Args[i])
	s, err := sketchIn(&e)
	if err != nil {
		return e, err
	}
	if s != nil && !isRaw(&e) {
		s = e.GrowString(0)
	}
	w.editor.Begin(s, c.Config.HLLSparseMaxBytes)
	return e, nil
}

// isRaw is false only for a short sketch that came whole, as by SET. Redis shows
// it as raw once any of these commands has opened it, and so does GrowString.
func isRaw(e *keyspace.Entry) bool { return e.Encoding() == "raw" }

// save makes the editor's result the key's value, and returns the stored bytes.
func (w *workspace) save(e *keyspace.Entry) hll.Sketch {
	s := w.editor.Sketch()
	if !w.editor.Copied() {
		return s
	}
	if len(s) < len(e.Bytes()) {
		e.SetString(s, e.Deadline())
	}
	stored := e.GrowString(len(s))
	copy(stored, s)
	return stored
}

// unite reads the keys from argument 1 on into the union.
func (w *workspace) unite(c *command.Call) error {
	w.union = hll.Union{}
	for _, key := range c.Args[1:] {
		e := c.DB.Read(key)
		s, err := sketchIn(&e)
		if err != nil {
			return err
		}
		if s != nil && w.union.Include(s) != nil {
			return errCorrupt
		}
	}
	return nil
}

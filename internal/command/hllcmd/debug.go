package hllcmd

import (
	"gyre/internal/command"
	"gyre/internal/hll"
	"gyre/keyspace"
)

func (w *workspace) pfdebug(c *command.Call) error {
	e, err := w.edit(c, 2)
	if err != nil {
		return err
	}
	if !e.Exists() {
		return command.Error("ERR The specified key does not exist")
	}
	switch action := c.Args[1]; {
	case command.Is(action, "getreg"):
		return w.listRegisters(c, &e)
	case command.Is(action, "decode"):
		return describeRuns(c, w.editor.Sketch())
	case command.Is(action, "encoding"):
		c.Out.Simple(formName(w.editor.Sketch()))
		return nil
	case command.Is(action, "todense"):
		converted, err := w.makeDense(c, &e)
		if err != nil {
			return err
		}
		return c.Flag(converted)
	default:
		return command.Errorf("ERR Unknown PFDEBUG subcommand '%s'", command.Excerpt(action, 128))
	}
}

// makeDense reports whether the sketch was sparse.
func (w *workspace) makeDense(c *command.Call, e *keyspace.Entry) (bool, error) {
	if w.editor.Sketch().IsDense() {
		return false, nil
	}
	if w.editor.MakeDense() != nil {
		return false, errCorrupt
	}
	w.save(e)
	c.Dirty(1)
	return true, nil
}

// listRegisters leaves the sketch dense, as Redis does.
func (w *workspace) listRegisters(c *command.Call, e *keyspace.Entry) error {
	if _, err := w.makeDense(c, e); err != nil {
		return err
	}
	w.union = hll.Union{}
	if w.union.Include(w.editor.Sketch()) != nil {
		return errCorrupt
	}
	c.Out.Array(len(w.union.Ranks()))
	for _, rank := range w.union.Ranks() {
		c.Out.Int(int64(rank))
	}
	return nil
}

func describeRuns(c *command.Call, s hll.Sketch) error {
	if s.IsDense() {
		return command.Error("ERR HLL encoding is not sparse")
	}
	text, err := s.DescribeRuns()
	if err != nil {
		return errCorrupt
	}
	return c.Bulk(text)
}

func formName(s hll.Sketch) string {
	if s.IsDense() {
		return "dense"
	}
	return "sparse"
}

func pfselftest(c *command.Call) error {
	if err := hll.SelfTest(c.Config.HLLSparseMaxBytes); err != nil {
		return command.Errorf("ERR TESTFAILED %v", err)
	}
	return c.OK()
}

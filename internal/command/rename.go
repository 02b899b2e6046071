package command

import (
	"errors"
	"strings"
)

// Rename makes requests reach a command by another name, or by none if that is
// empty. Its Spec keeps the declared name, and so does the journal.
func (t *Table) Rename(from, to string) error {
	spec := t.index.slot([]byte(from)).spec
	if spec == nil {
		return errors.New("no such command")
	}
	if other := t.index.slot([]byte(to)).spec; other != nil && other != spec {
		return errors.New("the new name already exists")
	}
	old := t.index
	if t.declared == nil {
		t.declared = &old
	}
	t.index = index{}
	for _, e := range old {
		if e.spec == spec {
			e.name = to
		}
		if e.name != "" {
			*t.index.slot([]byte(e.name)) = e
		}
	}
	for _, s := range append([]*Spec{spec}, spec.Subcommands...) {
		s.Renamed, s.Removed = true, to == ""
	}
	return nil
}

// Declared is Named for the name that a command had before any Rename.
func (t *Table) Declared(name string) *Spec {
	if t.declared != nil {
		return t.declared.named(name)
	}
	return t.Named(name)
}

// FindJournaled is Find for a request from a file or a primary. Gyre writes
// declared names there, which therefore come first, and Redis writes new ones.
func (t *Table) FindJournaled(args [][]byte) *Spec {
	if t.declared != nil && t.declared.slot(args[0]).spec != nil {
		return t.declared.find(args)
	}
	return t.Find(args)
}

// journalRequest journals a request as it stands, but for its declared name.
func (c *Call) journalRequest(spec *Spec, args [][]byte) {
	if spec.Renamed {
		name, _, _ := strings.Cut(spec.Name, "|")
		c.Journal.AppendParts(c.DB.Index(), name, args[1:])
	} else {
		c.Journal.AppendRequest(c.DB.Index(), args)
	}
}

package lua

// NewLibrary returns a new table, which it also makes a global.
func (s *State) NewLibrary(name string) *Table {
	t := s.NewTable(0, 0)
	s.RawSetString(s.Globals(), name, t.Value())
	return t
}

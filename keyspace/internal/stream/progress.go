package stream

// A group's lag is the number of entries added minus the number that it has
// read. Counting reads gives that only while no entry ahead has been deleted.

// deletedFrom reports whether Delete may have left a gap at an ID or after it.
func (i *Info) deletedFrom(id ID) bool {
	return i.Len > 0 && i.MaxDeleted != ID{} && !i.MaxDeleted.Less(i.FirstID) && !i.MaxDeleted.Less(id)
}

// AddedUpTo returns the number of entries ever added up to an ID, or Unknown. It
// can tell at the stream's two ends only.
func (i *Info) AddedUpTo(id ID) int64 {
	switch {
	case i.Added == 0:
		return 0
	case i.LastID.Less(id):
		return Unknown
	case i.Len == 0 || id == i.LastID:
		return i.Added
	case i.FirstID.Less(id) || i.deletedFrom(ID{}):
		return Unknown
	case id == i.FirstID:
		return i.Added - i.Len + 1
	}
	return i.Added - i.Len
}

// Advance moves a group on to the next entry of its stream.
func (g Group) Advance(stream *Info, id ID) {
	if g.EntriesRead != Unknown && !stream.deletedFrom(id) {
		g.EntriesRead++
	} else if stream.Added != 0 {
		g.EntriesRead = stream.AddedUpTo(id)
	}
	g.LastID = id
}

// Lag returns the number of entries that the group has still to read, or false.
func (g Group) Lag(stream *Info) (int64, bool) {
	read := g.EntriesRead
	if stream.Added == 0 || read == Unknown || stream.deletedFrom(g.LastID) {
		read = stream.AddedUpTo(g.LastID)
	}
	return stream.Added - read, read != Unknown
}

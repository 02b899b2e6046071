package listpack

// Span is a run of entries: those from one offset up to another.
type Span struct{ From, To, Count int }

// Gap returns the empty span at an offset, where items can be inserted.
func Gap(at int) Span { return Span{at, at, 0} }

// Span returns the span of n entries from an offset on.
func (p Pack) Span(at, n int) Span { return Span{at, p.Skip(at, n), n} }

// Resizer gives a pack's memory a new length, keeping as much as fits, and
// returns it.
type Resizer func(n int) []byte

// Splice replaces a span with items, which are in stored form and not part of
// p, and returns the pack. If resize panics, the memory still holds a whole
// pack for At to find: the old one if it was to grow, and else the new one.
func (p Pack) Splice(resize Resizer, s Span, items ...Item) Pack {
	added := 0
	for _, item := range items {
		added += item.Size()
	}
	old, size := len(p), len(p)+added-(s.To-s.From)
	if size > old {
		p = resize(size)
	}
	copy(p[s.From+added:], p[s.To:old])
	room := p[s.From:s.From]
	for _, item := range items {
		room = item.AppendEntry(room)
	}
	p = p[:size]
	p.recount(len(items) - s.Count)
	if size < old {
		p = resize(size)
	}
	return p
}

// Append adds items in stored form to a pack on the Go heap, as append would.
func (p Pack) Append(items ...Item) Pack {
	p = p[:p.End()]
	for _, item := range items {
		p = item.AppendEntry(p)
	}
	p = append(p, terminator)
	p.recount(len(items))
	return p
}

// recount brings the header up to date after the number of entries has changed.
func (p Pack) recount(added int) {
	if n := p.storedCount(); n != uncounted {
		p.setHeader(n + added)
	} else if added >= 0 {
		p.setHeader(uncounted)
	} else {
		p.setHeader(p.Len())
	}
}

package keyspace

import "gyre/internal/listpack"

// Push adds elements at an end, one after the other: all of them, or on a
// panic none.
func (l *List) Push(end ListEnd, texts ...[]byte) {
	bytes := 0
	for _, text := range texts {
		bytes += len(text)
	}
	l.push(end, bytes, texts...)
}

// push is Push for texts that count as some bytes towards the limit of a pack.
func (l *List) push(end ListEnd, bytes int, texts ...[]byte) {
	pushed := 0
	defer func() {
		if pushed < len(texts) {
			l.Drop(end, pushed)
		}
	}()
	l.expect(bytes, len(texts))
	for _, text := range texts {
		l.add(end, text)
		pushed++
	}
}

// add puts an element at an end, and leaves the list's form as it is.
func (l *List) add(end ListEnd, text []byte) {
	switch b := l.body(); {
	case l.record == 0:
		l.createPack(packedList, listpack.Of(text))
	case b == nil:
		l.splice(edge(l.pack(), end), listpack.Of(text))
	case l.isChunked() || b.count == 0:
		b.push(l.heap(), end, text)
	default:
		b.put(l.heap(), b.end(end), edge(b.end(end).pack(), end), listpack.Of(text))
	}
}

// Drop removes n elements from an end. The list must have that many.
func (l *List) Drop(end ListEnd, n int) {
	l.drop(end, n)
	l.settle()
}

// Trim keeps only the elements from one index up to another.
func (l *List) Trim(from, to int) {
	if from == to {
		l.Delete()
		return
	}
	l.drop(ListTail, l.Len()-to)
	l.Drop(ListHead, from)
}

func (l *List) drop(end ListEnd, n int) {
	if b := l.body(); b != nil {
		b.drop(l.heap(), end, n)
	} else if n > 0 {
		l.shrinkInline(outermost(l.pack(), end, n))
	}
}

// shrinkInline is splice for items that are no larger than the span. It never panics.
func (l *List) shrinkInline(s listpack.Span, items ...Item) {
	defer ignoreNoMemory()
	l.splice(s, items...)
}

// Move takes the element at an end of a list that exists, and pushes it onto
// another. To move it within a list, pass the same view.
func (l *List) Move(from ListEnd, target *List, to ListEnd) {
	var digits listpack.Digits
	item := l.Peek(from)
	text := item.Bytes(&digits)
	bytes := len(text)
	if _, isInt := item.Int(); isInt && l.isChunked() {
		bytes = 0 // Redis does not weigh an integer that comes out of a quicklist.
	}
	if target != l {
		target.push(to, bytes, text)
		l.Drop(from, 1)
		return
	}
	var room [256]byte
	text = append(room[:0], text...)
	l.expect(bytes-item.Size(), 0)
	if l.isChunked() {
		l.body().rotate(l.heap(), from, to, text)
	} else if from != to {
		l.add(to, text)
		l.drop(from, 1)
	}
	l.settle()
}

// Set replaces element i of a list that exists, and reports whether there is one.
func (l *List) Set(i int, text []byte) bool {
	l.expect(len(text), 1)
	if i < 0 || i >= l.Len() {
		return false
	}
	item := listpack.Of(text)
	if c, p, at := l.seek(i); c != nil {
		l.body().set(l.heap(), c, at, item, l.isChunked() && l.limit().isolates(text))
	} else if s := p.Span(at, 1); item.Size() > s.To-s.From {
		l.splice(s, item)
	} else {
		l.shrinkInline(s, item)
	}
	l.settle()
	return true
}

// Insert adds an element on one side of the first that equals pivot, in a list
// that exists, and reports whether there is one.
func (l *List) Insert(pivot []byte, side ListEnd, text []byte) bool {
	l.expect(len(text), 1)
	wanted := listpack.Of(pivot)
	for c, p := range l.packsFrom(ListHead) {
		switch at := p.Find(listpack.First, wanted, 1); {
		case at == 0:
			continue
		case c == nil:
			l.splice(gapBeside(p, at, side), listpack.Of(text))
		case l.isChunked():
			l.body().insert(l.heap(), c, at, side, text)
		default:
			l.body().put(l.heap(), c, gapBeside(p, at, side), listpack.Of(text))
		}
		return true
	}
	return false
}

// Remove deletes up to most elements that equal text, those nearest to an end
// first, and returns their number.
func (l *List) Remove(text []byte, from ListEnd, most int) int {
	item, removed := listpack.Of(text), 0
	for c, p := range l.packsFrom(from) {
		switch s := sift(p, item, from, most-removed); {
		case s.Count == 0:
		case c == nil:
			l.shrinkInline(s)
			return s.Count
		default:
			l.body().cut(l.heap(), c, s)
			removed += s.Count
		}
		if removed == most {
			break
		}
	}
	if removed > 0 {
		l.settle()
	}
	return removed
}

// sift closes a pack's entries up over those that equal an item: up to most of
// them, nearest to an end. It returns the span that this leaves over, which the
// caller must cut before anything reads the pack.
func sift(p listpack.Pack, item Item, from ListEnd, most int) listpack.Span {
	start := listpack.First
	if from == ListTail {
		start = p.End()
		for found := 0; found < most && start > listpack.First; {
			if start = p.Prev(start); p.Get(start).Equal(item) {
				found++
			}
		}
	}
	var s listpack.Span
	for s.To = start; s.Count < most; s.Count++ {
		match := p.Find(s.To, item, 1)
		if match == 0 {
			break
		}
		if s.Count == 0 {
			s.From = match
		} else {
			s.From += copy(p[s.From:], p[s.To:match])
		}
		s.To = p.Next(match)
	}
	return s
}

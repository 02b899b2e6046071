// Package listpack reads and edits Redis' listpack, the form that small
// collections have in memory and in files:
//
//	| size (4) | count (2) | entry | entry | ... | 0xff |
//	entry: | tag, with a length or an integer | text? | the entry's size, backwards |
//
// An entry is named by its offset, which an edit before it changes. The package
// owns no memory: an [Item] refers to the pack's bytes, and an edit asks its
// caller for room.
//
// Every text that is the canonical form of an int64 is stored as an integer,
// and every entry in its shortest form, so equal items have equal bytes. Bytes
// from outside must pass [Check] before anything else reads them.
package listpack

import (
	"encoding/binary"
	"iter"
	"math"
)

const (
	// First is the offset of a pack's first entry.
	First = 6
	// EmptySize is the size of a pack with no entries.
	EmptySize = First + 1

	terminator = 0xff
	uncounted  = math.MaxUint16
)

// Pack is a whole listpack.
type Pack []byte

// Init makes an empty pack at the start of room.
func Init(room []byte) Pack {
	p := Pack(room[:EmptySize])
	p.setHeader(0)
	p[First] = terminator
	return p
}

// Frame makes a pack of all of room, which holds count entries from First on.
func Frame(room []byte, count int) Pack {
	p := Pack(room)
	p.setHeader(count)
	p[p.End()] = terminator
	return p
}

// New returns an empty pack on the Go heap, to Append to.
func New() Pack { return Init(make([]byte, EmptySize, 64)) }

// At returns the pack at the start of room.
func At(room []byte) Pack { return room[:binary.LittleEndian.Uint32(room)] }

func (p Pack) setHeader(count int) {
	binary.LittleEndian.PutUint32(p, uint32(len(p)))
	binary.LittleEndian.PutUint16(p[4:], uint16(min(count, uncounted)))
}

func (p Pack) storedCount() int { return int(binary.LittleEndian.Uint16(p[4:])) }

// Len returns the number of entries. From 65,535 on it has to count them.
func (p Pack) Len() int {
	n := p.storedCount()
	if n == uncounted {
		n = 0
		for at := First; at < p.End(); at = p.Next(at) {
			n++
		}
	}
	return n
}

// End returns the offset after the last entry.
func (p Pack) End() int { return len(p) - 1 }

// Next returns the offset after an entry.
func (p Pack) Next(at int) int {
	switch tag := p[at]; {
	case tag < tagText6:
		return at + 2
	case tag < tagInt13:
		return at + 2 + int(tag&0x3f)
	}
	return p.nextAfterLong(at)
}

func (p Pack) nextAfterLong(at int) int {
	head, text := measure(p[at:])
	return at + head + text + backLen(head+text)
}

// Prev returns the offset of the entry that ends at an offset other than First.
func (p Pack) Prev(at int) int {
	size := 0
	for shift := 0; ; shift += 7 {
		at--
		if size |= int(p[at]&0x7f) << shift; p[at] < 0x80 {
			return at - size
		}
	}
}

// Skip returns the offset n entries further on.
func (p Pack) Skip(at, n int) int {
	for range n {
		at = p.Next(at)
	}
	return at
}

// Seek returns the offset of entry i, or End if i is Len. It walks from the nearer end.
func (p Pack) Seek(i int) int {
	n := p.storedCount()
	if n == uncounted || i <= n/2 {
		return p.Skip(First, i)
	}
	at := p.End()
	for range n - i {
		at = p.Prev(at)
	}
	return at
}

// Read returns the item at an offset, and the offset after it.
func (p Pack) Read(at int) (item Item, next int) {
	if tag := p[at]; tag&0xc0 == tagText6 {
		end := at + 1 + int(tag&0x3f)
		return Item{text: p[at+1 : end : end]}, end + 1
	}
	head, text := measure(p[at:])
	end := at + head + text
	if isText(p[at]) {
		item.text = p[at+head : end : end]
	} else {
		item.n = decodeInt(p[at:end])
	}
	return item, end + backLen(head+text)
}

// Get returns the item at an offset.
func (p Pack) Get(at int) Item {
	item, _ := p.Read(at)
	return item
}

// All yields the items in order.
func (p Pack) All() iter.Seq[Item] {
	return func(yield func(Item) bool) {
		for at := First; at < p.End(); {
			var item Item
			if item, at = p.Read(at); !yield(item) {
				return
			}
		}
	}
}

// Find returns the offset of the first entry that holds an item made by Of or
// Int, or zero. It looks at every stride-th entry, starting at an offset.
func (p Pack) Find(at int, item Item, stride int) int {
	var room [maxHead]byte
	head := item.appendHead(room[:0])
	for end := p.End(); at < end; at = p.Skip(at, stride) {
		if p[at] != head[0] {
			continue
		}
		// Equal tags mean heads of equal length, and equal heads texts of equal length.
		if body := at + len(head); string(p[at+1:body]) == string(head[1:]) && string(p[body:body+len(item.text)]) == string(item.text) {
			return at
		}
	}
	return 0
}

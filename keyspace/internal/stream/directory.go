package stream

import (
	"bytes"
	"iter"
	"math/rand/v2"
	"unsafe"

	"gyre/keyspace/internal/alloc"
)

// number is a value's place in a directory, from one. It lasts as long as the
// value, and so can refer to it without owning its memory.
type number uint32

// directory holds values by name and by number. It is an array of slots, linked
// as a treap in the order of their names. The zero value is empty.
type directory[T any] struct {
	block      alloc.Ref
	used, room uint32 // slots, vacant ones included
	len        uint32
	root       number
	vacant     number // a list, through left
}

type slot[T any] struct {
	value       T
	text        alloc.Ref // the name; zero in a vacant slot
	length      uint32
	priority    uint32
	left, right number
}

func (s *slot[T]) name() []byte { return s.text.Bytes(int(s.length)) }

func (d *directory[T]) slots() []slot[T] { return alloc.Slice[slot[T]](d.block, int(d.used)) }

func (d *directory[T]) at(n number) *slot[T] { return &d.slots()[n-1] }

// link returns the link that holds the number for a name, or would hold it.
func (d *directory[T]) link(name []byte) *number {
	link := &d.root
	for *link != 0 {
		switch s := d.at(*link); bytes.Compare(name, s.name()) {
		case -1:
			link = &s.left
		case 1:
			link = &s.right
		default:
			return link
		}
	}
	return link
}

// find returns the number for a name, or zero.
func (d *directory[T]) find(name []byte) number { return *d.link(name) }

// add stores a value under a name that the directory lacks.
func (d *directory[T]) add(a account, name []byte, value T) number {
	if d.vacant == 0 && d.used == d.room {
		room := max(1, 2*d.room)
		d.block = a.realloc(d.block, int(room)*int(unsafe.Sizeof(slot[T]{})))
		d.room = room
	}
	added := slot[T]{value: value, text: a.alloc(max(1, len(name))), length: uint32(len(name)), priority: rand.Uint32()}
	copy(added.name(), name)
	n := d.vacant
	if n != 0 {
		d.vacant = d.at(n).left
	} else {
		d.used++
		n = number(d.used)
	}
	before, after := d.part(d.root, name)
	*d.at(n) = added
	d.root = d.join(d.join(before, n), after)
	d.len++
	return n
}

// remove forgets a value, whose own memory is the caller's concern.
func (d *directory[T]) remove(a account, n number) {
	s := d.at(n)
	link := d.link(s.name())
	*link = d.join(s.left, s.right)
	a.free(s.text)
	*s, d.vacant = slot[T]{left: d.vacant}, n
	if d.len--; d.len == 0 {
		d.free(a)
	}
}

// free frees a directory that holds no values.
func (d *directory[T]) free(a account) {
	if d.block != 0 {
		a.free(d.block)
	}
	*d = directory[T]{}
}

// part divides a treap into the names before and after one that it lacks.
func (d *directory[T]) part(n number, name []byte) (before, after number) {
	if n == 0 {
		return 0, 0
	}
	s := d.at(n)
	if bytes.Compare(s.name(), name) < 0 {
		s.right, after = d.part(s.right, name)
		return n, after
	}
	before, s.left = d.part(s.left, name)
	return before, n
}

// join is the reverse of part.
func (d *directory[T]) join(before, after number) number {
	if before == 0 || after == 0 {
		return before | after
	}
	left, right := d.at(before), d.at(after)
	if left.priority > right.priority {
		left.right = d.join(left.right, after)
		return before
	}
	right.left = d.join(before, right.left)
	return after
}

// all yields the numbers in the order of their names.
func (d *directory[T]) all() iter.Seq[number] {
	return func(yield func(number) bool) { d.walk(d.root, yield) }
}

func (d *directory[T]) walk(n number, yield func(number) bool) bool {
	return n == 0 || d.walk(d.at(n).left, yield) && yield(n) && d.walk(d.at(n).right, yield)
}

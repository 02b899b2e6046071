package listpack

import (
	"bytes"
	"strconv"

	"gyre/internal/num"
)

// Item is a string that may be held as an integer. The zero value is "0".
type Item struct {
	text []byte // nil for an integer
	n    int64
}

// Digits is room for the text of an integer.
type Digits [20]byte

// Of returns the item for a text, in the form in which a pack stores it.
func Of(text []byte) Item {
	if len(text) > 0 && len(text) <= len(Digits{}) && text[0] <= '9' {
		if n, ok := num.ParseInt(text); ok {
			return Item{n: n}
		}
	}
	return Text(text)
}

// Int returns the item for an integer.
func Int(n int64) Item { return Item{n: n} }

// Text returns an item without looking at its text. That is enough to pass it
// to a reader; to store or find it, use Stored.
func Text(text []byte) Item {
	if text == nil {
		text = []byte{}
	}
	return Item{text: text}
}

// Stored returns the item in the form in which a pack stores it.
func (it Item) Stored() Item {
	if it.text == nil {
		return it
	}
	return Of(it.text)
}

// Int returns the integer, if the item is held as one.
func (it Item) Int() (int64, bool) { return it.n, it.text == nil }

// Bytes returns the item's text. That of an integer is written into room.
func (it Item) Bytes(room *Digits) []byte {
	if it.text != nil {
		return it.text
	}
	return strconv.AppendInt(room[:0], it.n, 10)
}

// String returns a copy of the item's text.
func (it Item) String() string { return string(it.Bytes(new(Digits))) }

// Len returns the length of the item's text.
func (it Item) Len() int { return len(it.Bytes(new(Digits))) }

// Compare orders the item's text against another, bytewise.
func (it Item) Compare(text []byte) int { return bytes.Compare(it.Bytes(new(Digits)), text) }

// Equal reports whether two items in stored form are the same.
func (it Item) Equal(other Item) bool {
	return it.n == other.n && (it.text == nil) == (other.text == nil) && bytes.Equal(it.text, other.text)
}

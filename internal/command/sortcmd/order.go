package sortcmd

import (
	"bytes"
	"cmp"
	"iter"
	"math"
	"slices"

	. "gyre/internal/command"
	"gyre/internal/listpack"
	"gyre/internal/num"
	"gyre/keyspace"
)

const errNotNumeric Error = "ERR One or more scores can't be converted into double"

// row is an element with what it is sorted by: a score, then a text, and then
// its place in the source. It refers to stored bytes.
type row struct {
	element keyspace.Item
	score   float64
	text    keyspace.Item
	place   int
}

// order sorts the elements of one source.
type order struct {
	*options
	// placeless says that the source's own order differs from server to server.
	// Ties then go by the element, so that a replica stores the same list.
	placeless bool
}

func (o order) compare(a, b row) int {
	sign := cmp.Compare(a.score, b.score)
	if sign == 0 {
		sign = compareTexts(a.text, b.text)
	}
	if sign == 0 && o.placeless {
		sign = compareTexts(a.element, b.element)
	}
	switch {
	case sign == 0:
		return a.place - b.place
	case o.desc:
		return -sign
	}
	return sign
}

func compareTexts(a, b keyspace.Item) int {
	var roomA, roomB listpack.Digits
	return bytes.Compare(a.Bytes(&roomA), b.Bytes(&roomB))
}

// weigh makes an element's row. A missing weight is zero, or before every text.
func (o order) weigh(db *keyspace.DB, element keyspace.Item, place int) (r row, ok bool) {
	r = row{element: element, text: element, place: place}
	weight, found := element, true
	if o.by != nil {
		weight, found = o.by.follow(db, element)
	}
	switch {
	case o.alpha && found:
		r.text = weight
	case o.alpha:
		r.score, r.text = -1, listpack.Text(nil)
	case found:
		r.score, ok = scoreOf(weight)
		return r, ok
	}
	return r, true
}

// scoreOf reads a weight as C's strtod does: it ends at a NUL, may start with
// white space, is zero if empty, and must not lose precision by being tiny.
func scoreOf(weight keyspace.Item) (float64, bool) {
	if n, ok := weight.Int(); ok {
		return float64(n), true
	}
	var room listpack.Digits
	text, _, _ := bytes.Cut(weight.Bytes(&room), []byte{0})
	if len(text) == 0 {
		return 0, true
	}
	const leastNormal = 0x1p-1022
	score, ok := num.ParseFloat(bytes.TrimLeft(text, " \t\n\v\f\r"))
	return score, ok && (score == 0 || math.Abs(score) >= leastNormal)
}

// first returns the first keep of n elements, in order. It holds twice as many
// rows at most, so a short LIMIT needs neither a whole sort nor its memory.
func (o order) first(db *keyspace.DB, elements iter.Seq[keyspace.Item], n, keep int) ([]row, error) {
	const shortestBatch = 16
	rows := make([]row, 0, min(n, keep+max(keep, shortestBatch)))
	place, cut := 0, false
	for element := range elements {
		r, ok := o.weigh(db, element, place)
		if place++; !ok {
			return nil, errNotNumeric
		}
		if len(rows) == cap(rows) {
			slices.SortFunc(rows, o.compare)
			rows, cut = rows[:keep], true
		}
		if keep > 0 && (!cut || o.compare(r, rows[keep-1]) < 0) {
			rows = append(rows, r)
		}
	}
	slices.SortFunc(rows, o.compare)
	return rows[:keep], nil
}

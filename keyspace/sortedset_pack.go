package keyspace

import (
	"math"
	"strconv"

	"gyre/internal/listpack"
)

// A small sorted set is a pack of pairs in order: a member, then its score as
// an integer or as text.

// scoreText is room for the text of a score.
type scoreText [32]byte

// packScore returns a score in stored form. As in Redis, -0 becomes 0.
func packScore(score float64, room *scoreText) Item {
	format := byte('g')
	switch size := math.Abs(score); {
	case size <= 1<<62 && score == math.Trunc(score):
		return listpack.Int(int64(score))
	case math.IsInf(score, 1):
		return listpack.Text(append(room[:0], "inf"...))
	case math.IsInf(score, -1):
		return listpack.Text(append(room[:0], "-inf"...))
	case 1 < size && size < 1<<62:
		format = 'f'
	}
	return listpack.Text(strconv.AppendFloat(room[:0], score, format, -1, 64))
}

func unpackScore(item Item) float64 {
	if n, ok := item.Int(); ok {
		return float64(n)
	}
	var room listpack.Digits
	score, _ := strconv.ParseFloat(string(item.Bytes(&room)), 64) // Only numbers are stored.
	return score
}

// scoreAt returns the score of the pair at an offset.
func scoreAt(p listpack.Pack, at int) float64 { return unpackScore(p.Get(p.Next(at))) }

// findPair returns the offset of a member's pair, or zero.
func findPair(p listpack.Pack, member []byte) int {
	return p.Find(listpack.First, listpack.Of(member), 2)
}

// bisectPairs returns the rank and the offset of the first pair that is not
// early. Stepping over a pair costs far less than parsing its score.
func bisectPairs(p listpack.Pack, early func(at int) bool) (rank, at int) {
	at = listpack.First
	for end := p.Len() / 2; rank < end; {
		half := (end - rank) / 2
		if middle := p.Skip(at, 2*half); early(middle) {
			rank, at = rank+half+1, p.Skip(middle, 2)
		} else {
			end = rank + half
		}
	}
	return rank, at
}

// walkPairs yields the pairs with ranks in [from, to). Unless scored, every score is zero.
func walkPairs(p listpack.Pack, from, to int, reverse, scored bool, yield func(Item, float64) bool) {
	start := from
	if reverse {
		start = to
	}
	at := p.Seek(2 * start)
	for range to - from {
		if reverse {
			at = p.Prev(p.Prev(at))
		}
		member, next := p.Read(at)
		var score float64
		if scored {
			score = unpackScore(p.Get(next))
		}
		if !yield(member, score) {
			return
		}
		if !reverse {
			at = p.Next(next)
		}
	}
}

// placePair returns the offset at which a pair belongs.
func placePair(p listpack.Pack, member []byte, score float64) int {
	_, at := bisectPairs(p, func(at int) bool {
		other := scoreAt(p, at)
		return other < score || other == score && p.Get(at).Compare(member) < 0
	})
	return at
}

// rescorePair gives the pair at an offset a different score, and moves it to its
// place. The pack is whole and in order if its one resize fails.
func (z *SortedSet) rescorePair(at int, member []byte, score float64) {
	var room scoreText
	p := z.pack()
	old, to := p.Span(at, 2), placePair(p, member, score)
	name, value := listpack.Of(member), packScore(score, &room)
	size := len(p) + name.Size() + value.Size() - (old.To - old.From)
	buf := z.record.Value()
	if size > len(buf) {
		buf = z.resize(size)
	}
	if to > at {
		to -= old.To - old.From
	}
	inPlace := func(n int) []byte { return buf[:n] }
	listpack.At(buf).Splice(inPlace, old).Splice(inPlace, listpack.Gap(to), name, value)
	if size < len(buf) {
		z.resize(size)
	}
}

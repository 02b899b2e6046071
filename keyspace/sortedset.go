package keyspace

import (
	"iter"
	"math/rand/v2"
	"slices"

	"gyre/internal/listpack"
	"gyre/keyspace/internal/ranktree"
)

// SortedSet is a view of a key as members with scores, ordered by score and
// then bytewise. A member's rank is the number of members before it. A range of
// ranks is half-open and lies within [0, Len]. No score is NaN.
type SortedSet struct{ Entry }

// Scored is a member of a sorted set with its score.
type Scored struct {
	Member Item
	Score  float64
}

func (z *SortedSet) isPacked() bool       { return z.encoding() == packedSortedSet }
func (z *SortedSet) body() *sortedSetBody { return bodyAs[sortedSetBody](&z.Entry) }

// Len returns the number of members.
func (z *SortedSet) Len() int {
	switch {
	case !z.Exists():
		return 0
	case z.isPacked():
		return z.pack().Len() / 2
	}
	return z.body().order.Len()
}

// Score returns a member's score, or false if it is not in the set.
func (z *SortedSet) Score(member []byte) (float64, bool) {
	switch {
	case !z.Exists():
	case z.isPacked():
		if at := findPair(z.pack(), member); at != 0 {
			return scoreAt(z.pack(), at), true
		}
	default:
		if _, r := z.body().find(member); r != 0 {
			return scoreOf(r), true
		}
	}
	return 0, false
}

// Rank returns a member's rank and score, or false if it is not in the set.
func (z *SortedSet) Rank(member []byte) (rank int, score float64, ok bool) {
	switch {
	case !z.Exists():
	case z.isPacked():
		p := z.pack()
		if found := findPair(p, member); found != 0 {
			for at := listpack.First; at < found; at = p.Skip(at, 2) {
				rank++
			}
			return rank, scoreAt(p, found), true
		}
	default:
		if _, r := z.body().find(member); r != 0 {
			return z.body().order.Rank(treeItem(r)), scoreOf(r), true
		}
	}
	return 0, 0, false
}

// ScoreRank returns the number of members with a score below the given one, or,
// if orEqual, not above it.
func (z *SortedSet) ScoreRank(score float64, orEqual bool) int {
	early := func(other float64) bool { return other < score || orEqual && other == score }
	switch {
	case !z.Exists():
		return 0
	case z.isPacked():
		p := z.pack()
		rank, _ := bisectPairs(p, func(at int) bool { return early(scoreAt(p, at)) })
		return rank
	}
	return z.body().order.Count(func(it ranktree.Item) bool { return early(it.Score) })
}

// LexRank returns the number of members that sort before a text, or, if orEqual,
// not after it. If scores put the members out of bytewise order, it is some rank.
func (z *SortedSet) LexRank(text []byte, orEqual bool) int {
	early := func(member Item) bool {
		order := member.Compare(text)
		return order < 0 || orEqual && order == 0
	}
	switch {
	case !z.Exists():
		return 0
	case z.isPacked():
		p := z.pack()
		rank, _ := bisectPairs(p, func(at int) bool { return early(p.Get(at)) })
		return rank
	}
	return z.body().order.Count(func(it ranktree.Item) bool { return early(listpack.Text(it.Record.Key())) })
}

// Range yields the members with ranks in [from, to) and their scores, from the
// last if reverse. The set must not change meanwhile.
func (z *SortedSet) Range(from, to int, reverse bool) iter.Seq2[Item, float64] {
	return func(yield func(Item, float64) bool) { z.walk(from, to, reverse, true, yield) }
}

// Members is Range without the cost of the scores.
func (z *SortedSet) Members(from, to int, reverse bool) iter.Seq[Item] {
	return func(yield func(Item) bool) {
		z.walk(from, to, reverse, false, func(member Item, _ float64) bool { return yield(member) })
	}
}

func (z *SortedSet) walk(from, to int, reverse, scored bool, yield func(Item, float64) bool) {
	switch {
	case from >= to:
	case z.isPacked():
		walkPairs(z.pack(), from, to, reverse, scored, yield)
	default:
		for it := range z.body().order.Range(from, to, reverse) {
			if !yield(listpack.Text(it.Record.Key()), it.Score) {
				return
			}
		}
	}
}

// Random returns a member of a set that is not empty, each as likely as any other.
func (z *SortedSet) Random() (Item, float64) {
	if z.isPacked() {
		p := z.pack()
		at := p.Seek(2 * rand.IntN(z.Len()))
		return p.Get(at), scoreAt(p, at)
	}
	r := z.body().members.Random()
	return listpack.Text(r.Key()), scoreOf(r)
}

// Sample visits count different members, or all if there are fewer, in order.
func (z *SortedSet) Sample(count int, visit func(member Item, score float64)) {
	at, passed := listpack.First, 0
	for _, rank := range slices.Collect(sampleRanks(z.Len(), count)) {
		if z.isPacked() {
			p := z.pack()
			at, passed = p.Skip(at, 2*(rank-passed)), rank
			visit(p.Get(at), scoreAt(p, at))
		} else {
			it := z.body().order.At(rank)
			visit(listpack.Text(it.Record.Key()), it.Score)
		}
	}
}

// Scan is [DB.Scan] for members. A packed set is visited whole.
func (z *SortedSet) Scan(cursor uint64, count int, visit func(member Item, score float64)) uint64 {
	if !z.Exists() || z.isPacked() {
		for member, score := range z.Range(0, z.Len(), false) {
			visit(member, score)
		}
		return 0
	}
	ks := z.db.ks
	records, next := z.body().members.Scan(ks.records[:0], cursor, count)
	for _, r := range records {
		visit(listpack.Text(r.Key()), scoreOf(r))
	}
	ks.keepScratch(records)
	return next
}

package zsetcmd

import (
	"cmp"
	"hash/maphash"
	"iter"
	"math"
	"slices"

	"gyre/internal/listpack"
	"gyre/keyspace"
)

// An aggregate merges a further score, which may be NaN, into one that is not.
// Of two equal scores, such as 0 and -0, the earlier stays.
type aggregate func(total, score float64) float64

func sum(total, score float64) float64 { return zeroIfNaN(total + score) }

func least(total, score float64) float64 {
	if score < total {
		return score
	}
	return total
}

func greatest(total, score float64) float64 { return -least(-total, -score) }

func zeroIfNaN(f float64) float64 {
	if math.IsNaN(f) {
		return 0
	}
	return f
}

// smallestFirst orders the inputs. Sums round the way they do in Redis only in this order.
func (r *combination) smallestFirst() []input {
	slices.SortStableFunc(r.inputs, func(a, b input) int { return cmp.Compare(a.size, b.size) })
	return r.inputs
}

func union(r *combination) []keyspace.Scored {
	inputs := r.smallestFirst()
	t := newTally(inputs[len(inputs)-1].size)
	for _, in := range inputs {
		for member, score := range in.all() {
			score = zeroIfNaN(score * in.weight)
			if slot, known := t.find(member); known != nil {
				known.Score = r.aggregate(known.Score, score)
			} else {
				t.add(slot, member, score)
			}
		}
	}
	return t.members
}

func intersection(r *combination) []keyspace.Scored { return slices.Collect(r.common()) }

// common yields the members that are in every input.
func (r *combination) common() iter.Seq[keyspace.Scored] {
	return func(yield func(keyspace.Scored) bool) {
		inputs := r.smallestFirst()
		var room listpack.Digits
	members:
		for member, score := range inputs[0].all() {
			text, total := member.Bytes(&room), zeroIfNaN(score*inputs[0].weight)
			for _, in := range inputs[1:] {
				other, ok := in.Score(text)
				if !ok {
					continue members
				}
				total = r.aggregate(total, other*in.weight)
			}
			if !yield(keyspace.Scored{Member: member, Score: total}) {
				return
			}
		}
	}
}

// difference meets each further input from whichever side is smaller, so its
// cost is bounded by the sum of the sizes.
func difference(r *combination) []keyspace.Scored {
	first := r.inputs[0]
	var smaller, larger []input
	for _, in := range r.inputs[1:] {
		if in.size < first.size {
			smaller = append(smaller, in)
		} else {
			larger = append(larger, in)
		}
	}
	excluded := newTally(0)
	for _, in := range smaller {
		for member := range in.all() {
			if slot, known := excluded.find(member); known == nil {
				excluded.add(slot, member, 0)
			}
		}
	}
	var kept []keyspace.Scored
	var room listpack.Digits
	for member, score := range first.all() {
		text := member.Bytes(&room)
		holds := func(in input) bool {
			_, ok := in.Score(text)
			return ok
		}
		if _, known := excluded.find(member); known == nil && !slices.ContainsFunc(larger, holds) {
			kept = append(kept, keyspace.Scored{Member: member, Score: score})
		}
	}
	return kept
}

// tally collects different members without copying their texts.
type tally struct {
	members []keyspace.Scored
	index   map[uint64]int // by hash, or on a collision by the next free number
	seed    maphash.Seed
}

func newTally(size int) *tally {
	return &tally{make([]keyspace.Scored, 0, size), make(map[uint64]int, size), maphash.MakeSeed()}
}

// find returns the member's entry, or else the slot in which to add it.
func (t *tally) find(member keyspace.Item) (slot uint64, known *keyspace.Scored) {
	var room listpack.Digits
	text := member.Bytes(&room)
	for slot = maphash.Bytes(t.seed, text); ; slot++ {
		i, taken := t.index[slot]
		if !taken {
			return slot, nil
		}
		if t.members[i].Member.Compare(text) == 0 {
			return slot, &t.members[i]
		}
	}
}

func (t *tally) add(slot uint64, member keyspace.Item, score float64) {
	t.index[slot] = len(t.members)
	t.members = append(t.members, keyspace.Scored{Member: member, Score: score})
}

package keyspace

import (
	"math"
	"slices"

	"gyre/internal/listpack"
	"gyre/keyspace/internal/alloc"
)

// AddOptions qualify [SortedSet.Add]. The zero value sets the score whatever it was.
type AddOptions struct {
	OnlyNew, OnlyOld bool // skip a member that is, or is not, in the set
	OnlyUp, OnlyDown bool // skip a member unless it is new or its score would move that way
	Increment        bool // add to the score, which for a new member is zero
	// Batch is the number of members that are being added together. If a pack
	// could not hold that many, the set is unpacked at once.
	Batch int
}

// Outcome says what [SortedSet.Add] did.
type Outcome uint8

// The outcomes. Only the first two are changes.
const (
	MemberAdded    Outcome = iota
	ScoreChanged           // of a member that was in the set
	ScoreKept              // because the member had that score
	MemberSkipped          // because of the options
	ScoreUndefined         // because the increment would give NaN
)

// resolve decides what becomes of a member that has the score old.
func (o AddOptions) resolve(old, score float64) (float64, Outcome) {
	if o.Increment {
		score += old
	}
	switch {
	case o.OnlyNew, o.OnlyUp && score <= old, o.OnlyDown && score >= old:
		return old, MemberSkipped
	case math.IsNaN(score):
		return old, ScoreUndefined
	case score == old:
		return score, ScoreKept
	}
	return score, ScoreChanged
}

// Add adds a member or changes its score, and returns the resulting score.
func (z *SortedSet) Add(member []byte, score float64, o AddOptions) (float64, Outcome) {
	if !z.Exists() {
		if o.OnlyOld {
			return 0, MemberSkipped
		}
		z.create(member, score, o.Batch)
		return score, MemberAdded
	}
	if z.isPacked() && !z.mayPack(o.Batch, 0, 0) {
		z.unpack()
	}
	if z.isPacked() {
		return z.addToPack(member, score, o)
	}
	b, h := z.body(), z.db.ks.heap
	switch hash, r := b.find(member); {
	case r != 0:
		score, outcome := o.resolve(scoreOf(r), score)
		if outcome == ScoreChanged {
			b.rescore(z.db.ks, r, score)
		}
		return score, outcome
	case o.OnlyOld:
		return 0, MemberSkipped
	default:
		b.insert(h, hash, member, score)
		return score, MemberAdded
	}
}

func (z *SortedSet) addToPack(member []byte, score float64, o AddOptions) (float64, Outcome) {
	p := z.pack()
	switch at := findPair(p, member); {
	case at != 0:
		score, outcome := o.resolve(scoreAt(p, at), score)
		if outcome == ScoreChanged {
			z.rescorePair(at, member, score)
		}
		return score, outcome
	case o.OnlyOld:
		return 0, MemberSkipped
	case z.mayPack(z.Len()+1, len(member), len(p)+len(member)):
		var room scoreText
		z.splice(listpack.Gap(placePair(p, member, score)), listpack.Of(member), packScore(score, &room))
	default:
		z.unpack()
		z.body().add(z.db.ks.heap, member, score)
	}
	return score, MemberAdded
}

func (z *SortedSet) mayPack(members, longest, size int) bool {
	limits := &z.db.ks.limits
	return int64(members) <= limits.SortedSetEntries && int64(longest) <= limits.SortedSetValue && size <= maxPack
}

func (z *SortedSet) create(member []byte, score float64, batch int) {
	if z.mayPack(max(batch, 1), len(member), len(member)) {
		var room scoreText
		z.createPack(packedSortedSet, listpack.Of(member), packScore(score, &room))
		return
	}
	z.resetToTree(NoDeadline, func(b *sortedSetBody, h *alloc.Heap) { b.add(h, member, score) })
}

func (z *SortedSet) unpack() {
	z.resetToTree(z.Deadline(), func(b *sortedSetBody, h *alloc.Heap) {
		var room listpack.Digits
		for member, score := range z.Range(0, z.Len(), false) {
			b.add(h, member.Bytes(&room), score)
		}
	})
}

func (z *SortedSet) resetToTree(deadline int64, fill func(*sortedSetBody, *alloc.Heap)) {
	h := z.db.ks.heap
	b := newSortedSetBody(h)
	z.resetToBody(treeSortedSet, alloc.RefOf(b), deadline, func() { fill(b, h) })
}

// Compare orders two members as a sorted set does.
func (s Scored) Compare(other Scored) int {
	switch {
	case s.Score < other.Score:
		return -1
	case s.Score > other.Score:
		return 1
	}
	var room listpack.Digits
	return s.Member.Compare(other.Member.Bytes(&room))
}

// Fill makes a missing key the set of some different members, which it sorts.
func (z *SortedSet) Fill(members []Scored) {
	slices.SortFunc(members, Scored.Compare)
	longest, size := 0, 0
	for _, m := range members {
		n := m.Member.Len()
		longest, size = max(longest, n), size+n
	}
	switch {
	case len(members) == 0:
	case z.mayPack(len(members), longest, size):
		var room scoreText
		p := listpack.New()
		for _, m := range members {
			p = p.Append(m.Member.Stored(), packScore(m.Score, &room))
		}
		z.resetToPack(packedSortedSet, p, NoDeadline)
	default:
		z.resetToTree(NoDeadline, func(b *sortedSetBody, h *alloc.Heap) {
			var room listpack.Digits
			for _, m := range members {
				b.add(h, m.Member.Bytes(&room), m.Score)
			}
		})
	}
}

// Remove removes a member and reports whether it was in the set.
func (z *SortedSet) Remove(member []byte) bool {
	if !z.Exists() {
		return false
	}
	if z.isPacked() {
		at := findPair(z.pack(), member)
		if at != 0 {
			z.splice(z.pack().Span(at, 2))
		}
		return at != 0
	}
	removed := z.body().remove(z.db.ks, member)
	if z.Len() == 0 {
		z.Delete()
	}
	return removed
}

// RemoveRange removes the members with ranks in [from, to).
func (z *SortedSet) RemoveRange(from, to int) {
	switch {
	case from >= to:
	case to-from == z.Len():
		z.Delete()
	case z.isPacked():
		p := z.pack()
		z.splice(p.Span(p.Seek(2*from), 2*(to-from)))
	default:
		z.body().removeRange(z.db.ks, from, to)
	}
}

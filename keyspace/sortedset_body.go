package keyspace

import (
	"encoding/binary"
	"fmt"
	"math"

	"gyre/keyspace/internal/alloc"
	"gyre/keyspace/internal/ranktree"
	"gyre/keyspace/internal/table"
)

// sortedSetBody is a large sorted set. Each member is a record with its score
// as the value. The table owns the records and the tree orders them.
type sortedSetBody struct {
	members     table.Table
	order       ranktree.Tree
	recordBytes int
	drained     uint64 // how far Release has come in the table
}

func newSortedSetBody(h *alloc.Heap) *sortedSetBody {
	b := alloc.New[sortedSetBody](h).Get()
	b.members = table.New()
	return b
}

func scoreOf(r table.Record) float64 {
	return math.Float64frombits(binary.LittleEndian.Uint64(r.Value()))
}

func setScore(r table.Record, score float64) {
	binary.LittleEndian.PutUint64(r.Value(), math.Float64bits(score))
}

func treeItem(r table.Record) ranktree.Item { return ranktree.Item{Score: scoreOf(r), Record: r} }

func (b *sortedSetBody) find(member []byte) (table.Hash, table.Record) {
	hash := b.members.Hash(member)
	return hash, b.members.Find(hash, member)
}

// add adds a member that is not in the set.
func (b *sortedSetBody) add(h *alloc.Heap, member []byte, score float64) {
	b.insert(h, b.members.Hash(member), member, score)
}

func (b *sortedSetBody) insert(h *alloc.Heap, hash table.Hash, member []byte, score float64) {
	r := table.NewRecord(h, member, 8, NoDeadline)
	setScore(r, score)
	b.members.Insert(h, hash, r)
	b.recordBytes += r.Size()
	defer func() {
		if b.order.Len() != b.members.Len() { // The tree could not grow.
			b.drop(h, hash, r)
		}
	}()
	b.order.Insert(h, ranktree.Item{Score: score, Record: r})
}

// rescore gives a member a different score. The step that can fail comes first.
func (b *sortedSetBody) rescore(ks *Keyspace, r table.Record, score float64) {
	ks.keepMember(b, &b.members, r)
	b.order.Insert(ks.heap, ranktree.Item{Score: score, Record: r})
	b.order.Remove(ks.heap, treeItem(r))
	setScore(r, score)
}

func (b *sortedSetBody) remove(ks *Keyspace, member []byte) bool {
	hash, r := b.find(member)
	if r != 0 {
		ks.keepMember(b, &b.members, r)
		b.order.Remove(ks.heap, treeItem(r))
		b.drop(ks.heap, hash, r)
	}
	return r != 0
}

func (b *sortedSetBody) removeRange(ks *Keyspace, from, to int) {
	b.order.RemoveRange(ks.heap, from, to, func(r table.Record) {
		ks.keepMember(b, &b.members, r)
		b.drop(ks.heap, b.members.Hash(r.Key()), r)
	})
}

// drop takes a record out of the table and frees it.
func (b *sortedSetBody) drop(h *alloc.Heap, hash table.Hash, r table.Record) {
	b.members.Remove(h, hash, r)
	b.recordBytes -= r.Size()
	r.Free(h)
}

func (b *sortedSetBody) Release(h *alloc.Heap) bool {
	if !b.order.Release(h) {
		return false
	}
	var room [512]table.Record
	var records []table.Record
	records, b.drained = b.members.Drain(h, room[:0], b.drained)
	for _, r := range records {
		r.Free(h)
	}
	if b.drained != 0 {
		return false
	}
	h.Free(alloc.RefOf(b))
	return true
}

func (b *sortedSetBody) Clone(h *alloc.Heap) alloc.Ref {
	clone := newSortedSetBody(h)
	defer func() {
		for done := clone.order.Len() == b.order.Len(); !done; { // A panic leaves part of a copy.
			done = clone.Release(h)
		}
	}()
	for it := range b.order.Range(0, b.order.Len(), false) {
		clone.add(h, it.Record.Key(), it.Score)
	}
	return alloc.RefOf(clone)
}

func (b *sortedSetBody) Size() int {
	return alloc.Size(alloc.RefOf(b)) + b.recordBytes + b.members.Overhead() + b.order.Size()
}

func (b *sortedSetBody) Check() error {
	if err := b.members.Check(); err != nil {
		return err
	}
	if err := b.order.Check(); err != nil {
		return err
	}
	if b.order.Len() == 0 || b.order.Len() != b.members.Len() {
		return fmt.Errorf("the tree has %d members and the table %d", b.order.Len(), b.members.Len())
	}
	size := 0
	for it := range b.order.Range(0, b.order.Len(), false) {
		if _, r := b.find(it.Record.Key()); r == 0 || treeItem(r) != it {
			return fmt.Errorf("the tree and the table disagree on %q", it.Record.Key())
		}
		size += it.Record.Size()
	}
	if size != b.recordBytes {
		return fmt.Errorf("records of %d bytes are counted as %d", size, b.recordBytes)
	}
	return nil
}

package keyspace

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"gyre/keyspace/internal/alloc"
	"gyre/keyspace/internal/table"
)

// tableBody is a large hash or set. Each field or member is the key of one
// record; a set's records have empty values.
type tableBody struct {
	records     table.Table
	recordBytes int
	released    uint64 // the cursor that Release has reached
}

func newTableBody(h *alloc.Heap) *tableBody {
	t := alloc.New[tableBody](h).Get()
	t.records = table.New()
	return t
}

// table returns the body of a large hash or set.
func (e *Entry) table() *tableBody { return bodyAs[tableBody](e) }

// resetToTable makes the key a large hash or set, and keeps its deadline. fill
// may read the old value, and must not leave the table empty.
func (e *Entry) resetToTable(enc encoding, fill func(*tableBody)) {
	t := newTableBody(e.db.ks.heap)
	e.resetToBody(enc, alloc.RefOf(t), e.Deadline(), func() { fill(t) })
}

// removeRecord removes a key from a large hash or set, and reports whether it
// was there. The entry is deleted if that empties it.
func (e *Entry) removeRecord(key []byte) bool {
	t := e.table()
	hash := t.records.Hash(key)
	r := t.records.Find(hash, key)
	if r != 0 {
		e.dropRecord(hash, r)
	}
	return r != 0
}

// dropRecord is removeRecord for a record that has been found.
func (e *Entry) dropRecord(hash table.Hash, r table.Record) {
	t, h := e.table(), e.db.ks.heap
	e.db.ks.keepMember(t, &t.records, r)
	t.records.Remove(h, hash, r)
	t.recordBytes -= r.Size()
	r.Free(h)
	if t.records.Len() == 0 {
		e.Delete()
	}
}

func (t *tableBody) find(key []byte) table.Record { return t.records.Find(t.records.Hash(key), key) }

// put gives key a value, and reports whether the key is new.
func (t *tableBody) put(ks *Keyspace, key, value []byte) bool {
	h, hash := ks.heap, t.records.Hash(key)
	r := t.records.Find(hash, key)
	if r == 0 {
		r = table.NewRecord(h, key, len(value), NoDeadline)
		copy(r.Value(), value)
		t.insert(h, hash, r)
		return true
	}
	ks.keepMember(t, &t.records, r)
	if len(r.Value()) != len(value) {
		was := r.Size()
		r = t.records.Reshape(h, hash, r, len(value), 0, NoDeadline)
		t.recordBytes += r.Size() - was
	}
	copy(r.Value(), value)
	return false
}

func (t *tableBody) insert(h *alloc.Heap, hash table.Hash, r table.Record) {
	t.records.Insert(h, hash, r)
	t.recordBytes += r.Size()
}

// scan is DB.Scan for the table's records.
func (t *tableBody) scan(ks *Keyspace, cursor uint64, count int, visit func(table.Record)) uint64 {
	records, next := t.records.Scan(ks.records[:0], cursor, count)
	ks.visitScratch(records, visit)
	return next
}

// sample visits count different records, or all if there are no more. Every
// choice is as likely as any other, and the cost follows count.
func (t *tableBody) sample(ks *Keyspace, count int, visit func(table.Record)) {
	picked, n := ks.records[:0], t.records.Len()
	if count > n/4 {
		picked = slices.AppendSeq(slices.Grow(picked, n), t.records.All())
		count = min(count, n)
		for i := range count {
			j := i + rand.IntN(n-i)
			picked[i], picked[j] = picked[j], picked[i]
		}
		ks.visitScratch(picked[:count], visit)
		return
	}
	// A member has a stamp only here, while it is among the picked.
	for len(picked) < count {
		if r := t.records.Random(); r.Stamp() == 0 {
			r.SetStamp(1)
			picked = append(picked, r)
		}
	}
	for _, r := range picked {
		r.SetStamp(0)
	}
	ks.visitScratch(picked, visit)
}

func (ks *Keyspace) visitScratch(records []table.Record, visit func(table.Record)) {
	for _, r := range records {
		visit(r)
	}
	ks.keepScratch(records)
}

func (t *tableBody) Size() int {
	return alloc.Size(alloc.RefOf(t)) + t.records.Overhead() + t.recordBytes
}

func (t *tableBody) Clone(h *alloc.Heap) alloc.Ref {
	clone, whole := newTableBody(h), false
	defer func() {
		for done := whole; !done; {
			done = clone.Release(h)
		}
	}()
	for r := range t.records.All() {
		clone.insert(h, clone.records.Hash(r.Key()), r.Clone(h))
	}
	whole = true
	return alloc.RefOf(clone)
}

func (t *tableBody) Release(h *alloc.Heap) bool {
	var room [512]table.Record // more than a segment holds
	records, next := t.records.Drain(h, room[:0], t.released)
	for _, r := range records {
		r.Free(h)
	}
	if t.released = next; next == 0 {
		h.Free(alloc.RefOf(t))
	}
	return next == 0
}

func (t *tableBody) Check() error {
	size := 0
	for r := range t.records.All() {
		if size += r.Size(); r.Stamp() != 0 {
			return fmt.Errorf("member %q is still picked", r.Key())
		}
	}
	if size == 0 || size != t.recordBytes {
		return fmt.Errorf("a table counts %d bytes of records and has %d", t.recordBytes, size)
	}
	return t.records.Check()
}

package table

import "gyre/keyspace/internal/alloc"

// recordReach is how far into a record to load: a short one often straddles two lines.
const recordReach = 55

// Probe is a search that is about to happen.
//
// A search misses the cache twice, first on a bucket and then on a record. A
// caller makes many probes, follows each a while later, and only then searches,
// so that the misses overlap each other and its own work.
type Probe struct {
	table *Table
	hash  Hash
}

// Probe starts to load the buckets that a search will read.
func (t *Table) Probe(hash Hash) Probe {
	s := t.segmentAt(hash.position())
	at := s.block() + alloc.Ref((s.home(hash.position())+1)*bucketSize)
	alloc.Prefetch(at, at+bucketSize)
	return Probe{t, hash}
}

// Follow starts to load the record that the search is likely to find.
func (p *Probe) Follow() {
	s := p.table.segmentAt(p.hash.position())
	if s == 0 {
		return
	}
	home := s.home(p.hash.position())
	b := s.bucket(home)
	m := b.matching(p.hash.tag())
	if m == 0 && b.passed != 0 {
		b = s.bucket(s.next(home))
		m = b.matching(p.hash.tag())
	}
	if m != 0 {
		r := alloc.Ref(b.record(m.first()))
		alloc.Prefetch(r, r+recordReach)
	}
}

// WillInsert starts to load the segment's header, which only an insertion needs.
func (p *Probe) WillInsert() {
	header := p.table.segmentAt(p.hash.position()).block()
	alloc.Prefetch(header, header)
}

// Find makes the search.
func (p *Probe) Find(key []byte) Record { return p.table.Find(p.hash, key) }

package keyspace

import (
	"fmt"

	"gyre/internal/listpack"
	"gyre/keyspace/internal/table"
)

// Check verifies the invariants of the heap and of every table and value. It
// takes time in proportion to the data, and is meant for tests and debugging.
func (ks *Keyspace) Check() error {
	if err := ks.heap.Check(); err != nil {
		return fmt.Errorf("heap: %w", err)
	}
	for i := range ks.dbs {
		if err := ks.dbs[i].check(); err != nil {
			return fmt.Errorf("database %d: %w", i, err)
		}
	}
	return nil
}

func (db *DB) check() error {
	if err := db.keys.Check(); err != nil {
		return err
	}
	for r := range db.keys.All() {
		if err := db.checkValue(r); err != nil {
			return fmt.Errorf("key %q: %w", r.Key(), err)
		}
	}
	return nil
}

func (db *DB) checkValue(r table.Record) error {
	if b := bodyOf(r); b != nil {
		return b.Check()
	}
	if encodingOf(r) == integerSet {
		return intset(r.Value()).check()
	}
	if !encodingOf(r).isPacked() {
		return nil
	}
	p := listpack.At(r.Value())
	if err := listpack.Check(p); err != nil || encodingOf(r) == packedList {
		return err
	}
	return db.checkMembers(encodingOf(r), p)
}

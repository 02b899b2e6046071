package keyspace

import "fmt"

// Check verifies the invariants of the heap and of every table and value. It
// takes time in proportion to the data, and is meant for tests and debugging.
func (ks *Keyspace) Check() error {
	if err := ks.heap.Check(); err != nil {
		return fmt.Errorf("heap: %w", err)
	}
	for i := range ks.dbs {
		if err := ks.dbs[i].keys.Check(); err != nil {
			return fmt.Errorf("database %d: %w", i, err)
		}
	}
	return nil
}

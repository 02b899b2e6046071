package keyspace

import (
	"fmt"

	"gyre/keyspace/internal/table"
)

// DescribeTable returns lines for people about the table of keys.
func (db *DB) DescribeTable() string { return describeTable(db.keys) }

// DescribeTable returns lines for people about the table of a large hash, set
// or sorted set. For any other value it returns "".
func (e *Entry) DescribeTable() string {
	if !e.Exists() || e.memberTable() == nil {
		return ""
	}
	return describeTable(e.memberTable())
}

func describeTable(t *table.Table) string {
	s := t.Shape()
	return fmt.Sprintf(" table size: %d\n number of elements: %d\n segments: %d\n directory depth: %d\n overhead bytes: %d\n",
		s.Slots, s.Records, s.Segments, s.Depth, s.Bytes)
}

package table

// Shape describes how a table is built.
type Shape struct {
	Records, Slots int
	Segments       int
	Depth          int // of the directory
	Bytes          int // besides the records
}

// Shape takes time in proportion to the number of segments.
func (t *Table) Shape() Shape {
	shape := Shape{Records: t.count, Depth: int(t.depth), Bytes: t.Overhead()}
	for position := uint64(0); position < positions && t.segmentAt(position) != 0; {
		s := t.segmentAt(position)
		shape.Segments++
		shape.Slots += s.buckets() * bucketSlots
		position += s.span()
	}
	return shape
}

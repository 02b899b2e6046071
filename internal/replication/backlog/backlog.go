// Package backlog keeps the end of a replication stream. It is the one copy from
// which all replicas are fed, and from which one that reconnects carries on.
//
// An offset is the number of bytes of the stream that come before a place.
package backlog

const (
	blockSize = 16 << 10
	// maxSpares lets a steady stream go round without allocating.
	maxSpares = 32
)

type block = *[blockSize]byte

// Backlog is a run of the stream, in blocks that are all full but the last.
type Backlog struct {
	blocks     []block
	spares     []block
	start, end int64
}

// New returns an empty backlog whose first byte will be at an offset.
func New(offset int64) *Backlog { return &Backlog{start: offset, end: offset} }

// Start returns the offset of the oldest byte.
func (b *Backlog) Start() int64 { return b.start }

// Memory returns the bytes of the blocks in use.
func (b *Backlog) Memory() int64 { return int64(len(b.blocks)) * blockSize }

// Append adds to the stream.
func (b *Backlog) Append(stream []byte) {
	for len(stream) > 0 {
		used := (b.end - b.start) % blockSize
		if used == 0 {
			b.blocks = append(b.blocks, b.newBlock())
		}
		n := copy(b.blocks[len(b.blocks)-1][used:], stream)
		stream, b.end = stream[n:], b.end+int64(n)
	}
}

func (b *Backlog) newBlock() block {
	last := len(b.spares) - 1
	if last < 0 {
		return new([blockSize]byte)
	}
	spare := b.spares[last]
	b.spares = b.spares[:last]
	return spare
}

// Copy appends to dst the n bytes at an offset, all of which must be there.
func (b *Backlog) Copy(dst []byte, offset int64, n int) []byte {
	for at := offset - b.start; n > 0; {
		part := b.blocks[at/blockSize][at%blockSize:]
		part = part[:min(len(part), n)]
		dst, at, n = append(dst, part...), at+int64(len(part)), n-len(part)
	}
	return dst
}

// Trim drops the blocks that lie wholly before an offset.
func (b *Backlog) Trim(offset int64) {
	for b.start+blockSize <= min(offset, b.end) {
		if len(b.spares) < maxSpares {
			b.spares = append(b.spares, b.blocks[0])
		}
		b.blocks[0], b.blocks, b.start = nil, b.blocks[1:], b.start+blockSize
	}
}

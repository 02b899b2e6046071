package hll

import "encoding/binary"

const (
	rankBits  = 6
	rankMask  = 1<<rankBits - 1
	denseSize = headerSize + registers*rankBits/8

	// Loops over all registers take a group of eight at once, spread over the
	// bytes of a word, which are its lanes.
	groupSize  = 8
	groupBytes = groupSize * rankBits / 8
	groups     = registers / groupSize
	eachLane   = 0x0101010101010101
)

// dense is the registers of a sketch in the dense form.
type dense [denseSize - headerSize]byte

func (s Sketch) dense() *dense { return (*dense)(s[headerSize:]) }

// raise lifts a register to a rank, and reports whether it was lower.
func (d *dense) raise(index int, rank uint8) bool {
	// Two bytes hold any register. The last register has no byte after it, so
	// its pair begins one earlier.
	at := min(index*rankBits/8, len(d)-2)
	pair, shift := binary.LittleEndian.Uint16(d[at:]), uint(index*rankBits-8*at)
	if uint8(pair>>shift&rankMask) >= rank {
		return false
	}
	binary.LittleEndian.PutUint16(d[at:], pair&^(rankMask<<shift)|uint16(rank)<<shift)
	return true
}

// group unpacks a group into lanes, by moving apart its halves, then quarters, then eighths.
func (d *dense) group(g int) uint64 {
	b := d[g*groupBytes:][:groupBytes]
	w := uint64(binary.LittleEndian.Uint32(b)) | uint64(binary.LittleEndian.Uint16(b[4:]))<<32
	w = w&0x0000000000ffffff | w<<8&0x00ffffff00000000
	w = w&0x00000fff00000fff | w<<4&0x0fff00000fff0000
	return w&0x003f003f003f003f | w<<2&0x3f003f003f003f00
}

// setGroup is the inverse of group.
func (d *dense) setGroup(g int, w uint64) {
	w = w&0x003f003f003f003f | w&0x3f003f003f003f00>>2
	w = w&0x00000fff00000fff | w&0x0fff00000fff0000>>4
	w = w&0x0000000000ffffff | w&0x00ffffff00000000>>8
	b := d[g*groupBytes:][:groupBytes]
	binary.LittleEndian.PutUint32(b, uint32(w))
	binary.LittleEndian.PutUint16(b[4:], uint16(w>>32))
}

// maxLanes returns the higher rank in each lane.
func maxLanes(a, b uint64) uint64 {
	// Ranks leave a lane's top bit free. It survives the subtraction where a >= b.
	keep := ((a | 0x80*eachLane) - b) >> 7 & eachLane * 0xff
	return a&keep | b&^keep
}

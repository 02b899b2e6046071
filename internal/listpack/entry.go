package listpack

import (
	"encoding/binary"
	"math/bits"
)

// An entry's first byte. Below tagText6 it is a small integer itself.
const (
	tagText6  = 0x80
	tagInt13  = 0xc0
	tagText12 = 0xe0
	tagText32 = 0xf0
	tagInt16  = 0xf1
	tagInt24  = 0xf2
	tagInt32  = 0xf3
	tagInt64  = 0xf4

	maxHead = 9
)

func isText(tag byte) bool { return tag&0xc0 == tagText6 || tag&0xf0 == tagText12 || tag == tagText32 }

// headLen returns the size of a tag together with its length or integer.
func headLen(tag byte) int {
	switch {
	case tag < tagInt13:
		return 1
	case tag < tagText32:
		return 2
	}
	return int("\x05\x03\x04\x05\x09"[tag-tagText32])
}

// measure returns the sizes of the head and the text of the entry that b starts with.
func measure(b []byte) (head, text int) {
	switch tag := b[0]; {
	case tag&0xc0 == tagText6:
		text = int(tag & 0x3f)
	case tag&0xf0 == tagText12:
		text = int(tag&0x0f)<<8 | int(b[1])
	case tag == tagText32:
		text = int(binary.LittleEndian.Uint32(b[1:]))
	}
	return headLen(b[0]), text
}

func decodeInt(head []byte) int64 {
	switch tag := head[0]; {
	case tag < tagText6:
		return int64(tag)
	case tag < tagText12:
		return (int64(tag)<<8 | int64(head[1])) << 51 >> 51
	}
	var word [8]byte
	unused := 64 - 8*copy(word[:], head[1:])
	return int64(binary.LittleEndian.Uint64(word[:])) << unused >> unused
}

func (it Item) appendHead(dst []byte) []byte {
	if it.text != nil {
		switch n := len(it.text); {
		case n < 1<<6:
			return append(dst, tagText6|byte(n))
		case n < 1<<12:
			return append(dst, tagText12|byte(n>>8), byte(n))
		default:
			return binary.LittleEndian.AppendUint32(append(dst, tagText32), uint32(n))
		}
	}
	var tag byte
	switch n, width := it.n, bits.Len64(uint64(it.n^it.n>>63))+1; {
	case 0 <= n && n < tagText6:
		return append(dst, byte(n))
	case width <= 13:
		return append(dst, tagInt13|byte(n>>8)&0x1f, byte(n))
	case width <= 32:
		tag = tagInt16 + byte(width-9)/8
	default:
		tag = tagInt64
	}
	dst = append(dst, tag)
	for i := range headLen(tag) - 1 {
		dst = append(dst, byte(it.n>>(8*i)))
	}
	return dst
}

// backLen returns the bytes that an entry spends on its size. From two bytes on,
// the format leaves the largest size of each width to the next width.
func backLen(size int) int {
	if size < 1<<7 {
		return 1
	}
	return min((bits.Len(uint(size+1))+6)/7, 5)
}

func appendBackLen(dst []byte, size int) []byte {
	shift := 7 * (backLen(size) - 1)
	dst = append(dst, byte(size>>shift))
	for shift -= 7; shift >= 0; shift -= 7 {
		dst = append(dst, byte(size>>shift)|0x80)
	}
	return dst
}

// Size returns the bytes that an item in stored form takes in a pack.
func (it Item) Size() int {
	if it.text != nil && len(it.text) < 1<<6 {
		return len(it.text) + 2
	}
	var room [maxHead]byte
	size := len(it.appendHead(room[:0])) + len(it.text)
	return size + backLen(size)
}

// AppendEntry appends the bytes that an item in stored form has in a pack.
func (it Item) AppendEntry(dst []byte) []byte {
	start := len(dst)
	dst = append(it.appendHead(dst), it.text...)
	return appendBackLen(dst, len(dst)-start)
}

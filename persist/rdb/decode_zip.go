package rdb

import (
	"encoding/binary"
	"errors"
	"io"
	"math"

	"gyre/internal/listpack"
)

// Ziplists and zipmaps are the packs of Redis before 7.0 and before 2.6.

const (
	zipLong = 0xfe // in place of a size of one byte: four bytes follow
	zipEnd  = 0xff
)

// fromZiplist verifies a ziplist and returns a listpack of its items.
//
//	ziplist: | size (4) | offset of the last entry (4) | count (2) | entry... | zipEnd |
//	entry:   | size of the previous entry | tag, with a length or an integer | text? |
func fromZiplist(b []byte) listpack.Pack {
	const headerSize = 10
	if len(b) <= headerSize || int(binary.LittleEndian.Uint32(b)) != len(b) || b[len(b)-1] != zipEnd {
		panic(damage("a ziplist has the wrong size"))
	}
	p, count, last := listpack.New(), 0, headerSize
	failInside("a ziplist", func() {
		for in := (input{buf: b[:len(b)-1], at: headerSize}); in.at < len(in.buf); count++ {
			if start := in.at; zipSize(&in) == start-last {
				last = start
			} else {
				panic(damage("an entry has the wrong size for the one before it"))
			}
			p = p.Append(ziplistItem(&in))
		}
	})
	stored := int(binary.LittleEndian.Uint16(b[8:]))
	if int(binary.LittleEndian.Uint32(b[4:])) != last || stored != count && stored != math.MaxUint16 || len(p) > math.MaxUint32 {
		panic(damage("a ziplist's header does not match its entries"))
	}
	return p
}

func ziplistItem(in *input) listpack.Item {
	const leastImmediate, greatestImmediate = 0xf1, 0xfd // stand for 0 to 12
	switch tag := in.byte(); {
	case tag <= length32: // Texts have the lengths of the RDB format.
		return listpack.Of(in.take(asCount(in.numberFrom(tag))))
	case leastImmediate <= tag && tag <= greatestImmediate:
		return listpack.Int(int64(tag - leastImmediate))
	case tag == 0xfe:
		return listpack.Int(in.signed(1))
	case tag == 0xf0:
		return listpack.Int(in.signed(3))
	case tag == 0xc0, tag == 0xd0, tag == 0xe0:
		return listpack.Int(in.signed(2 << (tag >> 4 & 3)))
	default:
		panic(damage("an entry has the unknown tag %#x", tag))
	}
}

// walkZipmap verifies a zipmap as it visits its pairs.
//
//	zipmap: | count (1) | pair... | zipEnd |
//	pair:   | size | field | size | number of spare bytes (1) | value | spare bytes |
func walkZipmap(b []byte, visit func(field, value []byte)) {
	if len(b) < 2 || b[len(b)-1] != zipEnd {
		panic(damage("a zipmap has no end"))
	}
	count := 0
	failInside("a zipmap", func() {
		for in := (input{buf: b[:len(b)-1], at: 1}); in.at < len(in.buf); count++ {
			field := in.take(zipSize(&in))
			size, spare := zipSize(&in), int(in.byte())
			visit(field, in.take(size + spare)[:size])
		}
	})
	if b[0] < zipLong && int(b[0]) != count {
		panic(damage("a zipmap has the wrong count"))
	}
}

func zipSize(in *input) int {
	switch first := in.byte(); first {
	case zipEnd:
		panic(damage("the end comes early"))
	case zipLong:
		return int(binary.LittleEndian.Uint32(in.take(4)))
	default:
		return int(first)
	}
}

// failInside keeps an entry that overruns its pack from looking like the end of the file.
func failInside(pack string, decode func()) {
	err := attempt(decode)
	if errors.Is(err, io.ErrUnexpectedEOF) {
		err = errors.New("an entry runs past the end")
	}
	if err != nil {
		panic(damage("in %s: %w", pack, err))
	}
}

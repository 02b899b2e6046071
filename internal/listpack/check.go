package listpack

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
)

// errNotShortest is Check's verdict on a pack that can be read but not searched
// or edited, because an item is not in the form that this package would give it.
var errNotShortest = errors.New("a listpack entry is not in its shortest form")

// Check verifies that b is exactly one pack.
func Check(b []byte) error {
	if len(b) < EmptySize || int(binary.LittleEndian.Uint32(b)) != len(b) || b[len(b)-1] != terminator {
		return errors.New("a listpack has the wrong size")
	}
	var verdict error
	p, count := Pack(b), 0
	for at := First; at < p.End(); count++ {
		if !p.isEntry(at) {
			return fmt.Errorf("a listpack has a damaged entry at byte %d", at)
		}
		item, next := p.Read(at)
		if stored := item.Stored(); stored.Size() != next-at || !stored.Equal(item) {
			verdict = errNotShortest
		}
		at = next
	}
	if n := p.storedCount(); n != count && n != uncounted {
		return errors.New("a listpack has the wrong count")
	}
	return verdict
}

// Accept returns bytes from outside as a pack that passes Check. That is b
// itself, unless its entries have to be shortened.
func Accept(b []byte) (Pack, error) {
	if err := Check(b); !errors.Is(err, errNotShortest) {
		return b, err
	}
	short := New()
	for item := range Pack(b).All() {
		short = short.Append(item.Stored())
	}
	return short, nil
}

func (p Pack) isEntry(at int) bool {
	rest := p[at:p.End()]
	if rest[0] > tagInt64 || headLen(rest[0]) > len(rest) {
		return false
	}
	head, text := measure(rest)
	var room [5]byte
	return head+text <= len(rest) && bytes.HasPrefix(rest[head+text:], appendBackLen(room[:0], head+text))
}

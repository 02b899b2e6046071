package load

import (
	"bytes"
	"math/rand/v2"
	"strconv"
	"strings"

	"gyre/resp"
)

// Number stands in a command for a zero-padded number of 12 digits, as it does for redis-benchmark.
const Number = "__rand_int__"

// batcher makes batches of requests by patching digits into one buffer.
type batcher struct {
	spec   Spec
	buffer []byte
	size   int   // of one request
	slots  []int // where each number ends in a request
	width  int   // digits in the largest number; those before them stay zero
	taken  int   // numbers used so far, in a sequential load
}

func newBatcher(spec Spec) *batcher {
	args := make([][]byte, len(spec.Command))
	for i, arg := range spec.Command {
		args[i] = []byte(arg)
	}
	request := resp.AppendCommand(nil, args...)
	b := &batcher{spec: spec, size: len(request), width: len(strconv.Itoa(spec.First + spec.Count - 1))}
	for {
		at := bytes.Index(request, []byte(Number))
		if at < 0 {
			break
		}
		copy(request[at:], strings.Repeat("0", len(Number)))
		b.slots = append(b.slots, at+len(Number))
	}
	b.buffer = bytes.Repeat(request, spec.Pipeline)
	return b
}

// next returns a batch, valid until the next call, and the number of requests in it.
func (b *batcher) next() (batch []byte, requests int) {
	for ; requests < b.spec.Pipeline && b.taken < b.spec.Count; requests++ {
		for _, slot := range b.slots {
			end := requests*b.size + slot
			putDigits(b.buffer[end-b.width:end], uint(b.spec.First+b.draw()))
		}
		if b.spec.Sequential && len(b.slots) == 0 {
			b.taken++ // a command with no number is sent Count times
		}
	}
	return b.buffer[:requests*b.size], requests
}

func (b *batcher) draw() int {
	if !b.spec.Sequential {
		return rand.IntN(b.spec.Count)
	}
	b.taken++
	return (b.taken - 1) % b.spec.Count
}

func putDigits(dst []byte, n uint) {
	for i := len(dst) - 1; i >= 0; i-- {
		dst[i] = byte('0' + n%10)
		n /= 10
	}
}

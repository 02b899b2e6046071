package load

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"

	"gyre/resp"
)

// Number stands in a command for a zero-padded number of 12 digits, as it does for redis-benchmark.
const Number = "__rand_int__"

// Noise is like Number, but is drawn at random even in a sequential load.
const Noise = "__any_int___"

// batcher makes batches of requests by patching digits into one buffer.
type batcher struct {
	spec   Spec
	buffer []byte
	size   int   // of one request
	slots  []int // where each number ends in a request
	noise  []int // likewise, for Noise
	tail   int   // bytes of a request after its last number
	width  int   // digits in the largest number; those before them stay zero
	taken  int   // numbers used so far, in a sequential load
}

func newBatcher(spec Spec) *batcher {
	request := encode(spec)
	b := &batcher{
		spec: spec, size: len(request), width: len(strconv.Itoa(spec.First + spec.draws() - 1)),
		slots: zeroOut(request, Number), noise: zeroOut(request, Noise),
	}
	b.tail = b.size - slices.Max(slices.Concat([]int{0}, b.slots, b.noise))
	b.buffer = bytes.Repeat(request, spec.Pipeline)
	return b
}

func encode(spec Spec) []byte {
	if spec.Inline {
		return []byte(strings.Join(spec.Command, " ") + "\r\n")
	}
	args := make([][]byte, len(spec.Command))
	for i, arg := range spec.Command {
		args[i] = []byte(arg)
	}
	return resp.AppendCommand(nil, args...)
}

// zeroOut overwrites each placeholder in a request with zeros, and returns where they end.
func zeroOut(request []byte, placeholder string) (ends []int) {
	for {
		at := bytes.Index(request, []byte(placeholder))
		if at < 0 {
			return ends
		}
		ends = append(ends, at+copy(request[at:], strings.Repeat("0", len(placeholder))))
	}
}

// next returns a batch, valid until the next call, and the number of requests in it.
func (b *batcher) next() (batch []byte, requests int) {
	for ; requests < b.spec.Pipeline && b.taken < b.spec.draws(); requests++ {
		for _, slot := range b.slots {
			b.put(requests*b.size+slot, b.draw())
		}
		for _, slot := range b.noise {
			b.put(requests*b.size+slot, rand.IntN(b.spec.draws()))
		}
		if b.spec.Sequential && len(b.slots) == 0 {
			b.taken++ // a command with no number is sent Count times
		}
	}
	return b.buffer[:requests*b.size], requests
}

// settled reports whether a batch's bytes from an offset on are the same in every batch.
func (b *batcher) settled(batch []byte, from int) bool { return len(batch)-from <= b.tail }

func (b *batcher) draw() int {
	if !b.spec.Sequential {
		return rand.IntN(b.spec.Count)
	}
	b.taken++
	return (b.taken - 1) % b.spec.Count
}

// put writes the load's nth number so that it ends at end.
func (b *batcher) put(end, n int) { putDigits(b.buffer[end-b.width:end], uint(b.spec.First+n)) }

func putDigits(dst []byte, n uint) {
	for i := len(dst) - 1; i >= 0; i-- {
		dst[i] = byte('0' + n%10)
		n /= 10
	}
}

package bitcmd

import (
	"crypto/subtle"
	"encoding/binary"
)

// An operator folds src into dst, which is at least as long. What src lacks counts as zeros.
type operator func(dst, src []byte)

// combine fills dst, which is all zeros and as long as the longest source. It
// takes a block through all the sources, so that dst leaves the cache only once.
func combine(dst []byte, sources [][]byte, first, rest operator) {
	const blockSize = 16 << 10
	for from := 0; from < len(dst); from += blockSize {
		to, fold := min(from+blockSize, len(dst)), first
		for _, src := range sources {
			fold(dst[from:to], src[min(from, len(src)):min(to, len(src))])
			fold = rest
		}
	}
}

func putWord(b *[stride]byte, i int, w uint64) { binary.NativeEndian.PutUint64(b[8*i:], w) }

func assign(dst, src []byte) { copy(dst, src) }

func and(dst, src []byte) {
	for ; len(src) >= stride; dst, src = dst[stride:], src[stride:] {
		d, s := (*[stride]byte)(dst), (*[stride]byte)(src)
		putWord(d, 0, word(d, 0)&word(s, 0))
		putWord(d, 1, word(d, 1)&word(s, 1))
		putWord(d, 2, word(d, 2)&word(s, 2))
		putWord(d, 3, word(d, 3)&word(s, 3))
	}
	for i, b := range src {
		dst[i] &= b
	}
	clear(dst[len(src):])
}

func or(dst, src []byte) {
	for ; len(src) >= stride; dst, src = dst[stride:], src[stride:] {
		d, s := (*[stride]byte)(dst), (*[stride]byte)(src)
		putWord(d, 0, word(d, 0)|word(s, 0))
		putWord(d, 1, word(d, 1)|word(s, 1))
		putWord(d, 2, word(d, 2)|word(s, 2))
		putWord(d, 3, word(d, 3)|word(s, 3))
	}
	for i, b := range src {
		dst[i] |= b
	}
}

// xor borrows the standard library's vector code.
func xor(dst, src []byte) { subtle.XORBytes(dst, dst, src) }

// invert is for a single source, which is therefore as long as dst.
func invert(dst, src []byte) {
	for ; len(src) >= stride; dst, src = dst[stride:], src[stride:] {
		d, s := (*[stride]byte)(dst), (*[stride]byte)(src)
		putWord(d, 0, ^word(s, 0))
		putWord(d, 1, ^word(s, 1))
		putWord(d, 2, ^word(s, 2))
		putWord(d, 3, ^word(s, 3))
	}
	for i, b := range src {
		dst[i] = ^b
	}
}

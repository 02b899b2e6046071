// Package crc64 computes the checksum of RDB files and DUMP payloads: CRC-64
// with Jones' polynomial, reflected, and inverted neither before nor after.
//
// Package hash/crc64 is quick only for its own two polynomials. For any other
// it goes a byte at a time, or builds 16 KiB of tables in each call.
package crc64

import "encoding/binary"

const polynomial = 0x95ac9329ac4bc9b5

// tables[n][b] is the checksum of the byte b followed by n zeros.
var tables = func() (t [16][256]uint64) {
	for b := range 256 {
		crc := uint64(b)
		for n := range t {
			for range 8 {
				crc = crc>>1 ^ crc&1*polynomial
			}
			t[n][b] = crc
		}
	}
	return t
}()

// Update returns the checksum of b appended to the bytes whose checksum is crc.
// That of no bytes is 0.
func Update(crc uint64, b []byte) uint64 {
	t := &tables
	for ; len(b) >= 16; b = b[16:] {
		// The second half does not wait for the previous round.
		far := t[7][b[8]] ^ t[6][b[9]] ^ t[5][b[10]] ^ t[4][b[11]] ^
			t[3][b[12]] ^ t[2][b[13]] ^ t[1][b[14]] ^ t[0][b[15]]
		w := crc ^ binary.LittleEndian.Uint64(b)
		crc = far ^ (t[15][byte(w)] ^ t[14][byte(w>>8)]) ^ (t[13][byte(w>>16)] ^ t[12][byte(w>>24)]) ^
			(t[11][byte(w>>32)] ^ t[10][byte(w>>40)] ^ (t[9][byte(w>>48)] ^ t[8][byte(w>>56)]))
	}
	for _, c := range b {
		crc = crc>>8 ^ t[0][byte(crc)^c]
	}
	return crc
}

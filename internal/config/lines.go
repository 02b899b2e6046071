package config

import (
	"bytes"
	"encoding/binary"
	"errors"
	"unicode/utf16"
)

const byteOrderMark = "\uFEFF"

// Line is a line of a file, without the space around it.
type Line struct {
	Number int // from one
	Text   []byte
}

// Lines returns the lines of a config or ACL file that are neither blank nor
// comments, however an editor has saved it: with CRLF or CR, with a byte-order mark,
// or as UTF-16, which becomes UTF-8. All other bytes stay as they are.
func Lines(content []byte) ([]Line, error) {
	content, err := decode(content)
	if err != nil {
		return nil, err
	}
	var lines []Line
	for i, text := range bytes.Split(content, []byte("\n")) {
		if text = trimLine(text); len(text) > 0 && text[0] != '#' {
			lines = append(lines, Line{i + 1, text})
		}
	}
	return lines, nil
}

// trimLine also removes a byte-order mark, which a file that was joined from
// several may have on any line.
func trimLine(text []byte) []byte {
	return bytes.Trim(bytes.TrimPrefix(text, []byte(byteOrderMark)), " \t\n\r\v\f")
}

// decode returns a file as UTF-8 whose lines end in LF or CRLF. With CR alone, a
// comment on the first line would hide all the rest.
func decode(content []byte) ([]byte, error) {
	content, err := fromUTF16(content)
	cr, lf, crlf := []byte("\r"), []byte("\n"), []byte("\r\n")
	if alone := bytes.Count(content, cr) - bytes.Count(content, crlf); alone > bytes.Count(content, lf) {
		content = bytes.ReplaceAll(bytes.ReplaceAll(content, crlf, lf), cr, lf)
	}
	return content, err
}

// fromUTF16 turns UTF-16 into UTF-8 with no mark, and leaves other text as it is.
func fromUTF16(content []byte) ([]byte, error) {
	order := utf16Order(content)
	if order == nil {
		return content, nil
	}
	if len(content)%2 != 0 {
		return nil, errors.New("it is UTF-16, and ends in the middle of a character")
	}
	units := make([]uint16, len(content)/2)
	for i := range units {
		units[i] = order.Uint16(content[2*i:])
	}
	return bytes.TrimPrefix([]byte(string(utf16.Decode(units))), []byte(byteOrderMark)), nil
}

// utf16Order tells UTF-16 by its first character, which is a byte-order mark or
// ASCII. It returns nil for any other text.
func utf16Order(content []byte) binary.ByteOrder {
	if len(content) < 2 {
		return nil
	}
	for _, order := range []binary.ByteOrder{binary.LittleEndian, binary.BigEndian} {
		if first := order.Uint16(content); first == 0xFEFF || 0 < first && first < 0x80 {
			return order
		}
	}
	return nil
}

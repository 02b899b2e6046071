package config

import (
	"bytes"
	"encoding/binary"
	"errors"
	"unicode/utf16"
)

// Line is a line of a file, without the space around it.
type Line struct {
	Number int // from one
	Text   []byte
}

// Lines returns the lines of a config or ACL file that are neither blank nor
// comments, however an editor has saved it: with CRLF, with a byte-order mark,
// or as UTF-16, which becomes UTF-8. All other bytes stay as they are.
func Lines(content []byte) ([]Line, error) {
	if order := utf16Order(content); order != nil {
		if len(content)%2 != 0 {
			return nil, errors.New("it is UTF-16, and ends in the middle of a character")
		}
		units := make([]uint16, len(content)/2)
		for i := range units {
			units[i] = order.Uint16(content[2*i:])
		}
		content = []byte(string(utf16.Decode(units)))
	}
	var lines []Line
	for i, text := range bytes.Split(content, []byte("\n")) {
		// A file that was joined from several may have a mark on any line.
		text = bytes.Trim(bytes.TrimPrefix(text, []byte("\uFEFF")), " \t\r\v\f")
		if len(text) > 0 && text[0] != '#' {
			lines = append(lines, Line{i + 1, text})
		}
	}
	return lines, nil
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

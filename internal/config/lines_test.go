package config

import (
	"bytes"
	"encoding/binary"
	"testing"
	"unicode/utf16"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func inUTF16(order binary.AppendByteOrder, text string) (b []byte) {
	for _, unit := range utf16.Encode([]rune(text)) {
		b = order.AppendUint16(b, unit)
	}
	return b
}

func TestAFileReadsTheSameHoweverItWasSaved(t *testing.T) {
	const clean = "requirepass é😀\n# café\nuser al on\n"
	want, err := Load([]string{"-"}, bytes.NewBufferString(clean))
	require.NoError(t, err)
	require.Equal(t, "é😀", want.RequirePass)
	require.Equal(t, []Declaration{{"standard input:3: user", []string{"al", "on"}}}, want.Users)
	for name, content := range map[string][]byte{
		"CRLF, tabs and Latin-1": []byte("requirepass\té😀\r\n\t# caf\xe9\r\nuser\tal\ton\t\r\n"),
		"CR and upper case":      []byte("REQUIREPASS é😀\r# café\ruser al on\r"),
		"marked UTF-8":           []byte("\uFEFF" + clean),
		"marked UTF-16LE":        inUTF16(binary.LittleEndian, "\uFEFF"+clean),
		"marked UTF-16BE":        inUTF16(binary.BigEndian, "\uFEFF"+clean),
		"UTF-16LE":               inUTF16(binary.LittleEndian, clean),
		"UTF-16BE":               inUTF16(binary.BigEndian, clean),
	} {
		got, err := Load([]string{"-"}, bytes.NewReader(content))
		require.NoError(t, err, name)
		assert.Equal(t, want, got, name)
	}
	_, err = Lines(inUTF16(binary.LittleEndian, clean)[:7])
	assert.ErrorContains(t, err, "ends in the middle of a character")
}

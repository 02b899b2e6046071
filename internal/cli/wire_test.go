package cli

import (
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestEveryByteShownCanBeTypedBack(t *testing.T) {
	var all []byte
	for b := range 256 {
		all = append(all, byte(b))
	}
	var shown strings.Builder
	newSession(Options{}, &shown, io.Discard).printBytes(all)
	typed, err := unescape(strings.TrimSuffix(shown.String(), "\n"))
	require.NoError(t, err)
	assert.Equal(t, all, typed)
}

func TestBadEscapesAreRefused(t *testing.T) {
	for _, text := range []string{`a\`, `\q`, `\x`, `\x4`, `\x4g`, `\x+4`} {
		_, err := unescape(text)
		assert.ErrorContains(t, err, "bad escape", text)
	}
}

package eventloop

import (
	"bytes"
	"os"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"
)

// A page that the system has taken back reads as zeros.
func TestAHugeBufferGivesBackItsWholePagesAndNoOthers(t *testing.T) {
	page := os.Getpagesize()
	memory, err := unix.Mmap(-1, 0, hugeBuffer+page, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_ANON|unix.MAP_PRIVATE)
	require.NoError(t, err)
	defer func() { require.NoError(t, unix.Munmap(memory)) }()
	copy(memory, bytes.Repeat([]byte{1}, len(memory)))

	s := newServer(t, Options{}, hooks{})
	s.Recycle(memory[: 0 : hugeBuffer-1])
	assert.Equal(t, len(memory), bytes.Count(memory, []byte{1}))
	s.Recycle(memory[: 0 : hugeBuffer+1])
	assert.Equal(t, hugeBuffer, bytes.IndexByte(memory, 1))
	assert.Equal(t, page, bytes.Count(memory, []byte{1}))
}

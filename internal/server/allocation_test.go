package server_test

import (
	"fmt"
	"io"
	"net"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"gyre/internal/server/servertest"
)

// The count is the whole process's, so the test must not run in parallel with others.
func TestGetAndSetAllocateNothing(t *testing.T) {
	conn, err := net.Dial("tcp", servertest.Start(t).Addr)
	require.NoError(t, err)
	defer conn.Close()

	var requests, replies []byte
	for i := range 100 {
		requests = fmt.Appendf(requests, "*3\r\n$3\r\nSET\r\n$3\r\n%03d\r\n$1\r\nv\r\n*2\r\n$3\r\nGET\r\n$3\r\n%03[1]d\r\n", i)
		requests = fmt.Appendf(requests, "SET t%03d v EX 100\r\nGET missing\r\n", i)
		replies = append(replies, "+OK\r\n$1\r\nv\r\n+OK\r\n$-1\r\n"...)
	}
	got := make([]byte, len(replies))
	allocations := testing.AllocsPerRun(200, func() {
		if _, err = conn.Write(requests); err == nil {
			_, err = io.ReadFull(conn, got)
		}
	})
	require.NoError(t, err)
	assert.Equal(t, string(replies), string(got))
	assert.Zero(t, allocations)
}

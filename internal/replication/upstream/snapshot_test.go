package upstream

import (
	"bufio"
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const (
	mark = "0123456789012345678901234567890123456789"
	// content ends in most of the mark, as a snapshot may.
	content = "snapshot" + "012345678901234567890123456789012345678" + "x"
)

var transfers = []string{"\n\n$48\r\n" + content, "\n$EOF:" + mark + "\r\n" + content + mark}

func receiving(parts ...string) *Conn {
	var readers []io.Reader
	for _, part := range parts {
		readers = append(readers, strings.NewReader(part))
	}
	return &Conn{in: bufio.NewReader(io.MultiReader(readers...)), options: Options{Progress: new(Progress)}}
}

func TestSnapshotEndsWhereverReadsAreSplit(t *testing.T) {
	for _, transfer := range transfers {
		for split := range len(transfer) {
			c := receiving(transfer[:split], transfer[split:]+"stream")
			snapshot, err := c.Snapshot()
			require.NoError(t, err)
			require.NoError(t, iotest.TestReader(snapshot, []byte(content)))
			rest, err := io.ReadAll(c.in)
			require.NoError(t, err)
			assert.Equal(t, "stream", string(rest))
			assert.EqualValues(t, len(content), c.options.Progress.Read.Load())
		}
	}
}

func TestSnapshotThatBreaksOffIsAnError(t *testing.T) {
	for _, transfer := range transfers {
		for cut := range len(transfer) {
			snapshot, err := receiving(transfer[:cut]).Snapshot()
			if err == nil {
				_, err = io.ReadAll(snapshot)
			}
			assert.Error(t, err, transfer[:cut])
		}
	}
}

func TestSnapshotRefusesBadHeaders(t *testing.T) {
	for _, header := range []string{"$", "$-1", ":5", "$EOF:short", "-ERR no", "$99999999999999999999"} {
		_, err := receiving(header + "\r\n").Snapshot()
		assert.ErrorContains(t, err, "in place of a snapshot", header)
	}
}

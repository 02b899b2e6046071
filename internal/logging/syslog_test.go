package logging

import (
	"net"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestASystemLoggerThatStartsLateGetsWhatFollows(t *testing.T) {
	l, out := newTestLogger()
	socket := filepath.Join(t.TempDir(), "s")
	require.Error(t, l.useSyslog("unixgram", socket, "my\nredis", "local3"))
	l.Noticef("early")

	logger, err := net.ListenPacket("unixgram", socket)
	require.NoError(t, err)
	defer logger.Close()
	require.NoError(t, logger.SetDeadline(time.Now().Add(10*time.Second)))
	l.Debugf("unimportant")
	l.Warningf("two\nlines")

	buf := make([]byte, 256)
	n, _, err := logger.ReadFrom(buf)
	require.NoError(t, err)
	assert.Regexp(t, `^<156>.* my\\nredis\[\d+\]: two\\nlines\n$`, string(buf[:n])) // facility 19, severity 4
	assert.Equal(t, prefix+"* early\n"+prefix+"# two\\nlines\n", out.String())
}

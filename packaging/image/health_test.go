//go:build release && linux

package image_test

import (
	"os"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"gyre/internal/testkit"
)

func TestHealthCheckFindsTheServer(t *testing.T) {
	for name, flags := range map[string][]string{
		"password":    {"--requirepass", "secret"},
		"other port":  {"--port", "7000", "--metrics-port", "6379"},
		"one address": {"--bind", "127.0.0.2"},
		"IPv6":        {"--bind", "::1"},
		"unix socket": {"--port", "0", "--unixsocket", "/tmp/two words.sock"},
		"evio":        {"--event-driver", "evio"},
	} {
		t.Run(name, func(t *testing.T) {
			if _, err := os.Stat("/proc/net/tcp6"); err != nil && name == "IPv6" {
				t.Skip("the kernel has no IPv6")
			}
			c := standard.with(t)
			c.run(flags...)
			output, ok := c.health()
			assert.True(t, ok, output)
		})
	}
	t.Run("port changed while running", func(t *testing.T) {
		c := standard.with(t)
		c.run()
		testkit.Dial(t, defaultAddr).Run("CONFIG SET port 7000 => +OK")
		output, ok := c.health()
		assert.True(t, ok, output)
	})
	t.Run("TLS beside plain text is left alone", func(t *testing.T) {
		c := standard.with(t)
		s := c.run(append(tlsFlags(c), "--tls-port", "6378", "--loglevel", "debug")...)
		output, ok := c.health()
		assert.True(t, ok, output)
		s.stop()
		assert.NotContains(t, s.log(), "handshake")
	})
}

func TestHealthCheckFails(t *testing.T) {
	t.Run("when only another server runs", func(t *testing.T) {
		testkit.StartRedis(t, "--port", "6379")
		output, ok := standard.with(t).health()
		assert.False(t, ok)
		assert.Contains(t, output, "not running")
	})
	// The kernel still accepts connections for a stopped process.
	t.Run("when a TLS server is stuck", func(t *testing.T) {
		c := standard.with(t)
		s := c.run(append(tlsFlags(c), "--port", "0", "--tls-port", "6379")...)
		output, ok := c.health()
		require.True(t, ok, output)
		s.signal(syscall.SIGSTOP)
		output, ok = c.health()
		assert.False(t, ok)
		assert.Contains(t, output, "did not answer")
	})
}

// tlsFlags puts a certificate in the volume, and returns the flags that name it there.
func tlsFlags(c *container) []string {
	var flags []string
	for pair := range slices.Chunk(testkit.NewAuthority(c.t).ServerFlags(), 2) {
		name := strings.TrimPrefix(pair[0], "--")
		require.NoError(c.t, os.WriteFile(c.data+"/"+name, []byte(readFile(c.t, pair[1])), 0o644))
		flags = append(flags, pair[0], name)
	}
	return flags
}

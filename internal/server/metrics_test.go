package server

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"gyre/internal/config"
	"gyre/internal/logging"
)

func TestMetricsPortFollowsProtectedMode(t *testing.T) {
	for _, test := range []struct {
		args      []string
		localOnly bool
	}{
		{nil, true},
		{[]string{"--protected-mode", "no"}, false},
		{[]string{"--requirepass", "secret"}, false},
	} {
		cfg, err := config.Load(append(test.args, "--bind", "127.0.0.1", "--dir", t.TempDir()), nil)
		require.NoError(t, err)
		s, err := New(cfg, Options{Log: logging.New(t.Output()), AnyPort: true})
		require.NoError(t, err)
		assert.Equal(t, test.localOnly, s.status().LocalOnly, test.args)
		assert.Empty(t, s.listeners.metrics.sockets, "the port is off by default")
		s.Close()
	}
}

package memory

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"gyre/internal/config"
	"gyre/internal/logging"
	"gyre/keyspace"
)

func settings(t *testing.T, container int64, args ...string) *config.Memory {
	t.Helper()
	cfg, err := config.Load(args, nil)
	require.NoError(t, err)
	cfg.ContainerMemory, cfg.MachineMemory = container, 4000<<20
	return &cfg.Memory
}

func TestLogLimit(t *testing.T) {
	for _, c := range []struct {
		container  int64
		args, want string
		warns      bool
	}{
		{0, "", "off (not set", false},
		{0, "--maxmemory 0", "off (as configured)", false},
		{0, "--maxmemory 10%", "400.00M (configured as 10% of the machine's 3.91G)", false},
		{100 << 20, "", "80.00M (by default 80% of the container's 100.00M), with policy noeviction", false},
		{100 << 20, "--maxmemory 0", "off (as configured), although the container's limit is 100.00M", false},
		{100 << 20, "--maxmemory 50%", "50.00M (configured as 50% of the container's 100.00M)", false},
		{100 << 20, "--maxmemory 1gb --maxmemory-policy allkeys-lru", "1.00G (as configured), with policy allkeys-lru", true},
	} {
		var log strings.Builder
		LogLimit(logging.New(&log), settings(t, c.container, strings.Fields(c.args)...))
		assert.Contains(t, log.String(), "maxmemory is "+c.want)
		assert.Equal(t, c.warns, strings.Contains(log.String(), "exceeds the container's limit"), c.args)
	}
}

func TestDiagnose(t *testing.T) {
	u := usage{heap: keyspace.Memory{Used: 95 << 20}}
	assert.Empty(t, diagnose(u, notable, settings(t, 200<<20)))
	for want, findings := range map[string][]string{
		"container's 200.00M":      diagnose(u, 0, settings(t, 200<<20, "--maxmemory", "0")),
		"90% of maxmemory (100.00": diagnose(u, 0, settings(t, 0, "--maxmemory", "100mb")),
		"30.00M is free":           diagnose(u, 30<<20, settings(t, 0)),
	} {
		require.Len(t, findings, 1, want)
		assert.Contains(t, findings[0], want)
	}
}

package server

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestParseStatus(t *testing.T) {
	m, err := parseStatus("Name:\tx\nVmHWM:\t      30 kB\nVmRSS:\t      20 kB\n")
	require.NoError(t, err)
	assert.Equal(t, Memory{Resident: 20 << 10, Peak: 30 << 10}, m)
	_, err = parseStatus("Name:\tx\nState:\tZ (zombie)\n")
	assert.Error(t, err)
}

func TestParseStatSurvivesOddNames(t *testing.T) {
	group, reaped := parseStat("9 (a) b) S 1 77 1 0 -1 0 0 0 0 0 500 600 3 4 20 0")
	assert.Equal(t, 77, group)
	assert.Equal(t, 70*time.Millisecond, reaped)
	group, _ = parseStat("")
	assert.Zero(t, group)
}

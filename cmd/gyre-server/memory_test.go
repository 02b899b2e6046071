package main_test

import (
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"gyre/internal/testkit"
)

func TestGoMemoryComesBackAfterASpike(t *testing.T) {
	const size = 48 << 20
	p := testkit.StartProcess(t, testkit.BuildServer(t), "--maxmemory", "0")
	c, large := testkit.Dial(t, p.Addr), testkit.Dial(t, p.Addr)
	assert.Contains(t, p.Log(), "maxmemory is off (as configured)")
	held := func() int {
		n, err := strconv.Atoi(c.Info("mem_go_runtime"))
		require.NoError(t, err)
		return n
	}
	large.Run("MULTI")
	large.Do("ECHO", strings.Repeat("x", size))
	assert.Greater(t, held(), size)
	large.Run("DISCARD")
	testkit.Await(t, "the heap to shrink", func() bool { return held() < size/2 })
}

package eviction_test

import (
	"fmt"
	"os"
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"

	"gyre/internal/testkit"
)

func TestTheServerOutlivesARefusalOfMemory(t *testing.T) {
	const errRefused = "-OOM command failed because the system refused memory"
	c := testkit.Dial(t, testkit.StartProcess(t, testkit.BuildServer(t), "--appendonly", "yes", "--enable-debug-command", "yes").Addr)
	c.Run("SET first 1")
	pid := number(t, c, "process_id")
	statm, err := os.ReadFile(fmt.Sprintf("/proc/%d/statm", pid))
	require.NoError(t, err)
	var pages uint64
	_, err = fmt.Sscan(string(statm), &pages)
	require.NoError(t, err)
	limit := unix.Rlimit{Cur: pages*uint64(os.Getpagesize()) + 40<<20, Max: unix.RLIM_INFINITY}
	require.NoError(t, unix.Prlimit(pid, unix.RLIMIT_AS, &limit, nil))

	c.Run("SETRANGE huge 400000000 x => " + errRefused + "\nEXISTS huge => 0\nSET second 2")
	stored := 0
	for ; c.Line(fmt.Sprintf("SETRANGE k:%d 500000 x", stored)) != errRefused; stored++ {
		require.Less(t, stored, 1000)
	}
	c.Run(fmt.Sprintf("DBSIZE => %d\nGET first => \"1\"\nDEL first => 1\nDEBUG CHECK", stored+2))

	limit.Cur = unix.RLIM_INFINITY
	require.NoError(t, unix.Prlimit(pid, unix.RLIMIT_AS, &limit, nil))
	c.Run("SETRANGE last 500000 x => 500001")
	before := c.Line("DEBUG DIGEST")
	c.Run("DEBUG LOADAOF\nDEBUG DIGEST => " + before)
}

package alloc

import (
	"fmt"
	"os"
	"os/exec"
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"
)

const limitedEnv = "ALLOC_TEST_LIMITED"

// limitAddressSpace leaves the process too little for another chunk.
func limitAddressSpace(t *testing.T) (lift func()) {
	statm, err := os.ReadFile("/proc/self/statm")
	require.NoError(t, err)
	var pages uint64
	_, err = fmt.Sscan(string(statm), &pages)
	require.NoError(t, err)
	var old unix.Rlimit
	require.NoError(t, unix.Getrlimit(unix.RLIMIT_AS, &old))
	require.NoError(t, unix.Setrlimit(unix.RLIMIT_AS, &unix.Rlimit{Cur: pages*uint64(os.Getpagesize()) + chunkSize/4, Max: old.Max}))
	return func() { require.NoError(t, unix.Setrlimit(unix.RLIMIT_AS, &old)) }
}

func TestTheReservePaysForAChunkOfAnyTier(t *testing.T) {
	if os.Getenv(limitedEnv) == "" {
		child := exec.Command(os.Args[0], "-test.run=^"+t.Name()+"$", "-test.timeout=1m")
		child.Env = append(os.Environ(), limitedEnv+"=1", "GORACE=atexit_sleep_ms=0")
		output, err := child.CombinedOutput()
		require.NoError(t, err, "%s", output)
		return
	}
	for size := 8; size <= chunkSize; size *= 2 {
		h := newHeap(t)
		h.Alloc(2 * chunkSize) // brings the reserve, and no page that the size could use
		lift := limitAddressSpace(t)
		r, starved := h.TryAlloc(size), h.Starved()
		lift()
		require.NotZero(t, r, "a block of %d bytes", size)
		require.True(t, starved)
		require.False(t, h.Starved())
	}
}

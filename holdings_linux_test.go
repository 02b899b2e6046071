package gyre_test

import (
	"fmt"
	"net"
	"os"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// holdings is what the process has of the things that Close must give back.
type holdings struct {
	goroutines  map[string]string // stacks, by ID
	descriptors []string
	mapped      uint64 // bytes
}

func measure(t *testing.T) holdings {
	t.Helper()
	return holdings{descriptors: descriptors(t), mapped: mapped(t), goroutines: goroutines()}
}

// baseline is measure, once the runtime has opened its own poller.
func baseline(t *testing.T) holdings {
	ln, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	ln.Close()
	return measure(t)
}

// assertReleased checks that the process holds no more than it did, but for some
// sockets that the test has opened since.
func (before holdings) assertReleased(t *testing.T, testSockets int) {
	t.Helper()
	after := measure(t)
	opened := slices.DeleteFunc(after.descriptors, func(d string) bool { return slices.Contains(before.descriptors, d) })
	assert.Len(t, opened, testSockets, "descriptors")
	assert.Equal(t, before.mapped, after.mapped, "mapped bytes")
	// A goroutine that has announced its end still has to return.
	left := before.newGoroutines()
	for start := time.Now(); len(left) > 0 && time.Since(start) < time.Second; left = before.newGoroutines() {
		runtime.Gosched()
	}
	assert.Empty(t, left, "goroutines")
}

func (before holdings) newGoroutines() (stacks []string) {
	for id, stack := range goroutines() {
		if before.goroutines[id] == "" {
			stacks = append(stacks, stack)
		}
	}
	return stacks
}

func goroutines() map[string]string {
	buf, stacks := make([]byte, 1<<20), map[string]string{}
	for stack := range strings.SplitSeq(string(buf[:runtime.Stack(buf, true)]), "\n\n") {
		stacks[strings.Fields(stack)[1]] = stack
	}
	return stacks
}

func descriptors(t *testing.T) (open []string) {
	entries, err := os.ReadDir("/proc/self/fd")
	require.NoError(t, err)
	for _, e := range entries {
		if target, err := os.Readlink("/proc/self/fd/" + e.Name()); err == nil { // The listing's own is gone.
			open = append(open, e.Name()+" "+target)
		}
	}
	return open
}

// mapped sums the allocator's mappings, which are the ones that forbid huge pages.
// So do the stacks of C threads, but those are neither as large nor as aligned.
func mapped(t *testing.T) (total uint64) {
	const chunk = 32 << 20
	smaps, err := os.ReadFile("/proc/self/smaps")
	require.NoError(t, err)
	var start, end uint64
	for line := range strings.Lines(string(smaps)) {
		words := strings.Fields(line)
		if !strings.HasSuffix(words[0], ":") {
			_, err := fmt.Sscanf(words[0], "%x-%x", &start, &end)
			require.NoError(t, err, line)
		} else if words[0] == "VmFlags:" && slices.Contains(words, "nh") && (start%chunk == 0 || end-start >= chunk) {
			total += end - start
		}
	}
	return total
}

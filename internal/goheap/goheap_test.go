package goheap

import (
	"runtime"
	"runtime/debug"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"gyre/internal/testkit"
)

const large = 64 << 20

func limit() int64 { return debug.SetMemoryLimit(-1) }

func TestLimitFollowsWhatIsLiveBetweenBeats(t *testing.T) {
	original, g := limit(), New()
	g.Beat(Load{Busy: true})
	assert.Equal(t, original, limit(), "without a budget")

	runtime.GC()
	g.Beat(Load{Budget: 100 << 20, Busy: true})
	assert.Less(t, limit(), int64(large/2))

	buffer := make([]byte, large)
	testkit.Await(t, "the limit to rise", func() bool { runtime.GC(); return limit() > large+leastGarbage })
	assert.Less(t, limit(), int64(large+large/2))
	runtime.KeepAlive(buffer)
	testkit.Await(t, "the limit to fall", func() bool { runtime.GC(); return limit() < large/2 })

	g.Close()
	assert.Equal(t, original, limit())
}

func TestALowerLimitOfTheProcessStands(t *testing.T) {
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(large))
	g := New()
	defer g.Close()
	g.Beat(Load{Budget: 1 << 40, Busy: true})
	assert.EqualValues(t, large, limit())
}

func TestGarbageGrowsWithTheCostOfCollecting(t *testing.T) {
	assert.Less(t, softLimit(heap{live: large}, 1), int64(large+8<<20))
	assert.Greater(t, softLimit(heap{live: large, scanned: large}, 1), int64(large+large/2))
}

func TestReleasesAreRare(t *testing.T) {
	var s spikes
	now := time.Now()
	assert.False(t, s.isOver(leastSpike, now), "a small heap's garbage")
	assert.True(t, s.isOver(large, now))

	s.learn(outcome{large, now.Add(leastRest)})
	assert.False(t, s.isOver(large, now), "resting")
	assert.True(t, s.isOver(large, now.Add(leastRest)), "a second try")
	s.learn(outcome{large, now})
	assert.False(t, s.isOver(large, now), "it is live")

	assert.False(t, s.isOver(0, now))
	assert.True(t, s.isOver(large, now), "a new spike")
}

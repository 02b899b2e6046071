package keyspace

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestASnapshotKeepsItsInstantThroughCompaction(t *testing.T) {
	forEachLargeKind(t, func(t *testing.T, kind largeKind) {
		// With no head start the value moves before the snapshot reaches it.
		for _, headStart := range []int{0, 3} {
			ks := newFragmented(t, kind, func(ks *Keyspace) {
				for ks.startCompaction(); ks.compaction.picking; {
					ks.Compact()
				}
			})
			twin, rng := newTwin(t, kind), rand.New(rand.NewPCG(7, 7))
			want, saved := largeLines(twin), [][]string{}
			s := ks.StartSnapshot(func(c *Capture) { saved = append(saved, pausingLines(c)) })
			for range headStart {
				s.Step()
			}
			for step, more := 0, true; more; step++ {
				compacting := ks.Compact()
				if step > 3 {
					changeAlike(rng, kind, ks, twin)
					more = s.Step() || compacting
				}
			}
			require.Len(t, saved, 1)
			require.True(t, slices.Equal(want, saved[0]), "the snapshot differs from the value as it was")
			require.Positive(t, ks.heap.Moves())
			requireTwins(t, twin, ks)
		}
	})
}

// pausingLines is capturedLines that holds a list's iterator across pauses.
func pausingLines(c *Capture) (lines []string) {
	if c.Type() != TypeList {
		c.Pause()
		return capturedLines(c)
	}
	for item := range (&List{c.Entry}).All() {
		if len(lines)%500 == 0 {
			c.Pause()
		}
		lines = append(lines, item.String())
	}
	return lines
}

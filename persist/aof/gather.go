package aof

import "time"

// maxGather bounds the wait, during which the log's owner does not sleep.
const maxGather = 2 * time.Millisecond

// gathering decides when the next sync starts, if every write waits for one.
//
// Starting at once would split the clients into two groups that take turns, so
// that each write waits for two syncs. It is quicker to give those who have just
// been answered a moment to write again.
type gathering struct {
	expected int64 // bytes
	until    time.Time
}

// synced follows a sync. unsynced is the bytes that it covered or that came meanwhile.
func (g *gathering) synced(unsynced int64, took time.Duration) {
	g.expected, g.until = unsynced-unsynced/16, time.Now().Add(min(took, maxGather))
}

// waits reports whether more bytes than these are worth waiting for.
func (g *gathering) waits(unsynced int64) bool {
	return 0 < unsynced && unsynced < g.expected && time.Now().Before(g.until)
}

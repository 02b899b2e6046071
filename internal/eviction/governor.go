// Package eviction keeps the process within maxmemory. It belongs to the event loop.
//
// Two amounts are bounded. The bytes in use are held to the limit by evicting
// keys. The pages that hold them are held a few percent above it by compaction,
// at a pace set by how fast writes make holes. Each request first does a slice
// of whichever is due. If a slice is not enough, writes wait while the rest is
// done between turns, and reads go on.
package eviction

import (
	"math"
	"strings"
	"time"

	"gyre/eventloop"
	"gyre/internal/command"
	"gyre/internal/info"
	"gyre/keyspace"
)

const (
	// holeShare is the part of the limit by which pages may grow before a
	// compaction, and again during it.
	holeShare = 64
	minHoles  = 1 << 20

	// The process itself is charged to a limit above smallLimit, up to a part of
	// the excess. A small limit would otherwise leave no room for any key.
	smallLimit  = 16 << 20
	chargeShare = 8

	// smallestKey is a size in bytes below which no key fits.
	smallestKey = 8

	// starvedMargin is how much has to be deleted, once the system has refused
	// memory, before writes are tried again.
	starvedMargin = 1 << 20

	errFull command.Error = "OOM command not allowed when used memory > 'maxmemory'."
)

// Host is what a governor needs of its server.
type Host struct {
	*command.Env
	Loop *eventloop.Loop
	// Elapsed reads a monotonic clock.
	Elapsed func() time.Duration
	// Worked hears how long each stretch of work took: zero if too short to time.
	Worked func(time.Duration)
	// Release is called when the writes that wait may be able to run.
	Release func()
	// Paused reports whether the data has to stand still.
	Paused func() bool
	// Process is the memory of the process without any data, and Other returns
	// what else, outside the keyspace, is to count against the limit.
	Process int64
	Other   func() int64
}

// Governor decides what is evicted and when, and which writes may run.
type Governor struct {
	Host
	timer *eventloop.Timer

	policy  keyspace.Policy
	evicts  bool
	stretch time.Duration

	budget int64 // for the keyspace
	// maxUsed is the budget, except that it follows the data down after the
	// budget has been cut: writes need not wait for all of that.
	maxUsed  int64
	maxPages int64

	behind    bool
	refusal   error
	starvedAt int64

	overSince time.Duration
	overTotal time.Duration
}

// New returns a governor that has applied the settings.
func New(host Host) *Governor {
	g := &Governor{Host: host}
	g.timer = g.Loop.NewTimer(g.catchUp)
	g.Apply()
	return g
}

// Apply acts on changed settings, or on data that has been loaded.
func (g *Governor) Apply() {
	cfg := g.Config
	scope, victim, _ := strings.Cut(cfg.MaxMemoryPolicy, "-")
	g.evicts = cfg.MaxMemoryPolicy != "noeviction"
	g.policy = keyspace.Policy{
		OnlyVolatile: scope == "volatile",
		Victim:       map[string]keyspace.Victim{"lru": keyspace.LeastUsed, "lfu": keyspace.LeastUsed, "ttl": keyspace.SoonestDue}[victim],
		Samples:      min(2*cfg.MaxMemorySamples, 128),
	}
	g.stretch = stretchOf(cfg.EvictionTenacity)
	g.Keyspace.SetUsage(cfg.Usage())
	g.maxUsed, g.overSince = math.MaxInt64, 0
	if g.Review(); g.behind {
		g.behind = false
		g.Release()
	}
}

// stretchOf follows Redis' scale.
func stretchOf(tenacity int) time.Duration {
	switch {
	case tenacity <= 10:
		return time.Duration(tenacity) * 50 * time.Microsecond
	case tenacity < 100:
		return time.Duration(500*math.Pow(1.15, float64(tenacity-10))) * time.Microsecond
	}
	return math.MaxInt64
}

// Review recomputes the budget. It is called a few times a second.
func (g *Governor) Review() {
	limit := g.Config.MemoryLimit()
	if limit == 0 || g.Config.IsReplica() && g.Config.ReplicaIgnoresMaxMemory {
		g.budget, g.maxUsed, g.maxPages = math.MaxInt64, math.MaxInt64, math.MaxInt64
	} else {
		g.budget = limit - min(g.Process, max(limit-smallLimit, 0)/chargeShare) - g.Other()
		if g.budget < smallestKey {
			g.budget = -1 // which even an empty keyspace exceeds
		}
		g.followDown()
		g.maxPages = 0 // for the next relief to work out
	}
	if g.Keyspace.Memory().Used > g.budget && g.evicts {
		g.timer.Reset(0)
	}
}

func (g *Governor) followDown() {
	if g.evicts {
		g.maxUsed = max(g.budget, min(g.maxUsed, g.Keyspace.Memory().Used))
	} else {
		g.maxUsed = g.budget
	}
}

// Relieve is called before each request.
func (g *Governor) Relieve() {
	if g.refusal != nil || g.Keyspace.Exceeds(g.budget, g.maxPages) {
		g.relieve()
	}
}

func (g *Governor) relieve() {
	if !g.behind && g.work(g.goal()) {
		g.behind = g.Keyspace.Exceeds(g.maxUsed, g.maxPages)
		g.timer.Reset(0)
	}
}

// goal is the budget itself, unless the timer is already on the way there.
func (g *Governor) goal() int64 {
	if g.overSince != 0 {
		return g.maxUsed
	}
	return g.budget
}

func (g *Governor) catchUp() {
	wasBehind := g.behind
	more := g.work(g.budget)
	g.behind = more && g.Keyspace.Exceeds(g.maxUsed, g.maxPages)
	if more && (g.Keyspace.SnapshotKeepsDeleted() || g.Paused()) {
		g.timer.Reset(time.Millisecond)
	} else if more {
		g.timer.Reset(0)
	}
	if wasBehind && !g.behind {
		g.Release()
	}
}

// work evicts down to a goal and compacts, for a stretch at most. It reports
// whether it had to leave some.
func (g *Governor) work(goal int64) (more bool) {
	const stepsPerReading = 16
	ks := g.Keyspace
	var began, took time.Duration
	g.refusal = nil
	for steps := 1; !more; steps++ {
		if used := ks.Memory().Used; used > goal && g.refusal == nil {
			more = !g.free()
		} else if !g.compact() {
			break
		}
		if steps%stepsPerReading == 0 {
			if now := g.Elapsed(); began == 0 {
				began = now
			} else if took = now - began; took >= g.stretch {
				more = true
			}
		}
	}
	g.Journal.CommitLoose()
	g.followDown()
	g.noteOver(g.refusal == nil && ks.Memory().Used > g.budget)
	g.checkStarved()
	g.Worked(took)
	return more
}

// free frees some memory or sets the refusal. It reports false if it has to wait.
func (g *Governor) free() bool {
	switch ks := g.Keyspace; {
	// What has been deleted goes before any more is.
	case ks.Unfreed() > 0:
		ks.Tidy()
	case ks.SnapshotKeepsDeleted(), g.evicts && g.Paused():
		return false
	case !g.evicts || !ks.Evict(g.policy):
		g.refusal, g.maxUsed = errFull, g.budget
	}
	return true
}

// compact does a step if the pages have outrun the compaction, and reports whether it did.
func (g *Governor) compact() bool {
	ks := g.Keyspace
	memory := ks.Memory()
	pages, holes := memory.Resident-memory.Idle, max(g.budget/holeShare, minHoles)
	if pages <= g.maxPages {
		return false
	}
	if !ks.Compacting() && (pages-holes <= g.budget || !ks.ConsiderCompacting()) {
		g.maxPages = max(g.budget, pages-holes/2) + holes
		return false
	}
	done, before := ks.CompactionProgress()
	if g.maxPages = max(before, g.budget) + int64(done*float64(holes)); pages <= g.maxPages {
		return false
	}
	ks.Compact()
	return true
}

func (g *Governor) checkStarved() {
	used := g.Keyspace.Memory().Used
	switch {
	case !g.Keyspace.Starved():
		g.starvedAt = 0
	case g.starvedAt == 0:
		g.starvedAt = used
	}
	if g.starvedAt != 0 && used > g.starvedAt-starvedMargin {
		g.refusal = command.ErrNoMemory
	}
}

func (g *Governor) noteOver(over bool) {
	if over && g.overSince == 0 {
		g.overSince = g.Elapsed()
	} else if !over && g.overSince != 0 {
		g.overTotal += g.Elapsed() - g.overSince
		g.overSince = 0
	}
}

// Refusal returns why a command that may need memory cannot run, or nil.
func (g *Governor) Refusal() error { return g.refusal }

// Behind reports whether such a command has to wait.
func (g *Governor) Behind() bool { return g.behind }

// Info writes the fields of INFO stats that concern eviction.
func (g *Governor) Info(r *info.Report) {
	var current time.Duration
	if g.overSince != 0 {
		current = g.Elapsed() - g.overSince
	}
	r.Field("evicted_keys", g.Keyspace.Stats().Evicted)
	r.Field("total_eviction_exceeded_time", (g.overTotal + current).Milliseconds())
	r.Field("current_eviction_exceeded_time", current.Milliseconds())
}

// ResetStats zeroes what CONFIG RESETSTAT does.
func (g *Governor) ResetStats() { g.overTotal = 0 }

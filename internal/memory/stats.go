package memory

import (
	"fmt"
	"strings"

	"gyre/internal/command"
	"gyre/internal/info"
)

func (r *Reporter) stats(c *command.Call) error {
	u, mark, fields := r.measure(), c.Out.Defer(), 0
	name := func(text string) { c.Out.BulkString(text); fields++ }
	number := func(text string, n int64) { name(text); c.Out.Int(n) }
	fraction := func(text string, f float64) { name(text); c.Out.Double(f) }

	number("peak.allocated", r.peak)
	number("total.allocated", u.used)
	number("startup.allocated", r.startup)
	number("replication.backlog", u.backlog)
	number("clients.slaves", u.lag)
	number("clients.normal", u.clients)
	number("cluster.links", 0)
	number("aof.buffer", r.host.AOFBuffer())
	scripts := r.host.Scripts()
	number("lua.caches", scripts.ScriptCache)
	number("functions.caches", scripts.FunctionCache)
	var keys int64
	for i := range c.Keyspace.Databases() {
		if db := c.Keyspace.DB(i); db.Len() > 0 {
			keys += int64(db.Len())
			name(fmt.Sprint("db.", i))
			c.Out.Map(2)
			c.Out.BulkString("overhead.hashtable.main")
			c.Out.Int(db.Overhead())
			c.Out.BulkString("overhead.hashtable.expires")
			c.Out.Int(0) // Deadlines have no table of their own.
		}
	}
	number("overhead.total", u.overhead)
	number("keys.count", keys)
	number("keys.bytes-per-key", int64(ratio(u.added, keys)))
	number("dataset.bytes", u.dataset)
	fraction("dataset.percentage", 100*ratio(u.dataset, u.added))
	fraction("peak.percentage", 100*ratio(u.used, r.peak))
	number("allocator.allocated", u.heap.Used)
	number("allocator.active", u.active)
	number("allocator.resident", u.heap.Resident)
	for _, g := range u.gaps() {
		fraction(g.ratioName, ratio(g.size, g.ideal))
		number(g.bytesName, g.size-g.ideal)
	}
	c.Out.SetMap(mark, fields)
	return nil
}

func (r *Reporter) allocatorStats(c *command.Call) error {
	heap := c.Keyspace.Memory()
	var text strings.Builder
	line := func(what string, bytes int64) { fmt.Fprintf(&text, "%-26s %14d\n", what+":", bytes) }
	text.WriteString("Gyre's allocator, in bytes\n")
	line("In blocks", heap.Used)
	line("Between blocks", heap.Resident-heap.Idle-heap.Used)
	line("Reclaimable by compaction", c.Keyspace.Reclaimable())
	line("In empty pages", heap.Idle)
	line("Resident", heap.Resident)
	line("Mapped", heap.Mapped)
	line("Go runtime, besides", info.GoMemory())
	c.Out.Verbatim("txt", text.String())
	return nil
}

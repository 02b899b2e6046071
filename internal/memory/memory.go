// Package memory reports where a server's memory is: INFO's section on it, and
// the MEMORY command. It belongs to the event loop.
//
// Memory in use is the keyspace's blocks, the replication stream and the clients'
// buffers. Only the blocks and the backlog count towards eviction.
// The rest of what the process holds, which is
// holes between blocks and the Go runtime, shows in the resident size.
package memory

import (
	"gyre/internal/client"
	"gyre/internal/config"
	"gyre/internal/info"
	"gyre/internal/script"
	"gyre/keyspace"
)

// Host is the parts of a server that hold memory.
type Host struct {
	Keyspace *keyspace.Keyspace
	Config   *config.Config
	Clients  *client.Registry
	// AOFBuffer returns the bytes that wait to be written to the append-only file.
	AOFBuffer func() int64
	// Stream returns the bytes of the replication stream that are kept as the
	// backlog, and beyond that for replicas that lag.
	Stream func() (backlog, lag int64)
	// Scripts tells what scripts and functions hold.
	Scripts func() script.Usage
	// Release starts to give the Go heap's free memory back to the system.
	Release func()
}

// Reporter reports on one server.
type Reporter struct {
	host          Host
	startup, peak int64
}

// New returns a Reporter for a server that has no data or clients yet.
func New(host Host) *Reporter {
	r := &Reporter{host: host}
	r.startup = r.Sample()
	return r
}

// Sample returns the memory in use, and notes it if it is a peak.
func (r *Reporter) Sample() int64 {
	backlog, lag := r.host.Stream()
	used := r.host.Keyspace.Memory().Used + r.host.Clients.Memory() + backlog + lag
	r.peak = max(r.peak, used)
	return used
}

// usage is the counts of one instant, in bytes.
type usage struct {
	heap                     keyspace.Memory
	active                   int64 // the heap's pages that hold a block
	used, clients, resident  int64
	backlog, lag             int64
	overhead, dataset, added int64 // added is what is used beyond the start
}

func (r *Reporter) measure() usage {
	ks := r.host.Keyspace
	u := usage{heap: ks.Memory(), used: r.Sample(), clients: r.host.Clients.Memory()}
	u.active = u.heap.Resident - u.heap.Idle
	u.backlog, u.lag = r.host.Stream()
	u.overhead = r.startup + u.clients + u.backlog + u.lag
	for i := range ks.Databases() {
		u.overhead += ks.DB(i).Overhead()
	}
	u.dataset, u.added = u.used-u.overhead, u.used-r.startup
	var known bool
	if u.resident, known = info.Resident(); !known {
		u.resident = u.heap.Resident + info.GoMemory()
	}
	return u
}

// gap is a size and the smaller one that it ideally equals, under its names in
// INFO, and for the ratio and the difference in MEMORY STATS.
type gap struct {
	field, ratioName, bytesName string
	size, ideal                 int64
}

func (u usage) gaps() []gap {
	return []gap{
		{"allocator_frag", "allocator-fragmentation.ratio", "allocator-fragmentation.bytes", u.active, u.heap.Used},
		{"allocator_rss", "allocator-rss.ratio", "allocator-rss.bytes", u.heap.Resident, u.active},
		{"rss_overhead", "rss-overhead.ratio", "rss-overhead.bytes", u.resident, u.heap.Resident},
		{"mem_fragmentation", "fragmentation", "fragmentation.bytes", u.resident, u.used},
	}
}

// ratio is zero where there is nothing to compare with, as in an empty heap.
func ratio(a, b int64) float64 {
	if b == 0 {
		return 0
	}
	return float64(a) / float64(b)
}

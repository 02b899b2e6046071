package memory

import (
	"fmt"
	"strings"

	"gyre/internal/command"
	"gyre/internal/config"
	"gyre/internal/info"
)

// notable is the least amount of memory that the doctor remarks on.
const notable = 8 << 20

func (r *Reporter) doctor(c *command.Call) error {
	u := r.measure()
	text := fmt.Sprintf("%s is in use, and the process holds %s.\n", info.Human(u.used), info.Human(u.resident))
	findings := diagnose(u, c.Keyspace.Reclaimable(), &c.Config.Memory)
	if findings == nil {
		findings = []string{"No memory problem was found."}
	}
	c.Out.Verbatim("txt", text+"\n"+strings.Join(findings, "\n\n")+"\n")
	return nil
}

func diagnose(u usage, reclaimable int64, cfg *config.Memory) (findings []string) {
	note := func(format string, bytes int64) { findings = append(findings, fmt.Sprintf(format, info.Human(bytes))) }
	limit := cfg.MemoryLimit()
	if cfg.ContainerMemory > 0 && (limit == 0 || limit > cfg.ContainerMemory) {
		note("maxmemory does not keep the process within its container's %s, so the system may kill it. "+
			"Set maxmemory below that.", cfg.ContainerMemory)
	}
	if limit > 0 && cfg.MaxMemoryPolicy == "noeviction" && u.heap.Used > limit-limit/10 {
		note("The data takes over 90%% of maxmemory (%s), where noeviction refuses writes. "+
			"Raise maxmemory, delete keys, or choose another maxmemory-policy.", limit)
	}
	if free := reclaimable + u.heap.Idle; free > max(notable, u.heap.Used/10) {
		note("%s is free but still resident. It is given back gradually; MEMORY PURGE does that at once.", free)
	}
	if u.clients > max(notable, u.heap.Used/10) {
		note("Clients hold %s. Look for a large tot-mem in CLIENT LIST; maxmemory-clients bounds the sum.", u.clients)
	}
	return findings
}

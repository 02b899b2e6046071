package memory

import (
	"fmt"

	"gyre/internal/config"
	"gyre/internal/info"
	"gyre/internal/logging"
)

// LogLimit says what maxmemory is and where it came from, and warns if it does
// not fit the container.
func LogLimit(log *logging.Logger, cfg *config.Memory) {
	limit, container := cfg.MemoryLimit(), info.Human(cfg.ContainerMemory)
	switch {
	case limit > 0:
		log.Noticef("maxmemory is %s (%s), with policy %s", info.Human(limit), origin(cfg), cfg.MaxMemoryPolicy)
	case cfg.ContainerMemory > 0:
		log.Noticef("maxmemory is off (as configured), although the container's limit is %s", container)
	case cfg.MaxMemory.IsSet:
		log.Noticef("maxmemory is off (%s)", origin(cfg))
	default:
		log.Noticef("maxmemory is off (not set, and no container limit applies)")
	}
	if cfg.ContainerMemory > 0 && limit > cfg.ContainerMemory {
		log.Warningf("maxmemory exceeds the container's limit of %s: the system may kill the process before it is reached", container)
	}
}

func origin(cfg *config.Memory) string {
	whole := "the machine's " + info.Human(cfg.MachineMemory)
	if cfg.ContainerMemory > 0 {
		whole = "the container's " + info.Human(cfg.ContainerMemory)
	}
	switch {
	case !cfg.MaxMemory.IsSet:
		return fmt.Sprintf("by default %d%% of %s", config.DefaultMemoryPercent, whole)
	case cfg.MaxMemory.IsPercent:
		return fmt.Sprintf("configured as %d%% of %s", cfg.MaxMemory.Number, whole)
	}
	return "as configured"
}

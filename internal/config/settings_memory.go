package config

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"gyre/internal/num"
	"gyre/keyspace"
)

// Memory holds the settings that bound memory.
type Memory struct {
	// ContainerMemory is the limit on the process, or zero if it has none, and
	// MachineMemory is what the machine has. The program sets them.
	ContainerMemory, MachineMemory int64

	MaxMemory        Amount
	MaxMemoryClients Amount
	MaxMemoryPolicy  string
	MaxMemorySamples int
	EvictionTenacity int
	LFULogFactor     int
	LFUDecayTime     int // minutes
	Removals         Removals
}

// Amount is a number of bytes, or a percentage of some other amount.
type Amount struct {
	Number    int64
	IsPercent bool
	IsSet     bool
}

func (a Amount) of(whole int64) int64 {
	if a.IsPercent {
		return whole / 100 * a.Number
	}
	return a.Number
}

// DefaultMemoryPercent of a container's limit is maxmemory, unless that is set.
const DefaultMemoryPercent = 80

// MemoryLimit returns maxmemory in bytes. Zero is no limit.
func (m *Memory) MemoryLimit() int64 {
	switch {
	case !m.MaxMemory.IsSet:
		return m.ContainerMemory / 100 * DefaultMemoryPercent
	case m.ContainerMemory > 0:
		return m.MaxMemory.of(m.ContainerMemory)
	}
	return m.MaxMemory.of(m.MachineMemory)
}

// ClientMemoryLimit returns maxmemory-clients in bytes. Zero is no limit.
func (m *Memory) ClientMemoryLimit() int64 { return m.MaxMemoryClients.of(m.MemoryLimit()) }

// UsesLFU reports whether keys keep a count of their uses, in place of the time of the last.
func (m *Memory) UsesLFU() bool { return strings.HasSuffix(m.MaxMemoryPolicy, "-lfu") }

// Usage returns how the keyspace is to record the uses of keys.
func (m *Memory) Usage() keyspace.Usage {
	return keyspace.Usage{ByFrequency: m.UsesLFU(), LogFactor: m.LFULogFactor, DecayMinutes: m.LFUDecayTime}
}

// UsesLRU reports whether keys are evicted by the time of their last use.
func (m *Memory) UsesLRU() bool { return strings.HasSuffix(m.MaxMemoryPolicy, "-lru") }

func (c *Config) memorySettings() table {
	return append(table{
		{name: "maxmemory", def: "auto", value: amountValue{&c.MaxMemory, true},
			shown: func() string { return fmt.Sprint(c.MemoryLimit()) },
			doc:   "Most memory to use, or a percentage of the container's or machine's. 0 is no limit; auto is 80% of a container's, and otherwise 0."},
		{name: "maxmemory-policy", def: "noeviction", value: enum(&c.MaxMemoryPolicy, "volatile-lru", "volatile-lfu",
			"volatile-random", "volatile-ttl", "allkeys-lru", "allkeys-lfu", "allkeys-random", "noeviction"),
			doc: "Which keys to evict at maxmemory."},
		{name: "maxmemory-samples", def: "5", value: integer(&c.MaxMemorySamples, 1, math.MaxInt32),
			doc: "How many keys to compare for each that is evicted. Gyre compares twice this, up to 128."},
		{name: "maxmemory-eviction-tenacity", def: "10", value: integer(&c.EvictionTenacity, 0, 100),
			doc: "How long eviction may go on at a stretch: 10 is half a millisecond, and 100 has no limit."},
		{name: "maxmemory-clients", def: "0", value: amountValue{&c.MaxMemoryClients, false},
			doc: "Most memory for all clients' buffers, or a percentage of maxmemory; beyond it the largest are disconnected. 0 is no limit."},
		{name: "lfu-log-factor", def: "10", value: integer(&c.LFULogFactor, 0, math.MaxInt32),
			doc: "How slowly a key's count of uses grows."},
		{name: "lfu-decay-time", def: "1", value: integer(&c.LFUDecayTime, 0, math.MaxInt32),
			doc: "Minutes of disuse that take one off a key's count; 0 means never."},
	}, c.removalSettings()...)
}

type amountValue struct {
	field     *Amount
	mayBeAuto bool
}

func (amountValue) syntax() string { return "<bytes>|<percent>%" }

func (v amountValue) String() string {
	switch {
	case v.mayBeAuto && !v.field.IsSet:
		return "auto"
	case v.field.IsPercent:
		return fmt.Sprint(v.field.Number, "%")
	}
	return fmt.Sprint(v.field.Number)
}

func (v amountValue) parse(text string) error {
	if v.mayBeAuto && strings.EqualFold(text, "auto") {
		*v.field = Amount{}
		return nil
	}
	if digits, isPercent := strings.CutSuffix(text, "%"); isPercent {
		if n, err := strconv.ParseUint(digits, 10, 63); err == nil && n > 100 {
			return refusal("percentage argument must be less or equal to 100")
		} else if err == nil {
			*v.field = Amount{Number: int64(n), IsPercent: true, IsSet: true}
			return nil
		}
	} else if n, ok := num.ParseBytes(text); ok && n >= 0 && text != "" {
		*v.field = Amount{Number: n, IsSet: true}
		return nil
	}
	if v.mayBeAuto { // It is maxmemory, which takes no percentage in Redis.
		return refusal("argument must be a memory value")
	}
	return refusal("argument must be a memory or percent value")
}

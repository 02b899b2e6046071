package observe

import (
	"fmt"
	"strings"
	"time"

	"gyre/internal/command"
)

// The kinds of event.
const (
	slowCommand   = "command"
	fastCommand   = "fast-command"
	ExpiryCycle   = "expire-cycle"
	EvictionCycle = "eviction-cycle"
	TidyingCycle  = "active-defrag-cycle"
)

func adviceFor(event string) string {
	const starved = "Check that the container's CPU is not throttled, and that the machine does not swap."
	switch event {
	case slowCommand:
		return "SLOWLOG GET names the commands. Prefer SCAN and ranges to reading a large key whole."
	case fastCommand:
		return "These take constant time, unless their arguments are huge. " + starved
	case EvictionCycle:
		return "A lower maxmemory-eviction-tenacity makes each stretch of eviction shorter."
	}
	return "This work stops after half a millisecond. " + starved
}

func (s *series) summary() (low, high, mean int64) {
	low = s.longest
	for _, spike := range s.spikes {
		low, high, mean = min(low, spike.millis), max(high, spike.millis), mean+spike.millis
	}
	return low, high, mean / int64(len(s.spikes))
}

func (o *Observer) latencyDoctor(c *command.Call) error {
	var b strings.Builder
	switch {
	case len(o.events) > 0:
	case o.cfg.LatencyThreshold == 0:
		b.WriteString("Latency monitoring is disabled. CONFIG SET latency-monitor-threshold <milliseconds> enables it.\n")
	default:
		fmt.Fprintf(&b, "No event has taken %d ms or more.\n", o.cfg.LatencyThreshold)
	}
	for i, name := range o.eventNames() {
		s := o.events[name]
		_, _, mean := s.summary()
		fmt.Fprintf(&b, "%d. %s: %d latency spikes (average %dms), the latest %s ago. Worst all time event %dms.\n   %s\n",
			i+1, name, len(s.spikes), mean, o.age(s.latest()), s.longest, adviceFor(name))
	}
	c.Out.Verbatim("txt", b.String())
	return nil
}

func (o *Observer) latencyGraph(c *command.Call) error {
	const width = 56
	s := o.events[string(c.Args[2])]
	if s == nil {
		return command.Errorf("ERR No samples available for event '%s'", command.Excerpt(c.Args[2], 128))
	}
	var b strings.Builder
	low, high, _ := s.summary()
	fmt.Fprintf(&b, "%s - high %d ms, low %d ms (all time high %d ms)\n%s\n", c.Args[2], high, low, s.longest, strings.Repeat("-", 80))
	for _, spike := range s.spikes {
		fmt.Fprintf(&b, "%9s ago %6d ms %s\n", o.age(spike), spike.millis, strings.Repeat("#", int(max(spike.millis*width/high, 1))))
	}
	c.Out.Verbatim("txt", b.String())
	return nil
}

func (o *Observer) age(s spike) time.Duration {
	return time.Duration(o.unixSeconds()-s.at) * time.Second
}

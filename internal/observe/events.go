package observe

import (
	"maps"
	"slices"
	"time"

	"gyre/internal/command"
)

// seriesLength is how many spikes are kept of each kind of event.
const seriesLength = 160

// spike is the longest event of one kind in one second.
type spike struct{ at, millis int64 }

type series struct {
	spikes  []spike // oldest first, and never none
	longest int64   // ever
}

func (s *series) latest() spike { return s.spikes[len(s.spikes)-1] }

// Event tells the latency monitor how long something has held the loop.
func (o *Observer) Event(name string, took time.Duration) {
	if o.cfg.LatencyThreshold == 0 || took.Milliseconds() < o.cfg.LatencyThreshold {
		return
	}
	s, latest := o.events[name], spike{o.unixSeconds(), took.Milliseconds()}
	switch {
	case s == nil:
		s = &series{spikes: []spike{latest}}
		o.events[name] = s
	case s.latest().at == latest.at:
		s.spikes[len(s.spikes)-1].millis = max(s.latest().millis, latest.millis)
	default:
		s.spikes = append(s.spikes[max(len(s.spikes)-seriesLength+1, 0):], latest)
	}
	s.longest = max(s.longest, latest.millis)
}

func (o *Observer) eventNames() []string { return slices.Sorted(maps.Keys(o.events)) }

func (o *Observer) latencyLatest(c *command.Call) error {
	c.Out.Array(len(o.events))
	for _, name := range o.eventNames() {
		s := o.events[name]
		c.Out.Array(4)
		c.Out.BulkString(name)
		c.Out.Int(s.latest().at)
		c.Out.Int(s.latest().millis)
		c.Out.Int(s.longest)
	}
	return nil
}

func (o *Observer) latencyHistory(c *command.Call) error {
	var spikes []spike
	if s := o.events[string(c.Args[2])]; s != nil {
		spikes = s.spikes
	}
	c.Out.Array(len(spikes))
	for _, spike := range spikes {
		c.Out.Array(2)
		c.Out.Int(spike.at)
		c.Out.Int(spike.millis)
	}
	return nil
}

func (o *Observer) latencyReset(c *command.Call) error {
	before := len(o.events)
	if len(c.Args) == 2 {
		clear(o.events)
	}
	for _, name := range c.Args[2:] {
		delete(o.events, string(name))
	}
	return c.Count(before - len(o.events))
}

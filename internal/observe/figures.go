package observe

import "maps"

// Figures are what SLOWLOG and LATENCY tell, in a copy that any goroutine may read.
type Figures struct {
	SlowEntries int
	// LastSlowID and LastSlowMicros are zero while the slow log is empty.
	LastSlowID, LastSlowMicros int64

	Spikes    []Spike
	Durations []Durations
}

// Spike is the latest one of an event.
type Spike struct {
	Event      string
	At, Millis int64 // At is in Unix seconds
}

// Durations is the histogram of one command. All have the same bounds, so that they can be summed.
type Durations struct {
	Command       string
	Count, Micros int64 // of all calls
	Buckets       []Bucket
}

// Bucket counts the durations up to a bound.
type Bucket struct{ Micros, Within int64 }

// Figures returns the present ones.
func (o *Observer) Figures() Figures {
	f := Figures{SlowEntries: len(o.slowlog.entries)}
	if f.SlowEntries > 0 {
		last := &o.slowlog.entries[f.SlowEntries-1]
		f.LastSlowID, f.LastSlowMicros = last.id, last.took.Microseconds()
	}
	for _, name := range o.eventNames() {
		latest := o.events[name].latest()
		f.Spikes = append(f.Spikes, Spike{name, latest.at, latest.millis})
	}
	bounds := trueBounds()
	for _, spec := range o.table.All() {
		if u := &o.usage[spec.ID]; u.durations != nil && o.cfg.LatencyTracking {
			f.Durations = append(f.Durations, Durations{spec.Name, u.durations.count(), u.total.Microseconds(), u.durations.buckets(bounds)})
		}
	}
	return f
}

// trueBounds returns all that doublings can yield but the last, which also takes in longer durations.
func trueBounds() (bounds []int64) {
	var full histogram
	for i := range full {
		full[i] = 1
	}
	for bound := range full.doublings() {
		bounds = append(bounds, bound)
	}
	return bounds[:len(bounds)-1]
}

func (h *histogram) buckets(bounds []int64) []Bucket {
	buckets, counts, within := make([]Bucket, len(bounds)), maps.Collect(h.doublings()), int64(0)
	for i, bound := range bounds {
		within = max(within, counts[bound])
		buckets[i] = Bucket{bound, within}
	}
	return buckets
}

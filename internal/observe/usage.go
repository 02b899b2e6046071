package observe

import (
	"fmt"
	"strconv"
	"strings"
	"time"

	"gyre/internal/command"
	"gyre/internal/info"
)

// usage is the statistics of one command.
type usage struct {
	calls, rejected, failed int64
	total                   time.Duration
	durations               *histogram // nil until there is one
}

// ResetStats forgets the statistics of every command.
func (o *Observer) ResetStats() { o.usage, o.commandTime = make([]usage, len(o.table.All())), 0 }

// CommandStats writes the section of INFO with that name.
func (o *Observer) CommandStats(r *info.Report) {
	for _, spec := range o.table.All() {
		if u := &o.usage[spec.ID]; u.calls > 0 || u.rejected > 0 {
			r.Fieldf("cmdstat_"+spec.Name, "calls=%d,usec=%d,usec_per_call=%.2f,rejected_calls=%d,failed_calls=%d",
				u.calls, u.total.Microseconds(), micros(u.total)/float64(max(u.calls, 1)), u.rejected, u.failed)
		}
	}
}

// LatencyStats writes the section of INFO with that name.
func (o *Observer) LatencyStats(r *info.Report) {
	if !o.cfg.LatencyTracking {
		return
	}
	for _, spec := range o.table.All() {
		if h := o.usage[spec.ID].durations; h != nil {
			var parts []string
			for _, p := range o.cfg.LatencyPercentiles {
				parts = append(parts, fmt.Sprintf("p%s=%.3f", strconv.FormatFloat(p, 'f', -1, 64), micros(h.percentile(p))))
			}
			r.Field("latency_percentiles_usec_"+spec.Name, strings.Join(parts, ","))
		}
	}
}

// CommandTime returns how long all commands have run.
func (o *Observer) CommandTime() time.Duration { return o.commandTime }

func micros(d time.Duration) float64 { return float64(d) / float64(time.Microsecond) }

func (o *Observer) latencyHistogram(c *command.Call) error {
	named := map[*command.Spec]bool{}
	for _, name := range c.Args[2:] {
		if spec := o.table.Named(string(name)); spec != nil {
			named[spec] = true
		}
	}
	var specs []*command.Spec
	for _, spec := range o.table.All() {
		if o.usage[spec.ID].durations != nil && (len(c.Args) == 2 || named[spec] || named[spec.Parent]) {
			specs = append(specs, spec)
		}
	}
	c.Out.Map(len(specs))
	for _, spec := range specs {
		h := o.usage[spec.ID].durations
		var pairs []int64
		for bound, within := range h.doublings() {
			pairs = append(pairs, bound, within)
		}
		c.Out.BulkString(spec.Name)
		c.Out.Map(2)
		c.Out.BulkString("calls")
		c.Out.Int(h.count())
		c.Out.BulkString("histogram_usec")
		c.Out.Map(len(pairs) / 2)
		for _, n := range pairs {
			c.Out.Int(n)
		}
	}
	return nil
}

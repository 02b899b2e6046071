package metrics

import (
	"maps"
	"strconv"
	"strings"
)

func (s Snapshot) addCommands(p page, r report) {
	calls := p.family("commands_total", counter, "Calls of a command.")
	seconds := p.family("commands_duration_seconds_total", counter, "Time that a command has run.")
	rejected := p.family("commands_rejected_calls_total", counter, "Calls of a command that were not let run.")
	failed := p.family("commands_failed_calls_total", counter, "Calls of a command that ran and failed.")
	percentiles := p.family("latency_percentiles_usec", summary, "Durations of a command. A quantile is a percentage.")
	for cmd, field := range r.under("cmdstat_") {
		stats := maps.Collect(parts(field))
		calls.addField(stats["calls"], 1, "cmd", cmd)
		seconds.addField(stats["usec"], micros, "cmd", cmd)
		rejected.addField(stats["rejected_calls"], 1, "cmd", cmd)
		failed.addField(stats["failed_calls"], 1, "cmd", cmd)

		latencies := r.fields["latency_percentiles_usec_"+cmd]
		if latencies == "" {
			continue
		}
		for name, value := range parts(latencies) {
			percentiles.addField(value, 1, "cmd", cmd, "quantile", strings.TrimPrefix(name, "p"))
		}
		sum, _ := number(stats["usec"])
		count, _ := number(stats["calls"])
		percentiles.addPart("_sum", sum, "cmd", cmd)
		percentiles.addPart("_count", count, "cmd", cmd)
	}
	errors := p.family("errors_total", counter, "Error replies, by their first word.")
	for code, field := range r.under("errorstat_") {
		errors.addField(strings.TrimPrefix(field, "count="), 1, "err", code)
	}
}

// addDelays adds what SLOWLOG and LATENCY tell.
func (s Snapshot) addDelays(p page) {
	o := s.Observed
	p.family("slowlog_length", gauge, "Entries in the slow log.").add(float64(o.SlowEntries))
	p.family("slowlog_last_id", gauge, "ID of the latest entry in the slow log.").add(float64(o.LastSlowID))
	p.family("last_slow_execution_duration_seconds", gauge, "Duration of the latest entry in the slow log.").
		add(float64(o.LastSlowMicros) / micros)

	at := p.family("latency_spike_last", gauge, "Unix time of an event's latest spike.")
	took := p.family("latency_spike_duration_seconds", gauge, "Duration of an event's latest spike.")
	for _, spike := range o.Spikes {
		at.add(float64(spike.At), "event_name", spike.Event)
		took.add(float64(spike.Millis)/millis, "event_name", spike.Event)
	}

	durations := p.family("commands_latencies_usec", histogram, "Durations of a command.")
	for _, d := range o.Durations {
		for _, b := range d.Buckets {
			durations.addPart("_bucket", float64(b.Within), "cmd", d.Command, "le", strconv.FormatInt(b.Micros, 10))
		}
		durations.addPart("_bucket", float64(d.Count), "cmd", d.Command, "le", "+Inf")
		durations.addPart("_sum", float64(d.Micros), "cmd", d.Command)
		durations.addPart("_count", float64(d.Count), "cmd", d.Command)
	}
}

package config

import (
	"math"
	"strconv"
	"strings"

	"gyre/internal/num"
)

// Observability is the settings for the slow log, latency figures and metrics.
type Observability struct {
	SlowlogThreshold   int64 // microseconds, or negative for no log
	SlowlogMaxLen      int
	LatencyThreshold   int64 // milliseconds, or zero for no events
	LatencyTracking    bool
	LatencyPercentiles []float64
	MetricsPort        int
}

func (c *Config) observabilitySettings() table {
	return table{
		{name: "slowlog-log-slower-than", def: "10000", value: integer(&c.SlowlogThreshold, -1, math.MaxInt64),
			doc: "Microseconds from which a command enters the slow log; -1 for none."},
		{name: "slowlog-max-len", def: "128", value: integer(&c.SlowlogMaxLen, 0, math.MaxInt),
			doc: "Most entries that the slow log keeps."},
		{name: "latency-monitor-threshold", def: "0", value: integer(&c.LatencyThreshold, 0, math.MaxInt64),
			doc: "Milliseconds from which LATENCY records an event; 0 for none."},
		{name: "latency-tracking", def: "yes", value: boolean(&c.LatencyTracking),
			doc: "Keep a histogram of each command's durations."},
		{name: "latency-tracking-info-percentiles", def: "50 99 99.9", value: percentilesValue{&c.LatencyPercentiles}, flags: multiWord,
			doc: "Percentiles that INFO latencystats shows."},
		{name: "metrics-port", def: "0", value: integer(&c.MetricsPort, 0, math.MaxUint16),
			doc: "Port for /metrics, /healthz and /readyz over HTTP, on the addresses of bind; 0 for none."},
	}
}

type percentilesValue struct{ field *[]float64 }

func (percentilesValue) syntax() string { return "<percentile> ..." }

func (v percentilesValue) String() string {
	words := make([]string, len(*v.field))
	for i, p := range *v.field {
		words[i] = strconv.FormatFloat(p, 'f', -1, 64)
	}
	return strings.Join(words, " ")
}

func (v percentilesValue) parse(text string) error {
	var percentiles []float64
	for word := range strings.FieldsSeq(text) {
		p, ok := num.ParseFloat([]byte(word))
		if !ok {
			return refusal("Invalid latency-tracking-info-percentiles parameters")
		} else if p < 0 || p > 100 {
			return refusal("latency-tracking-info-percentiles parameters should sit between [0.0,100.0]")
		}
		percentiles = append(percentiles, p)
	}
	*v.field = percentiles
	return nil
}

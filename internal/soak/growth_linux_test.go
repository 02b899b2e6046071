package soak

import (
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"
	"text/tabwriter"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// A gauge is something that a server holds, and must not hold more and more of.
type gauge struct {
	name  string
	read  func(server) float64
	slack float64 // how much it may rise by chance
}

// Eviction hides a leak from used memory, by giving up data for it. The overhead shows one in the
// buffers that are counted, Go's figure one in the rest of its heap, and requireNoBlockLost one in the keyspace.
var gauges = []gauge{
	{"descriptors", entries("fd"), 1},
	{"threads", entries("task"), 3},
	{"resident MiB", mebibytes("used_memory_rss"), 6},
	{"used MiB", mebibytes("used_memory"), 2},
	{"overhead MiB", mebibytes("used_memory_overhead"), 1},
	{"Go MiB", mebibytes("mem_go_runtime"), 4},
}

func entries(folder string) func(server) float64 {
	return func(s server) float64 {
		list, err := os.ReadDir("/proc/" + s.Info("process_id") + "/" + folder)
		require.NoError(s.t, err)
		return float64(len(list))
	}
}

// mebibytes leaves out the backlog. That refills after each full sync, and on a slow machine may take many rounds to.
func mebibytes(field string) func(server) float64 {
	return func(s server) float64 {
		return float64(s.number(field)-s.number("mem_replication_backlog")) / (1 << 20)
	}
}

// A sample has a value for each gauge.
type sample struct {
	at     time.Duration
	values []float64
}

func (s server) sample(at time.Duration) sample {
	values := make([]float64, len(gauges))
	for i, g := range gauges {
		values[i] = g.read(s)
	}
	return sample{at, values}
}

// A history is one server's samples, evenly spaced.
type history []sample

func (h history) median(gauge int) float64 {
	values := make([]float64, len(h))
	for i, s := range h {
		values[i] = s.values[gauge]
	}
	slices.Sort(values)
	return values[len(values)/2]
}

// growth names the gauges that are higher in the last fifth of the run than in the second. The first is for warming up.
func (h history) growth() (grown []string) {
	fifth := len(h) / 5
	for i, g := range gauges {
		if early, late := h[fifth:2*fifth].median(i), h[len(h)-fifth:].median(i); late > early+g.slack {
			grown = append(grown, fmt.Sprintf("%s grew from %.4g to %.4g", g.name, early, late))
		}
	}
	return grown
}

// table shows the medians of each tenth of the run.
func (h history) table() string {
	var text strings.Builder
	w := tabwriter.NewWriter(&text, 0, 0, 2, ' ', tabwriter.AlignRight)
	fmt.Fprint(w, "until\t")
	for _, g := range gauges {
		fmt.Fprint(w, g.name, "\t")
	}
	for part := range slices.Chunk(h, (len(h)+9)/10) {
		fmt.Fprint(w, "\n", part[len(part)-1].at.Round(time.Second), "\t")
		for i := range gauges {
			fmt.Fprint(w, strconv.FormatFloat(part.median(i), 'g', 3, 64), "\t")
		}
	}
	fmt.Fprintln(w)
	_ = w.Flush() // a Builder cannot fail
	return text.String()
}

func TestGrowthIsASteadyRiseAndNotAWarmUpOrASpike(t *testing.T) {
	var h history
	for i := range 50 {
		values := make([]float64, len(gauges))
		values[0], values[1] = float64(i/10), float64(min(i, 10))
		if i == 45 {
			values[2] = 1000
		}
		h = append(h, sample{values: values})
	}
	assert.Equal(t, []string{"descriptors grew from 1 to 4"}, h.growth())
}

package metrics

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
)

const namespace = "redis_"

type kind string

const (
	gauge     kind = "gauge"
	counter   kind = "counter"
	summary   kind = "summary"
	histogram kind = "histogram"
)

// page collects samples, and writes them in Prometheus' text format. Names and
// help are this package's own; only the values of labels come from outside.
type page map[string]*family

// family is the samples under one name.
type family struct {
	kind    kind
	help    string
	samples []sample
	places  map[string]int // in samples, by series
}

type sample struct {
	series string // what follows the family's name: a suffix, and labels
	value  float64
}

// family returns the family of a name. One that gets no samples is not written.
func (p page) family(name string, kind kind, help string) *family {
	if p[name] == nil {
		p[name] = &family{kind: kind, help: help, places: map[string]int{}}
	}
	return p[name]
}

// add adds a sample. Labels alternate names and values.
func (f *family) add(value float64, labels ...string) { f.addPart("", value, labels...) }

// addPart adds a sample whose name has a suffix, such as "_sum". Prometheus allows
// a series only once, so counters that repeat are summed, and otherwise the first stays.
func (f *family) addPart(suffix string, value float64, labels ...string) {
	series := suffix + formatLabels(labels)
	if i, seen := f.places[series]; !seen {
		f.places[series] = len(f.samples)
		f.samples = append(f.samples, sample{series, value})
	} else if f.kind == counter {
		f.samples[i].value += value
	}
}

var labelEscaper = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", `\n`)

func formatLabels(labels []string) string {
	if len(labels) == 0 {
		return ""
	}
	var pairs []string
	for pair := range slices.Chunk(labels, 2) {
		pairs = append(pairs, pair[0]+`="`+labelEscaper.Replace(strings.ToValidUTF8(pair[1], "\uFFFD"))+`"`)
	}
	return "{" + strings.Join(pairs, ",") + "}"
}

func formatNumber(n float64) string { return strconv.FormatFloat(n, 'f', -1, 64) }

func (p page) text() (text []byte) {
	for _, name := range slices.Sorted(maps.Keys(p)) {
		f, name := p[name], namespace+name
		if len(f.samples) > 0 {
			text = fmt.Appendf(text, "# HELP %s %s\n# TYPE %[1]s %[3]s\n", name, f.help, f.kind)
		}
		for _, s := range f.samples {
			text = fmt.Appendf(text, "%s%s %s\n", name, s.series, formatNumber(s.value))
		}
	}
	return text
}

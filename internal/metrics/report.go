package metrics

import (
	"iter"
	"strconv"
	"strings"
)

// report is the text of INFO, taken apart.
type report struct {
	lines  []string
	fields map[string]string
}

func parseReport(text string) report {
	r := report{lines: strings.Split(text, "\r\n"), fields: map[string]string{}}
	for name, value := range r.under("") {
		r.fields[name] = value
	}
	return r
}

// under yields the fields whose names have a prefix, without it. A name can repeat.
func (r report) under(prefix string) iter.Seq2[string, string] {
	return pairs(r.lines, prefix, ":")
}

// parts yields the names and values in a field such as "keys=1,expires=0".
func parts(field string) iter.Seq2[string, string] {
	return pairs(strings.Split(field, ","), "", "=")
}

func pairs(items []string, prefix, separator string) iter.Seq2[string, string] {
	return func(yield func(name, value string) bool) {
		for _, item := range items {
			rest, wanted := strings.CutPrefix(item, prefix)
			if name, value, ok := strings.Cut(rest, separator); wanted && ok && !yield(name, value) {
				return
			}
		}
	}
}

// number returns the value of a field as Prometheus has it.
func number(value string) (_ float64, ok bool) {
	switch value {
	case "ok", "up":
		return 1, true
	case "err", "down":
		return 0, true
	}
	n, err := strconv.ParseFloat(value, 64)
	return n, err == nil
}

// addField adds a value from INFO, divided by scale. A field that is absent adds nothing.
func (f *family) addField(value string, scale float64, labels ...string) {
	if n, ok := number(value); ok {
		f.add(n/scale, labels...)
	}
}

// Package info formats the reply to INFO, and reads the facts about the process
// that go in it.
package info

import (
	"fmt"
	"strings"
)

// Section is a part of the reply.
type Section struct {
	Title string
	// Extra sections are left out unless they are named, or "all" is.
	Extra bool
	Write func(r *Report)
}

// Report collects the lines of the reply.
type Report struct{ text strings.Builder }

// Field adds a line. A float has two decimals, and a bool is 1 or 0.
func (r *Report) Field(name string, value any) {
	switch v := value.(type) {
	case bool:
		if value = 0; v {
			value = 1
		}
	case float64:
		value = fmt.Sprintf("%.2f", v)
	case string:
		value = strings.NewReplacer("\r", " ", "\n", " ").Replace(v)
	}
	fmt.Fprintf(&r.text, "%s:%v\r\n", name, value)
}

// Fieldf adds a line whose value is formatted.
func (r *Report) Fieldf(name, format string, args ...any) {
	r.Field(name, fmt.Sprintf(format, args...))
}

// Bytes adds an amount of memory, and the same again for people to read.
func (r *Report) Bytes(name string, n int64) {
	r.Field(name, n)
	r.Field(name+"_human", Human(n))
}

// Human formats an amount of memory, as in "1.50M".
func Human(n int64) string {
	if n < 1024 {
		return fmt.Sprintf("%dB", n)
	}
	amount, units := float64(n)/1024, "KMGTPE"
	for amount >= 1024 {
		amount, units = amount/1024, units[1:]
	}
	return fmt.Sprintf("%.2f%c", amount, units[0])
}

// Render returns the sections that the arguments of INFO ask for.
func Render(sections []Section, args [][]byte) string {
	wanted := map[string]bool{"default": len(args) == 0}
	for _, arg := range args {
		wanted[strings.ToLower(string(arg))] = true
	}
	var r Report
	for _, s := range sections {
		if wanted[strings.ToLower(s.Title)] || wanted["all"] || wanted["everything"] || wanted["default"] && !s.Extra {
			if r.text.Len() > 0 {
				r.text.WriteString("\r\n")
			}
			r.text.WriteString("# " + s.Title + "\r\n")
			s.Write(&r)
		}
	}
	return r.text.String()
}

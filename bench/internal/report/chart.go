package report

import (
	"encoding/xml"
	"fmt"
	"math"
	"strings"
)

// The layout, in pixels: labels, then the plot, then each bar's figure.
const (
	chartWidth  = 760
	margin      = 10
	plotLeft    = 170
	plotRight   = 660
	headerDepth = 84
	rowHeight   = 18
	barHeight   = 12
)

// ink has a contrast above 4:1 with both white and near black. The chart has no background,
// and an image cannot learn the colour of its page.
const ink = "#737b85"

// tieMargin is how far from 1 a median must be to count as a difference.
const tieMargin = 0.03

// verdict is how a bar is drawn. The three differ in more than colour.
type verdict struct{ note, fill, stroke string }

var (
	win  = verdict{"", "#58b0f0", "none"}
	tie  = verdict{" tie", "none", ink}
	loss = verdict{" loss", "#f5923e", "none"}
)

// judge gives the benefit of a doubt to the baseline.
func judge(s Spread) verdict {
	switch {
	case s.Median < 1-tieMargin:
		return loss
	case s.Median > 1+tieMargin && s.Low > 1:
		return win
	default:
		return tie
	}
}

// Chart is a bar chart of ratios, in which more is better. The zero value is empty.
type Chart struct {
	groups []barGroup
	most   float64 // of any range
}

type barGroup struct {
	name string
	bars []bar
}

type bar struct {
	label string
	Spread
}

// Add appends a bar. It starts a group, unless the bar before is in one of that name.
func (c *Chart) Add(group, label string, s Spread) {
	if c.Empty() || c.groups[len(c.groups)-1].name != group {
		c.groups = append(c.groups, barGroup{name: group})
	}
	last := &c.groups[len(c.groups)-1]
	last.bars = append(last.bars, bar{label, s})
	c.most = max(c.most, s.High)
}

// Empty reports whether there is no bar.
func (c *Chart) Empty() bool { return len(c.groups) == 0 }

// SVG draws the chart, with all of its groups to one scale.
func (c *Chart) SVG(title string) string {
	d := drawing{step: max(math.Ceil(c.most/8), 1)}
	if c.most <= 4 {
		d.step = 0.5
	}
	d.end = d.step * math.Ceil(max(c.most, 1.5)/d.step)
	d.header(title)
	y := headerDepth
	for _, g := range c.groups {
		y = d.group(y, g)
	}
	return fmt.Sprintf(`<svg xmlns="http://www.w3.org/2000/svg" width="%[1]d" height="%[2]d" viewBox="0 0 %[1]d %[2]d" role="img"`+
		` font-family="Helvetica, Arial, sans-serif" font-size="12" fill="%s">`+"\n<title>%s</title>\n%s</svg>\n",
		chartWidth, y, ink, escapeXML(title), d.body.String())
}

// drawing is an SVG's elements so far, and its scale.
type drawing struct {
	body      strings.Builder
	step, end float64 // the ratio between two ticks, and at the last
}

func (d *drawing) x(ratio float64) float64 { return plotLeft + (plotRight-plotLeft)*ratio/d.end }

func (d *drawing) header(title string) {
	d.text(margin, 22, `font-size="16" font-weight="bold"`, title)
	d.text(margin, 42, "", "A bar is the median of the rounds' ratios, and its whisker is their range.")
	for _, key := range []struct {
		x float64
		verdict
		meaning string
	}{
		{margin, win, fmt.Sprintf("win: over %.0f%% faster, and ahead in every round", 100*tieMargin)},
		{320, tie, "tie"},
		{385, loss, fmt.Sprintf("loss: over %.0f%% slower", 100*tieMargin)},
	} {
		d.box(key.x, 60, 20, key.verdict)
		d.text(key.x+26, 64, "", key.meaning)
	}
}

// group draws a heading, the bars and an axis from y down, and returns where they end.
func (d *drawing) group(y int, g barGroup) int {
	d.text(margin, y+12, `font-size="14" font-weight="bold"`, g.name)
	top := y + rowHeight + 2
	bottom := top + rowHeight*len(g.bars)
	for tick := 0.0; tick <= d.end; tick += d.step {
		d.path(`stroke-opacity="0.25"`, "M%.1f %dV%d", d.x(tick), top, bottom)
		if tick != 1 {
			d.text(d.x(tick), bottom+16, `text-anchor="middle"`, Fixed(tick, 1)+"x")
		}
	}
	for i, b := range g.bars {
		d.bar(top+rowHeight*i+rowHeight/2, b)
	}
	d.path(`stroke-width="1.5" stroke-dasharray="4 2"`, "M%.1f %dV%d", d.x(1), top-3, bottom+3)
	d.text(d.x(1), bottom+16, `text-anchor="middle" font-weight="bold"`, "1.0x")
	return bottom + 2*rowHeight
}

// bar draws a row whose middle is at y.
func (d *drawing) bar(y int, b bar) {
	v := judge(b.Spread)
	d.text(plotLeft-8, y+4, `text-anchor="end"`, b.label)
	d.box(plotLeft, y, d.x(b.Median)-plotLeft, v)
	d.path(`stroke-width="1.5"`, "M%.1f %dv8m0 -4H%.1fm0 -4v8", d.x(b.Low), y-4, d.x(b.High))
	d.text(plotRight+16, y+4, "", Fixed(b.Median, 2)+"x"+v.note)
}

func (d *drawing) box(x float64, middle int, width float64, v verdict) {
	fmt.Fprintf(&d.body, `<rect x="%.1f" y="%d" width="%.1f" height="%d" fill="%s" stroke="%s"/>`+"\n",
		x, middle-barHeight/2, width, barHeight, v.fill, v.stroke)
}

func (d *drawing) path(attributes, format string, args ...any) {
	fmt.Fprintf(&d.body, `<path d="%s" fill="none" stroke="%s" %s/>`+"\n", fmt.Sprintf(format, args...), ink, attributes)
}

func (d *drawing) text(x float64, y int, attributes, text string) {
	fmt.Fprintf(&d.body, `<text x="%.1f" y="%d" %s>%s</text>`+"\n", x, y, attributes, escapeXML(text))
}

// escapeXML also replaces the characters that XML cannot hold.
func escapeXML(text string) string {
	var escaped strings.Builder
	_ = xml.EscapeText(&escaped, []byte(text)) // a Builder never fails
	return escaped.String()
}

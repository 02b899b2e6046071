package report

import (
	"encoding/xml"
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

type parsedSVG struct {
	Title string   `xml:"title"`
	Texts []string `xml:"text"`
	Boxes []struct {
		Width float64 `xml:"width,attr"`
		Fill  string  `xml:"fill,attr"`
	} `xml:"rect"`
	Paths []struct {
		Data string `xml:"d,attr"`
	} `xml:"path"`
}

func parseSVG(t *testing.T, text string) (svg parsedSVG) {
	t.Helper()
	require.NoError(t, xml.Unmarshal([]byte(text), &svg))
	return svg
}

func TestOnlyAClearLeadIsAWin(t *testing.T) {
	for spread, want := range map[Spread]verdict{
		{1.04, 1.01, 1.1}: win, {1.5, 0.99, 1.6}: tie, {1.02, 1.01, 1.03}: tie, {0.98, 0.97, 0.99}: tie, {0.96, 0.9, 1.2}: loss,
	} {
		assert.Equal(t, want, judge(spread), spread)
	}
}

func TestBarsAreToScale(t *testing.T) {
	var c Chart
	c.Add("first", "a", Spread{1.5, 1.25, 2})
	c.Add("first", "b", Spread{1, 1, 1})
	c.Add("second", "c", Spread{0.5, 0.5, 0.5})
	require.Len(t, c.groups, 2)
	svg := parseSVG(t, c.SVG("title"))
	assert.Subset(t, svg.Texts, []string{"first", "second", "1.50x", "1.00x tie", "0.50x loss", "1.0x", "2.0x"})

	const unit = (plotRight - plotLeft) / 2.0
	require.Len(t, svg.Boxes, 6, "the legend and the bars")
	for i, ratio := range []float64{1.5, 1, 0.5} {
		assert.Equal(t, ratio*unit, svg.Boxes[3+i].Width)
		assert.Equal(t, svg.Boxes[i].Fill, svg.Boxes[3+i].Fill)
	}
	assert.Regexp(t, fmt.Sprintf(`M%.1f \d+v8m0 -4H%d\.0m`, plotLeft+1.25*unit, plotRight), fmt.Sprint(svg.Paths), "the whisker")
}

func TestChartTextStaysText(t *testing.T) {
	const markup = `</text><script>"&amp;`
	var c Chart
	c.Add("g"+markup, "b"+markup, Spread{1, 1, 1})
	svg := parseSVG(t, c.SVG(markup+"\x00\xff"))
	assert.Equal(t, markup+"\uFFFD\uFFFD", svg.Title)
	assert.Subset(t, svg.Texts, []string{svg.Title, "g" + markup, "b" + markup})
}

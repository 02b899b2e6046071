package main

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"gyre/bench/internal/server"
)

func TestChartComparesGyreWithTheBaseline(t *testing.T) {
	file := filepath.Join(t.TempDir(), "chart.svg")
	o, err := parseOptions([]string{"-chart", file})
	require.NoError(t, err)
	b := bench{options: o, programs: []server.Program{{Name: "base"}, {Name: "other"}, {Name: "gyre"}}}
	require.ErrorContains(t, b.writeChart(), "no row of the chart")
	assert.NoFileExists(t, file)

	b.plot("suite", "row", [][]sample{{{rate: 2}}, {{rate: 3}}, {{rate: 5}}})
	require.NoError(t, b.writeChart())
	svg, err := os.ReadFile(file)
	require.NoError(t, err)
	assert.Regexp(t, `(?s)relative to base<.*>suite<.*>row<.*>2\.50x<`, string(svg))
}

func TestChartThatCannotBeDrawnIsRefusedAtOnce(t *testing.T) {
	for want, args := range map[string][]string{
		"needs the speed": {"-chart", "chart.svg", "-suite", "memory"},
		"is a folder":     {"-chart", t.TempDir()},
		"-chart: ":        {"-chart", filepath.Join(t.TempDir(), "missing", "chart.svg")},
	} {
		_, err := parseOptions(args)
		assert.ErrorContains(t, err, want)
	}
}

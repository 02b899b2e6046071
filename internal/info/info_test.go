package info

import (
	"testing"

	"github.com/stretchr/testify/require"
)

func TestRenderPicksSectionsAndKeepsTextOnItsLine(t *testing.T) {
	sections := []Section{
		{Title: "One", Write: func(r *Report) { r.Field("file", "a\r\nb:c"); r.Field("on", true) }},
		{Title: "Two", Extra: true, Write: func(r *Report) { r.Bytes("size", 1536) }},
	}
	const one, two = "# One\r\nfile:a  b:c\r\non:1\r\n", "# Two\r\nsize:1536\r\nsize_human:1.50K\r\n"
	require.Equal(t, one, Render(sections, nil))
	require.Equal(t, two, Render(sections, [][]byte{[]byte("TWO")}))
	require.Equal(t, one+"\r\n"+two, Render(sections, [][]byte{[]byte("all")}))
}

func TestRateForgetsOldSamples(t *testing.T) {
	var r Rate
	r.Sample(10_000, 0)
	r.Sample(10_100, 50)
	require.Equal(t, 500.0, r.PerSecond())
	r.Sample(11_100, 50)
	r.Sample(12_100, 50)
	require.Zero(t, r.PerSecond())
}

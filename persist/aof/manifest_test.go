package aof

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const sampleManifest = `file "a b.2.base.rdb" seq 2 type b
file "it's\n\xff" seq 1 type h
file a.3.incr.aof seq 3 type i
file a.4.incr.aof seq 4 type i
`

func TestManifestSyntax(t *testing.T) {
	m, err := parseManifest([]byte("# A comment\n" + sampleManifest))
	require.NoError(t, err)
	assert.Equal(t, manifest{
		base:       &part{"a b.2.base.rdb", 2},
		history:    []part{{"it's\n\xff", 1}},
		increments: []part{{"a.3.incr.aof", 3}, {"a.4.incr.aof", 4}},
	}, m)
	assert.Equal(t, sampleManifest, string(m.text()))

	m, err = parseManifest([]byte(" TYPE i startoffset 9 seq 1 file a\r\n"))
	require.NoError(t, err)
	assert.Equal(t, manifest{increments: []part{{"a", 1}}}, m)
}

func TestDamagedManifests(t *testing.T) {
	for text, want := range map[string]string{
		"":                         "no base and no increment",
		"file a seq 1 type h\n":    "no base and no increment",
		"file a seq 1 type i":      "has no end",
		"file a seq 1 type\n":      "not pairs",
		"file \"a seq 1 type i\n":  "not pairs",
		"file ../a seq 1 type i\n": "not the name of a file",
		"file a seq -1 type i\n":   "not a positive number",
		"file a seq 1 type x\n":    "not b, i or h",

		"file a seq 1 type b\nfile b seq 2 type b\n": "line 2, at offset 20: there is a second base",
		"file a seq 2 type i\nfile b seq 2 type i\n": "out of order",
	} {
		_, err := parseManifest([]byte(text))
		assert.ErrorContains(t, err, want, "%q", text)
	}
}

func TestSeqOfKnowsOnlyItsOwnNames(t *testing.T) {
	f := Folder{Name: "a"}
	for name, want := range map[string]int64{
		f.newBase(7, true).name: 7, f.newBase(8, false).name: 8, f.newIncrement(9).name: 9, "a": 1,
		"a.manifest": 0, f.marker(): 0, "ab.1.incr.aof": 0, "a.1.2.incr.aof": 0, "a.0.incr.aof": 0, "a.1.incr.aof.cut-1": 0,
	} {
		seq, ok := f.seqOf(name)
		assert.Equal(t, want, seq, name)
		assert.Equal(t, want > 0, ok, name)
	}
}

func FuzzManifest(f *testing.F) {
	f.Add([]byte(sampleManifest))
	f.Fuzz(func(t *testing.T, text []byte) {
		if m, err := parseManifest(text); err == nil {
			again, err := parseManifest(m.text())
			require.NoError(t, err)
			require.Equal(t, m, again)
		}
	})
}

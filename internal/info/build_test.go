package info

import (
	"runtime/debug"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestBuildNamesItsCommit(t *testing.T) {
	unknown := describeBuild(&debug.BuildInfo{})
	assert.Equal(t, "00000000", unknown.Commit)
	assert.False(t, unknown.Dirty)

	known := describeBuild(&debug.BuildInfo{Settings: []debug.BuildSetting{
		{Key: "vcs.revision", Value: "0123456789abcdef"}, {Key: "vcs.modified", Value: "true"},
	}})
	assert.Equal(t, "01234567", known.Commit)
	assert.True(t, known.Dirty)
	assert.Regexp(t, "^[0-9a-f]{16}$", known.ID)
	assert.NotEqual(t, unknown.ID, known.ID)
}

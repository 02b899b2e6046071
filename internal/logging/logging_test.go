package logging

import (
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
)

const prefix = "42:M 01 Dec 2026 15:04:05.006 "

func newTestLogger() (*Logger, *strings.Builder) {
	out := new(strings.Builder)
	l := New(out)
	l.pid = 42
	l.now = func() time.Time { return time.Date(2026, 12, 1, 15, 4, 5, 6e6, time.UTC) }
	return l, out
}

func TestLevels(t *testing.T) {
	lines := []string{prefix + ". 1\n", prefix + "- 2\n", prefix + "* 3\n", prefix + "# 4\n"}
	for level, first := range map[string]int{"debug": 0, "verbose": 1, "notice": 2, "warning": 3, "nothing": 4, "unknown": 2} {
		l, out := newTestLogger()
		l.SetLevel(level)
		l.Debugf("%d", 1)
		l.Verbosef("%d", 2)
		l.Noticef("%d", 3)
		l.Warningf("%d", 4)
		assert.Equal(t, strings.Join(lines[first:], ""), out.String(), level)
	}
}

func TestOneCallIsOneLine(t *testing.T) {
	l, out := newTestLogger()
	l.Noticef("%s", "\"é\"\r\n\x1b[0m\x00\xff\u2028")
	assert.Equal(t, prefix+`* "é"\r\n\x1b[0m\x00\xff\u2028`+"\n", out.String())
}

func TestConcurrentLinesStayWhole(t *testing.T) {
	l, out := newTestLogger()
	var wg sync.WaitGroup
	for range 50 {
		wg.Go(func() {
			l.SetLevel("verbose")
			l.Noticef("hello")
		})
	}
	wg.Wait()
	assert.Equal(t, strings.Repeat(prefix+"* hello\n", 50), out.String())
}

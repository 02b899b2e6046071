package observe

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"gyre/internal/config"
)

func TestEventsKeepTheWorstOfEachSecond(t *testing.T) {
	cfg, second := config.Default(), int64(0)
	o := New(cfg, func() int64 { return second * 1e6 })
	o.Event(ExpiryCycle, time.Hour)
	cfg.LatencyThreshold = 5
	o.Event(ExpiryCycle, 4*time.Millisecond)
	assert.Empty(t, o.events)

	o.Event(ExpiryCycle, time.Second)
	for second = 1; second <= seriesLength; second++ {
		for _, millis := range []time.Duration{5, 9, 7} {
			o.Event(ExpiryCycle, millis*time.Millisecond)
		}
	}
	s := o.events[ExpiryCycle]
	assert.Len(t, s.spikes, seriesLength)
	assert.Equal(t, []spike{{1, 9}, {seriesLength, 9}}, []spike{s.spikes[0], s.latest()})
	assert.EqualValues(t, 1000, s.longest)
}

package geocmd_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"gyre/internal/command/commandtest"
	"gyre/internal/command/geocmd"
)

func TestEventsAndEffects(t *testing.T) {
	r := commandtest.New(t, geocmd.Commands())
	for _, step := range []struct {
		request, events, effects string
		changes                  int64
	}{
		{"geoadd k nx 0 0 a -180 -85.05112878 b", "new k, zadd k", "zadd k nx 3377699720527872 a 0 b", 2},
		{"geoadd k 0 0 a", "", "", 0},
		{"georadius k 0 0 inf m", "", "", 0},
		{"georadius k 0 0 inf m store d", "new d, georadiusstore d", "georadius k 0 0 inf m store d", 2},
		{"geosearchstore d k frommember a bybox 1 1 m", "geosearchstore d", "geosearchstore d k frommember a bybox 1 1 m", 1},
		{"georadius k 9 9 1 m store d", "del d", "georadius k 9 9 1 m store d", 1},
		{"georadius k 9 9 1 m store d", "", "", 0},
	} {
		assert.Equal(t, commandtest.Trace{Events: step.events, Effects: step.effects, Changes: step.changes}, r.Run(step.request), step.request)
	}
}

func TestUsualRequestsAllocateNothing(t *testing.T) {
	assert.Zero(t, commandtest.New(t, geocmd.Commands()).Allocations(
		"geoadd k 1 1 a 1.1 1.1 b", "geoadd k 1.2 1.2 a", "geopos k a b", "geohash k a b", "geodist k a b km",
		"geosearch k frommember a byradius 100 km asc withdist withcoord withhash",
	))
}

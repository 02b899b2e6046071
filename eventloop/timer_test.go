package eventloop

import (
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestTimersFireInOrderAndNeverEarly(t *testing.T) {
	eachDriver(t, func(t *testing.T, o Options) {
		s := newServer(t, o, hooks{})
		rng := rand.New(rand.NewPCG(3, 4))
		deadlines := map[*Timer]time.Time{}
		var last time.Duration
		timers := make([]*Timer, 100)
		for i := range timers {
			timers[i] = s.NewTimer(func() {
				timer := timers[i]
				require.Contains(t, deadlines, timer, "fired while unarmed")
				assert.False(t, time.Now().Before(deadlines[timer]), "fired early")
				assert.GreaterOrEqual(t, timer.when, last)
				last = timer.when
				delete(deadlines, timer)
			})
		}
		for range 500 {
			timer := timers[rng.IntN(len(timers))]
			if rng.IntN(4) == 0 {
				timer.Stop()
				delete(deadlines, timer)
				continue
			}
			d := time.Duration(rng.Int64N(int64(20 * time.Millisecond)))
			deadlines[timer] = time.Now().Add(d)
			timer.Reset(d)
		}
		s.NewTimer(func() { t.Error("the longest duration overflowed") }).Reset(math.MaxInt64)
		s.NewTimer(s.Stop).Reset(20 * time.Millisecond)
		require.NoError(t, s.Run())
		assert.Empty(t, deadlines)
	})
}

func TestZeroTimerFiresOnceATurnBetweenClients(t *testing.T) {
	eachDriver(t, func(t *testing.T, o Options) {
		s := serve(t, o, hooks{})
		var timer *Timer
		var armedIn uint64
		fired := 0
		arm := func() {
			armedIn = s.turn
			timer.Reset(0)
		}
		s.do(func() {
			timer = s.NewTimer(func() {
				assert.Equal(t, armedIn+1, s.turn)
				fired++
				arm()
			})
			arm()
		})
		peer, _ := s.connect()
		peer.ping()
		s.until(func() bool { return fired > 100 })
	})
}

func TestResetDoesNotAllocate(t *testing.T) {
	timer := newServer(t, Options{}, hooks{}).NewTimer(func() {})
	assert.Zero(t, testing.AllocsPerRun(100, func() {
		timer.Reset(time.Second)
		timer.Reset(0)
		timer.Stop()
	}))
}

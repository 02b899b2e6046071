package stopwatch

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
)

func TestAgreesWithTheSystemClock(t *testing.T) {
	for _, w := range []Stopwatch{New(), {epoch: time.Now(), perUnit: 1}} {
		// However the test is scheduled, the readings lie between the two spans.
		outer, from, inner := time.Now(), w.Read(), time.Now()
		time.Sleep(5 * time.Millisecond)
		least, to, most := time.Since(inner), w.Read(), time.Since(outer)
		assert.Greater(t, w.Between(from, to), least*99/100)
		assert.Less(t, w.Between(from, to), most*101/100)
		assert.Zero(t, w.Between(to, from))
	}
}

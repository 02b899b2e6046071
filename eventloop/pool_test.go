package eventloop

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestBufferSizes(t *testing.T) {
	s := newServer(t, Options{}, hooks{})
	for n, want := range map[int]int{0: 4096, 4096: 4096, 4097: 8192, 1 << 20: 1 << 20, 1<<20 + 1: 1<<20 + 1} {
		b := s.Buffer(n)
		assert.Empty(t, b)
		assert.Equal(t, want, cap(b), "Buffer(%d)", n)
	}
}

func TestPoolIsLastInFirstOutAndBounded(t *testing.T) {
	s := newServer(t, Options{}, hooks{})
	for _, n := range []int{0, 2048, 5000, 2 << 20} {
		s.Recycle(make([]byte, n))
	}
	assert.Zero(t, s.pool.size)

	var last []byte
	for range 16 {
		last = make([]byte, 1<<20)
		s.Recycle(last)
	}
	s.Recycle(make([]byte, 1<<20))
	assert.Equal(t, 16<<20, s.pool.size)
	b := s.Buffer(1 << 20)
	assert.Empty(t, b)
	assert.Same(t, &last[0], &b[:1][0])
}

func TestSweepDropsUnusedBuffersAndThenRests(t *testing.T) {
	s := newServer(t, Options{}, hooks{})
	sweep := func() {
		require.True(t, s.pool.sweeper.armed())
		s.pool.sweeper.when = 0
		s.Stop()
		require.NoError(t, s.Run())
	}
	for range 3 {
		s.Recycle(make([]byte, minBuffer))
	}
	sweep()
	assert.Equal(t, 3*minBuffer, s.pool.size)
	s.Recycle(s.Buffer(1))
	sweep()
	assert.Equal(t, minBuffer, s.pool.size)
	sweep()
	assert.Zero(t, s.pool.size)
	assert.Empty(t, s.timers)
}

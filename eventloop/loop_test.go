package eventloop

import (
	"io"
	"net"
	"runtime"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"
)

func TestDriverChoice(t *testing.T) {
	assert.Equal(t, defaultDriver, newServer(t, Options{}, hooks{}).Driver())
	_, err := New(nil, Options{Driver: "select"})
	require.ErrorContains(t, err, `unknown event driver "select"`)
}

func TestPostsRunInOrder(t *testing.T) {
	eachDriver(t, func(t *testing.T, o Options) {
		s := serve(t, o, hooks{})
		const each = 5000
		var next [4]int
		var posters sync.WaitGroup
		for p := range next {
			posters.Go(func() {
				for i := range each {
					s.Post(func() {
						assert.Equal(t, next[p], i)
						next[p]++
					})
				}
			})
		}
		posters.Wait()
		s.do(func() { assert.Equal(t, [4]int{each, each, each, each}, next) })

		nested := make(chan struct{})
		s.Post(func() { s.Post(func() { close(nested) }) })
		receive(t, nested)
	})
}

func TestStopWritesThisTurnsOutput(t *testing.T) {
	eachDriver(t, func(t *testing.T, o Options) {
		for _, stop := range []func(*Loop){(*Loop).Stop, (*Loop).Close} {
			s := serve(t, o, hooks{data: func(c *Conn, in []byte) int {
				stop(c.loop)
				return echo(c, in)
			}})
			peer, _ := s.connect()
			peer.ping()
			receive(t, s.exited)
			s.Close()
			peer.expectEOF()
			require.ErrorIs(t, s.Run(), net.ErrClosed)
		}
	})
}

func TestIdleLoopSleeps(t *testing.T) {
	eachDriver(t, func(t *testing.T, o Options) {
		s := serve(t, o, hooks{})
		s.connect()
		var before uint64
		s.do(func() { before = s.turn })
		time.Sleep(120 * time.Millisecond)
		// One turn for the post, one for a dedicated loop to doze off, and a few for
		// the runtime's signals. A loop that kept polling would take sixty.
		s.do(func() { assert.LessOrEqual(t, s.turn-before, uint64(8)) })
	})
}

func TestSteadyTurnsDoNotAllocate(t *testing.T) {
	eachDriver(t, func(t *testing.T, o Options) {
		// Partial input, Resume and a write of several buffers are all on the path.
		s := serve(t, o, hooks{data: func(c *Conn, in []byte) int {
			c.Resume()
			echo(c, in[:3000])
			echo(c, in[3000:6000])
			return 6000
		}})
		peer, _ := s.connect()
		buf := make([]byte, 12000)
		var failure error
		allocs := testing.AllocsPerRun(50, func() {
			if _, err := peer.Write(buf); err != nil {
				failure = err
			}
			if _, err := io.ReadFull(peer.Conn, buf); err != nil {
				failure = err
			}
		})
		require.NoError(t, failure)
		if runtime.GOOS != "linux" {
			t.Skip("the portable vectored write allocates")
		}
		assert.Zero(t, allocs)
	})
}

func openDescriptors() (open []int) {
	for fd := range 1024 {
		if _, err := unix.FcntlInt(uintptr(fd), unix.F_GETFD, 0); err == nil {
			open = append(open, fd)
		}
	}
	return open
}

func TestCloseReleasesEverything(t *testing.T) {
	eachDriver(t, func(t *testing.T, o Options) {
		for _, run := range []bool{true, false} {
			path := socketPath(t)
			time.Sleep(time.Nanosecond) // the runtime opens its poller on first use
			goroutines, descriptors := runtime.NumGoroutine(), openDescriptors()

			s := newServer(t, o, hooks{open: func(c *Conn) { c.Send(make([]byte, 16<<20)) }})
			ln, err := s.Listen("unix", path, 0)
			require.NoError(t, err)
			peers := []client{dial(t, ln.Addr()), dial(t, ln.Addr())}
			if run {
				peer, c := s.start("tcp4", "127.0.0.1:0").connect()
				peers = append(peers, peer)
				s.until(func() bool { return len(s.live) == 3 && c.stalled })
				s.do(ln.Close)
				s.halt()
			}
			s.Close()
			s.Post(func() { t.Error("ran after Close") })
			for _, peer := range peers {
				require.NoError(t, peer.Close())
			}

			assert.NoFileExists(t, path)
			assert.Equal(t, descriptors, openDescriptors())
			eventually(t, func() bool { return runtime.NumGoroutine() <= goroutines })
		}
	})
}

func TestBusySurroundsTheWorkOfATurn(t *testing.T) {
	eachDriver(t, func(t *testing.T, o Options) {
		var busy bool
		o.Busy = func(now bool) {
			assert.NotEqual(t, busy, now)
			busy = now
		}
		s := serve(t, o, hooks{
			beforeWrite: func() { assert.True(t, busy) },
			data: func(c *Conn, in []byte) int {
				assert.True(t, busy)
				return echo(c, in)
			},
		})
		peer, _ := s.connect()
		peer.ping()
		s.halt()
		assert.False(t, busy)
	})
}

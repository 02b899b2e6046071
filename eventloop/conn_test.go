package eventloop

import (
	"net"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestCloseWithinData(t *testing.T) {
	eachDriver(t, func(t *testing.T, o Options) {
		s := serve(t, o, hooks{data: func(c *Conn, in []byte) int {
			assert.False(t, c.closed, "Data after Close")
			if len(in) < 4 {
				return 0
			}
			c.Resume()
			echo(c, in)
			c.Close()
			c.Close()
			for range 4 {
				clear(c.loop.Buffer(1)[:minBuffer])
			}
			assert.Equal(t, "quit", string(in))
			c.Send([]byte("dropped"))
			assert.Zero(t, c.Pending())
			return 1
		}})
		peer, c := s.connect()
		peer.send("qu")
		s.until(func() bool { return c.Buffered() == 2 })
		peer.send("it")
		peer.expectEOF()
		s.do(func() {
			assert.Equal(t, -1, c.FD())
			assert.Zero(t, c.Memory())
		})
	})
}

func TestCloseAnotherReadyConnection(t *testing.T) {
	eachDriver(t, func(t *testing.T, o Options) {
		calls := 0
		s := serve(t, o, hooks{data: func(c *Conn, in []byte) int {
			calls++
			if other, ok := c.Context.(*Conn); ok {
				other.Close()
			}
			return echo(c, in)
		}})
		peerA, a := s.connect()
		peerB, b := s.connect()
		// With the loop held, both become ready and a third waits for a descriptor.
		hold := make(chan struct{})
		s.do(func() {
			a.Context, b.Context = b, a
			s.Post(func() { <-hold })
		})
		peerA.send("a")
		peerB.send("b")
		third := dial(t, s.ln.Addr())
		close(hold)
		receive(t, s.gone)
		third.ping()
		s.do(func() {
			assert.Equal(t, 2, calls)
			assert.Len(t, s.live, 2)
		})
	})
}

func TestCloseWithinOpenAndClosed(t *testing.T) {
	eachDriver(t, func(t *testing.T, o Options) {
		var first *Conn
		s := serve(t, o, hooks{
			open: func(c *Conn) {
				if first == nil {
					first = c
					return
				}
				c.Send([]byte("full"))
				c.CloseAfterWrite()
			},
			closed: func(*Conn) { first.Close() },
		})
		one, _ := s.connect()
		two, _ := s.connect()
		two.expect("full")
		two.expectEOF()
		one.expectEOF()
	})
}

func TestCloseAfterWriteDiscardsInput(t *testing.T) {
	reply := noise(4 << 20)
	eachDriver(t, func(t *testing.T, o Options) {
		// On a Unix socket no input is still in flight once the peer's write returns.
		path := socketPath(t)
		s := newServer(t, o, hooks{data: func(c *Conn, _ []byte) int {
			assert.False(t, c.draining, "Data after CloseAfterWrite")
			c.Send([]byte(reply))
			c.Resume()
			c.CloseAfterWrite()
			return 0
		}}).start("unix", path)
		peer, _ := s.connect()
		peer.send(reply)
		peer.expect(reply)
		peer.expectEOF()
	})
}

func TestCloseAfterWriteWithUnreadInputDoesNotReset(t *testing.T) {
	eachDriver(t, func(t *testing.T, o Options) {
		s := serve(t, o, hooks{})
		peer, c := s.connect()
		s.do(func() {
			peer.send("unread")
			c.Send([]byte("bye"))
			c.CloseAfterWrite()
		})
		peer.expect("bye")
		peer.expectEOF()
	})
}

func TestHangUpIsSeenWithInputUnconsumed(t *testing.T) {
	eachDriver(t, func(t *testing.T, o Options) {
		s := serve(t, o, hooks{data: func(*Conn, []byte) int { return 0 }})
		peer, c := s.connect()
		peer.send(noise(1 << 20))
		require.NoError(t, peer.Close())
		assert.Same(t, c, receive(t, s.gone))
	})
}

func halfClose(peer client) {
	peer.t.Helper()
	tcp, ok := peer.Conn.(*net.TCPConn)
	require.True(peer.t, ok)
	require.NoError(peer.t, tcp.CloseWrite())
}

func TestHangUpDoesNotWaitForAFullSocket(t *testing.T) {
	eachDriver(t, func(t *testing.T, o Options) {
		s := serve(t, o, hooks{open: func(c *Conn) { c.Send(make([]byte, 32<<20)) }})
		peer, c := s.connect()
		s.until(func() bool { return c.stalled })
		halfClose(peer)
		assert.Same(t, c, receive(t, s.gone))
	})
}

func TestRequestsAreDeliveredAfterHangUp(t *testing.T) {
	requests := strings.Repeat("0123456789", 50)
	eachDriver(t, func(t *testing.T, o Options) {
		delivered := 0
		s := serve(t, o, hooks{data: func(c *Conn, in []byte) int {
			delivered++
			c.Resume()
			return echo(c, in[:1])
		}})
		listening, _ := s.connect()
		listening.send(requests)
		halfClose(listening)
		listening.expect(requests)
		listening.expectEOF()
		receive(t, s.gone)

		// Replies to this one fail, which must not lose its requests.
		departed, _ := s.connect()
		departed.send(requests)
		require.NoError(t, departed.Close())
		receive(t, s.gone)
		s.do(func() { assert.Equal(t, 2*len(requests), delivered) })
	})
}

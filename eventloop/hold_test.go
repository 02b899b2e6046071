package eventloop

import (
	"net"
	"os"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func (s *server) sendHeld(c *Conn, text string, held int) {
	s.do(func() {
		c.Send([]byte(text))
		c.Hold(held)
	})
}

// expectQuiet checks that nothing arrives for a while, and that the loop sleeps meanwhile.
func (s *server) expectQuiet(peer client) {
	s.t.Helper()
	var before uint64
	s.do(func() { before = s.turn })
	require.NoError(s.t, peer.SetReadDeadline(time.Now().Add(30*time.Millisecond)))
	_, err := peer.Read(make([]byte, 1))
	require.ErrorIs(s.t, err, os.ErrDeadlineExceeded)
	require.NoError(s.t, peer.SetReadDeadline(time.Now().Add(patient)))
	s.do(func() { assert.Less(s.t, s.turn-before, uint64(20), "turns") })
}

func TestHeldOutputLeavesAsItIsReleased(t *testing.T) {
	long := noise(8 << 20)
	eachDriver(t, func(t *testing.T, o Options) {
		s := serve(t, o, hooks{})
		peer, c := s.connect()
		s.sendHeld(c, "free|one|", len("one|"))
		s.sendHeld(c, long+"two", len(long+"two"))
		peer.expect("free|")
		s.expectQuiet(peer)
		s.do(func() { c.Release(len("one|" + long)) })
		peer.expect("one|" + long)
		s.expectQuiet(peer)
		s.do(func() { c.Release(len("two")) })
		peer.expect("two")
		peer.ping()
	})
}

func TestHeldOutputDelaysAnOrderlyClose(t *testing.T) {
	for name, end := range map[string]func(*server, client, *Conn){
		"by the server": func(s *server, _ client, c *Conn) { s.do(c.CloseAfterWrite) },
		"by the peer": func(s *server, peer client, c *Conn) {
			require.NoError(s.t, peer.Conn.(*net.TCPConn).CloseWrite())
			s.until(func() bool { return c.hungUp })
		},
	} {
		t.Run(name, func(t *testing.T) {
			eachDriver(t, func(t *testing.T, o Options) {
				s := serve(t, o, hooks{})
				peer, c := s.connect()
				s.sendHeld(c, "last", 4)
				end(s, peer, c)
				s.expectQuiet(peer)
				s.do(func() { c.Release(4) })
				peer.expect("last")
				peer.expectEOF()
			})
		})
	}
}

func TestCloseDropsHeldOutput(t *testing.T) {
	eachDriver(t, func(t *testing.T, o Options) {
		s := serve(t, o, hooks{})
		peer, c := s.connect()
		s.sendHeld(c, "never", 5)
		s.do(c.Close)
		receive(t, s.gone)
		s.do(func() {
			c.Release(5)
			assert.Zero(t, c.Memory())
		})
		peer.expectEOF()
	})
}

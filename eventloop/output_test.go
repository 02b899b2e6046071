package eventloop

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"golang.org/x/sys/unix"
)

func TestSlowReaderGetsEverything(t *testing.T) {
	stream := noise(32 << 20)
	eachDriver(t, func(t *testing.T, o Options) {
		s := serve(t, o, hooks{})
		peer, c := s.connect()
		const half = 16 << 20
		s.do(func() { c.Send([]byte(stream[:half])) })
		s.until(func() bool { return c.stalled })
		s.do(func() {
			for rest, n := stream[half:], 1; rest != ""; n = n*7%100_003 + 1 {
				piece := rest[:min(n, len(rest))]
				c.Send(append(s.Buffer(len(piece)), piece...))
				rest = rest[len(piece):]
			}
		})
		for rest := stream; rest != ""; rest = rest[1<<20:] {
			peer.expect(rest[:1<<20])
		}
		s.until(func() bool { return c.Pending() == 0 && c.Memory() == 0 })
	})
}

func TestPeerMayWriteEverythingBeforeReading(t *testing.T) {
	stream := noise(24 << 20)
	eachDriver(t, func(t *testing.T, o Options) {
		peer, _ := serve(t, o, hooks{}).connect()
		peer.send(stream)
		peer.expect(stream)
	})
}

func TestSmallSendsStayDense(t *testing.T) {
	eachDriver(t, func(t *testing.T, o Options) {
		s := serve(t, o, hooks{})
		peer, c := s.connect()
		const count = 200_000
		s.do(func() {
			for range count {
				echo(c, []byte("+OK\r\n"))
			}
			assert.Equal(t, 5*count, c.Pending())
			assert.InEpsilon(t, c.Pending(), c.Memory(), 0.01)
		})
		peer.expect(strings.Repeat("+OK\r\n", count))
	})
}

func TestNothingIsWrittenUntilBeforeWriteReturns(t *testing.T) {
	eachDriver(t, func(t *testing.T, o Options) {
		var conn *Conn
		pending := make(chan int, 1)
		s := serve(t, o, hooks{
			data: func(c *Conn, in []byte) int {
				conn = c
				return echo(c, in)
			},
			beforeWrite: func() {
				if conn != nil {
					pending <- conn.Pending()
					conn = nil
				}
			},
		})
		peer, _ := s.connect()
		peer.ping()
		assert.Equal(t, len("ping"), receive(t, pending))
	})
}

func TestWriteToBrokenSocketClosesIt(t *testing.T) {
	eachDriver(t, func(t *testing.T, o Options) {
		s := serve(t, o, hooks{})
		_, c := s.connect()
		s.do(func() {
			assert.NoError(t, unix.Shutdown(c.FD(), unix.SHUT_WR))
			c.Send([]byte("lost"))
		})
		assert.Same(t, c, receive(t, s.gone))
	})
}

func TestThoseWhoMissedATurnAreWrittenFirst(t *testing.T) {
	l, a, b, c, d := &Loop{turn: 10}, &Conn{fd: 1}, &Conn{fd: 2}, &Conn{fd: 3}, &Conn{fd: 4}
	for _, turn := range []struct{ ready, written []*Conn }{
		{[]*Conn{a, b, c}, []*Conn{a, b, c}},
		{[]*Conn{a, b, d}, []*Conn{d, a, b}},
		{[]*Conn{a, d, c}, []*Conn{c, a, d}},
	} {
		l.turn, l.dirty = l.turn+1, turn.ready
		l.putLatecomersFirst()
		assert.Equal(t, turn.written, l.dirty)
	}
}

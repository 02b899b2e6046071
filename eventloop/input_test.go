package eventloop

import (
	"bytes"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestUnconsumedInputIsOfferedAgain(t *testing.T) {
	eachDriver(t, func(t *testing.T, o Options) {
		s := serve(t, o, hooks{data: func(c *Conn, in []byte) int {
			return echo(c, in[:bytes.LastIndexByte(in, '\n')+1])
		}})
		peer, c := s.connect()
		peer.send("one\ntw")
		peer.expect("one\n")
		s.until(func() bool { return c.Buffered() == 2 && c.Memory() == minBuffer })

		long := strings.Repeat("o", 3<<20)
		peer.send(long + "\nthr")
		peer.expect("tw" + long + "\n")
		s.until(func() bool { return c.Buffered() == 3 && c.Memory() == minBuffer })

		peer.send("ee\n")
		peer.expect("three\n")
		s.until(func() bool { return c.Buffered() == 0 && c.Memory() == 0 })
	})
}

func TestRandomConsumptionKeepsTheStream(t *testing.T) {
	stream := noise(4 << 20)
	eachDriver(t, func(t *testing.T, o Options) {
		rng, left := rand.New(rand.NewPCG(1, 2)), len(stream)
		var lastTurn uint64
		s := serve(t, o, hooks{data: func(c *Conn, in []byte) int {
			assert.Greater(t, c.loop.turn, lastTurn, "two Data calls in a turn")
			lastTurn = c.loop.turn
			if len(in) == left || rng.IntN(3) == 0 {
				c.Resume()
			}
			n := min(len(in), rng.IntN(1<<rng.IntN(20)))
			left -= n
			return echo(c, in[:n])
		}})
		peer, _ := s.connect()
		peer.send(stream)
		peer.expect(stream)
	})
}

func TestResumeLetsOthersIn(t *testing.T) {
	eachDriver(t, func(t *testing.T, o Options) {
		var released bool
		s := serve(t, o, hooks{data: func(c *Conn, in []byte) int {
			if in[0] == 'w' && !released {
				c.Resume()
				return 0
			}
			released = released || in[0] == 'r'
			c.Resume()
			return echo(c, in[:1])
		}})
		busy, c := s.connect()
		other, _ := s.connect()
		busy.send("wait")
		s.until(func() bool { return c.Buffered() == 4 })
		busy.send("ed")
		other.ping()
		if o.Driver == "epoll" {
			s.do(func() { assert.Equal(t, 4, c.Buffered(), "read while a resume was pending") })
		}
		other.send("r")
		busy.expect("waited")
	})
}

func TestBeforeWriteTakesEffectWithoutAnotherEvent(t *testing.T) {
	eachDriver(t, func(t *testing.T, o Options) {
		var steps []func(c *Conn)
		var conn *Conn
		next := make(chan struct{}, 1)
		s := serve(t, o, hooks{
			data: func(c *Conn, _ []byte) int {
				conn = c
				return 0
			},
			beforeWrite: func() {
				if c := conn; c != nil && len(steps) > 0 {
					conn = nil
					steps[0](c)
					steps = steps[1:]
				}
			},
		})
		s.do(func() {
			steps = []func(*Conn){
				(*Conn).Resume,
				func(c *Conn) { s.NewTimer(func() { conn = c }).Reset(0) },
				func(c *Conn) { c.Send([]byte("late")); next <- struct{}{} },
				(*Conn).Close,
			}
		})
		peer, _ := s.connect()
		peer.send("x")
		peer.expect("late")
		receive(t, next)
		peer.send("y")
		peer.expectEOF()
	})
}

func TestKeepCopiesInLinearTime(t *testing.T) {
	c := &Conn{loop: newServer(t, Options{}, hooks{}).Loop}
	c.keep(make([]byte, maxBuffer))
	moved, piece := 0, make([]byte, 100)
	const rounds = 50_000
	for range rounds {
		c.in.start += len(piece)
		first := &c.in.bytes()[0]
		c.keep(piece)
		if first != &c.in.bytes()[0] {
			moved += c.Buffered()
		}
	}
	require.Equal(t, maxBuffer, c.Buffered())
	assert.LessOrEqual(t, moved, 2*rounds*len(piece))
	assert.LessOrEqual(t, c.Memory(), 4*maxBuffer)
}

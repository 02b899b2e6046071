package eventloop

import (
	"crypto/tls"
	"io"
	"runtime"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestTLSEchoesALongStream(t *testing.T) {
	stream := noise(4 << 20)
	eachDriver(t, func(t *testing.T, o Options) {
		s := serveTLS(t, o, hooks{})
		for _, version := range []uint16{tls.VersionTLS12, tls.VersionTLS13} {
			s.peerConfig.MaxVersion = version
			peer, c := s.connect()
			assert.Equal(t, peer.LocalAddr().String(), c.RemoteAddr().String())
			go func() { _, _ = io.WriteString(peer, stream) }()
			peer.expect(stream)
			s.until(func() bool { return c.Memory() == 0 && s.held == 0 })
		}
	})
}

func TestTLSRecordsMayArriveByteByByte(t *testing.T) {
	eachDriver(t, func(t *testing.T, o Options) {
		s := serveTLS(t, o, hooks{})
		raw := dial(t, s.ln.Addr())
		peer := s.over(tampered{raw, func(b []byte) {
			for i := range b {
				raw.send(string(b[i : i+1]))
				s.do(func() {})
			}
		}})
		peer.ping()
		peer.ping()
	})
}

func TestTLSInputBehindTheHandshakeOutlivesItsPeer(t *testing.T) {
	eachDriver(t, func(t *testing.T, o Options) {
		var got string
		s := serveTLS(t, o, hooks{data: func(_ *Conn, in []byte) int {
			got += string(in)
			return len(in)
		}})
		raw := dial(t, s.ln.Addr())
		var unsent []byte
		greeted := false
		s.over(tampered{raw, func(b []byte) {
			if unsent = append(unsent, b...); !greeted {
				raw.send(string(unsent))
				unsent, greeted = nil, true
			}
		}}).send(noise(40 << 10))

		// The last step is kept waiting until the loop has seen the hang-up.
		s.do(func() { s.handshakes.maxRunning = 0 })
		raw.send(string(unsent))
		require.NoError(t, raw.Conn.(interface{ CloseWrite() error }).CloseWrite())
		s.until(func() bool { return s.handshakes.pending.Front().Value.(*Conn).hungUp })
		s.do(func() { s.handshakes.maxRunning = 1 })
		receive(t, s.gone)
		assert.Equal(t, noise(40<<10), got)
	})
}

func TestTLSSlowReaderBoundsCiphertext(t *testing.T) {
	reply := noise(16 << 20)
	eachDriver(t, func(t *testing.T, o Options) {
		s := serveTLS(t, o, hooks{open: func(c *Conn) {
			c.Send([]byte(reply))
			c.CloseAfterWrite()
		}})
		raw := &watched{Conn: dial(t, s.ln.Addr())}
		peer := s.over(raw)
		peer.expect(reply[:1])
		c := receive(t, s.opened)
		s.until(func() bool { return c.stalled })
		s.do(func() {
			assert.Positive(t, c.Pending())
			assert.LessOrEqual(t, cap(c.tls.sealed), 128<<10)
		})
		peer.expect(reply[1:])
		peer.expectEOF()
		assert.False(t, raw.ended, "the end must come as close_notify")
		receive(t, s.gone)
	})
}

func TestTLSHoldsPlaintext(t *testing.T) {
	eachDriver(t, func(t *testing.T, o Options) {
		s := serveTLS(t, o, hooks{})
		peer, c := s.connect()
		s.do(func() {
			c.Send([]byte("freeheld"))
			c.Hold(4)
		})
		got := make([]byte, 8)
		n, err := peer.Read(got)
		require.NoError(t, err)
		assert.Equal(t, "free", string(got[:n]))

		require.NoError(t, peer.secure().CloseWrite())
		s.until(c.Gone)
		s.do(func() {
			assert.Equal(t, 4, c.Pending())
			c.Release(4)
		})
		peer.expect("held")
		peer.expectEOF()
	})
}

func TestTLSCloseNotifies(t *testing.T) {
	eachDriver(t, func(t *testing.T, o Options) {
		s := serveTLS(t, o, hooks{})
		raw := &watched{Conn: dial(t, s.ln.Addr())}
		peer := s.over(raw)
		peer.ping()
		s.do(receive(t, s.opened).Close)
		peer.expectEOF()
		assert.False(t, raw.ended)
	})
}

func TestTLSBadRecordEndsOnlyItsConnection(t *testing.T) {
	eachDriver(t, func(t *testing.T, o Options) {
		s := serveTLS(t, o, hooks{})
		other, _ := s.connect()
		peer, c := s.connect()
		client{peer.secure().NetConn(), t}.send("\x17\x03\x03\x00\x20" + noise(32))
		_, err := peer.Read(make([]byte, 1))
		require.ErrorContains(t, err, "bad record MAC")
		assert.Same(t, c, receive(t, s.gone))
		other.ping()
	})
}

func TestTLSFailedHandshakesAreNeverOpened(t *testing.T) {
	for _, test := range []struct{ name, says, warning string }{
		{"silent", "", "took too long"},
		{"unfinished", "\x16\x03\x01\x01\x00\x01", "took too long"},
		{"garbage", "PING\r\n", "does not look like a TLS handshake"},
	} {
		t.Run(test.name, func(t *testing.T) {
			eachDriver(t, func(t *testing.T, o Options) {
				s := serveTLS(t, o, hooks{})
				if test.name != "garbage" {
					s.do(func() { s.handshakes.timeout = 30 * time.Millisecond })
				}
				raw := dial(t, s.ln.Addr())
				raw.send(test.says)
				raw.expectEOF()
				require.ErrorContains(t, receive(t, s.warnings), test.warning)
				s.awaitHandshakes(0)
				assert.Empty(t, s.opened)
			})
		})
	}
}

func TestTLSOldestHandshakeGivesWay(t *testing.T) {
	eachDriver(t, func(t *testing.T, o Options) {
		s := serveTLS(t, o, hooks{})
		s.do(func() { s.handshakes.maxPending = 2 })
		oldest := dial(t, s.ln.Addr())
		s.awaitHandshakes(1)
		second := s.dial()
		s.awaitHandshakes(2)
		s.dial().ping()
		oldest.expectEOF()
		second.ping()
		require.ErrorIs(t, receive(t, s.warnings), errTooManyHandshakes)
	})
}

func TestTLSHandshakeInputIsBounded(t *testing.T) {
	eachDriver(t, func(t *testing.T, o Options) {
		s := serveTLS(t, o, hooks{})
		s.do(func() { s.handshakes.maxRunning, s.handshakes.maxBacklog = 0, 100 })
		dial(t, s.ln.Addr()).send(noise(101))
		require.ErrorIs(t, receive(t, s.warnings), errTooManyHandshakes)
		s.do(func() { assert.Zero(t, s.handshakes.backlog) })
	})
}

func TestTLSIsServedDuringAnInterjection(t *testing.T) {
	eachDriver(t, func(t *testing.T, o Options) {
		busy, done := make(chan bool, 1), make(chan bool)
		s := serveTLS(t, o, hooks{data: func(c *Conn, in []byte) int {
			if string(in) != "long" {
				return echo(c, in)
			}
			busy <- true
			for deadline := time.Now().Add(patient); time.Now().Before(deadline); runtime.Gosched() {
				select {
				case <-done:
					return echo(c, in)
				default:
					assert.NoError(t, c.loop.Interject())
				}
			}
			return len(in)
		}})
		slow := s.dial()
		slow.send("long")
		receive(t, busy)
		slow.send("later")
		s.dial().ping()
		close(done)
		slow.expect("longlater")
	})
}

func TestTLSLeavesNothingBehind(t *testing.T) {
	eachDriver(t, func(t *testing.T, o Options) {
		time.Sleep(time.Nanosecond) // the runtime opens its poller on first use
		goroutines, descriptors := runtime.NumGoroutine(), openDescriptors()
		s := serveTLS(t, o, hooks{})
		first, _ := s.connect()
		peers, serving := []client{first}, runtime.NumGoroutine()
		for range 20 {
			peer, _ := s.connect()
			peers = append(peers, peer)
		}
		eventually(t, func() bool { return runtime.NumGoroutine() <= serving })

		for _, says := range []string{"", "\x16", "\x16\x03\x01\x01\x00"} {
			raw := dial(t, s.ln.Addr())
			raw.send(says)
			peers = append(peers, raw)
		}
		s.awaitHandshakes(3)
		s.halt()
		s.Close()
		for _, peer := range peers {
			_ = peer.Close()
		}
		assert.Subset(t, descriptors, openDescriptors())
		eventually(t, func() bool { return runtime.NumGoroutine() <= goroutines })
	})
}

func TestTLSOffersABoundedShareOnceATurn(t *testing.T) {
	stream := noise(2 << 20)
	eachDriver(t, func(t *testing.T, o Options) {
		var total int
		var last uint64
		s := serveTLS(t, o, hooks{data: func(c *Conn, in []byte) int {
			assert.Greater(t, c.loop.turn, last)
			assert.LessOrEqual(t, len(in), inboxBytes+readSize+recordSize)
			last, total = c.loop.turn, total+len(in)
			return len(in)
		}})
		peer, _ := s.connect()
		peer.send(stream)
		s.until(func() bool { return total == len(stream) })
	})
}

func TestTLSOwnMessagesCannotPileUp(t *testing.T) {
	eachDriver(t, func(t *testing.T, o Options) {
		s := serveTLS(t, o, hooks{})
		_, c := s.connect()
		s.do(func() {
			for range 2 * maxSealed / recordSize {
				if _, err := c.tls.wire.Write(make([]byte, recordSize)); err != nil {
					return
				}
			}
		})
		assert.Same(t, c, receive(t, s.gone))
		s.do(func() { assert.Zero(t, s.held) })
	})
}

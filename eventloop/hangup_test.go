package eventloop

import (
	"net"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"
)

// expectRest checks that no goroutine spins, which a helper could do without any turn.
func expectRest(t *testing.T) {
	t.Helper()
	const span = 50 * time.Millisecond
	spent := func() time.Duration {
		var usage unix.Rusage
		require.NoError(t, unix.Getrusage(unix.RUSAGE_SELF, &usage))
		return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
	}
	eventually(t, func() bool {
		before := spent()
		time.Sleep(span)
		return spent()-before < span/25
	})
}

func TestAHungUpConnectionRestsWhileItsOutputIsHeld(t *testing.T) {
	for name, end := range map[string]func(client){
		"half closed": halfClose,
		"reset": func(peer client) {
			require.NoError(peer.t, peer.Conn.(*net.TCPConn).SetLinger(0))
			require.NoError(peer.t, peer.Close())
		},
	} {
		t.Run(name, func(t *testing.T) {
			eachDriver(t, func(t *testing.T, o Options) {
				s := serve(t, o, hooks{})
				peer, c := s.connect()
				s.sendHeld(c, "held", 4)
				end(peer)
				s.until(func() bool { return c.hungUp })
				expectRest(t)
				s.do(func() { c.Release(4) })
				assert.Same(t, c, receive(t, s.gone))
			})
		})
	}
}

func TestKeepOpenSavesInputForLater(t *testing.T) {
	eachDriver(t, func(t *testing.T, o Options) {
		waits := true
		s := serve(t, o, hooks{data: func(c *Conn, in []byte) int {
			if c.KeepOpen(waits); waits {
				return 0
			}
			return echo(c, in)
		}})
		leave := func() (client, *Conn) {
			peer, c := s.connect()
			peer.send("later")
			halfClose(peer)
			s.until(func() bool { return c.hungUp })
			return peer, c
		}
		peer, resumed := leave()
		_, dropped := leave()
		_, finished := leave()
		expectRest(t)

		s.do(func() { dropped.KeepOpen(false) })
		assert.Same(t, dropped, receive(t, s.gone))
		s.do(finished.CloseAfterWrite)
		assert.Same(t, finished, receive(t, s.gone))
		s.do(func() {
			waits = false
			resumed.Resume()
		})
		peer.expect("later")
		peer.expectEOF()
	})
}

package eventloop

import (
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestOthersAreServedDuringALongCall(t *testing.T) {
	eachDriver(t, func(t *testing.T, o Options) {
		var s *server
		var finish, posted atomic.Bool
		stuck := make(chan struct{})
		s = newServer(t, o, hooks{data: func(c *Conn, in []byte) int {
			if string(in) == "slow" {
				close(stuck)
				for s.inData = false; !finish.Load(); {
					assert.NoError(t, s.Interject())
				}
				assert.False(t, posted.Load(), "a posted function ran")
			}
			return echo(c, in)
		}})
		s.start("tcp4", "127.0.0.1:0")
		slow, _ := s.connect()
		other, otherConn := s.connect()
		slow.send("slow")
		receive(t, stuck)
		s.Post(func() { posted.Store(true) })
		slow.send("|behind")
		other.send("quick")
		other.expect("quick")
		late, _ := s.connect()
		late.send("new")
		late.expect("new")
		other.Close()
		assert.Same(t, otherConn, receive(t, s.gone))

		finish.Store(true)
		slow.expect("slow|behind")
	})
}

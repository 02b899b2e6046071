package pubsub_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"gyre/internal/server/servertest"
)

func TestMessagesReachChannelsPatternsAndShards(t *testing.T) {
	s := servertest.Start(t)
	c, sub := s.Dial(), s.Dial()
	sub.Run(`
		SUBSCRIBE news => ["subscribe" "news" 1]
		PSUBSCRIBE n*  => ["psubscribe" "n*" 2]
		SSUBSCRIBE news => ["ssubscribe" "news" 1]
		PING  => ["pong" ""]
		GET k => -ERR Can't execute 'get': only (P|S)SUBSCRIBE...`)
	c.Run(`
		PUBLISH news a  => 2
		SPUBLISH news b => 1
		PUBLISH old c   => 0
		PUBSUB CHANNELS => ["news"]
		PUBSUB NUMSUB news old => ["news" 1 "old" 0]
		PUBSUB SHARDCHANNELS x* => []
		PUBSUB NUMPAT   => 1`)
	sub.Run(`
		=> ["message" "news" "a"]
		=> ["pmessage" "n*" "news" "a"]
		=> ["smessage" "news" "b"]
		UNSUBSCRIBE => ["unsubscribe" "news" 1]
		UNSUBSCRIBE => ["unsubscribe" nil 1]
		RESET => +RESET
		GET k => nil`)
	c.Run("PUBLISH news d => 0")
}

func TestAMessageToOneselfFollowsTheReply(t *testing.T) {
	servertest.Start(t).Dial().Run(`
		HELLO 3
		SUBSCRIBE c => >["subscribe" "c" 1]
		MULTI
		PUBLISH c m
		PING
		EXEC => [1 +PONG]
		     => >["message" "c" "m"]`)
}

func TestNotifications(t *testing.T) {
	s := servertest.StartFrozen(t, "--notify-keyspace-events", "Elgx")
	c, sub := s.Dial(), s.Dial()
	sub.Run("PSUBSCRIBE *")
	c.Run(`
		CONFIG GET notify-keyspace-events => ["notify-keyspace-events" "glxE"]
		CONFIG SET notify-keyspace-events Q => -ERR CONFIG SET failed...
		RPUSH l a
		LPOP l
		SET s v PX 1`)
	s.Advance(time.Second)
	for _, event := range []string{`rpush" "l"`, `lpop" "l"`, `del" "l"`, `expire" "s"`, `expired" "s"`} {
		sub.Run(`=> ["pmessage" "*" "__keyevent@0__:` + event + `]`)
	}
	c.Run("CONFIG SET notify-keyspace-events Km\nGET s")
	sub.Run(`=> ["pmessage" "*" "__keyspace@0__:s" "keymiss"]`)
}

func message(i int) string { return fmt.Sprint(i, strings.Repeat("x", 64<<10)) }

func TestASlowSubscriberGetsEveryByteInOrder(t *testing.T) {
	servertest.OnEachDriver(t, func(t *testing.T, start servertest.Starter) {
		s := start()
		c, sub := s.Dial(), s.Dial()
		sub.Run("SUBSCRIBE c")
		for i := range 400 {
			c.Do("PUBLISH", "c", message(i))
		}
		for i := range 400 {
			require.Equal(t, message(i), string(sub.Read().Elems[2].Text))
		}
	})
}

func TestASubscriberOverItsLimitIsDisconnected(t *testing.T) {
	servertest.OnEachDriver(t, func(t *testing.T, start servertest.Starter) {
		for _, limit := range []string{"pubsub 1mb 0 0", "pubsub 0 1mb 5"} {
			s := start("--client-output-buffer-limit", limit)
			c := s.Dial()
			s.Dial().Run("SUBSCRIBE c")
			for i := range 400 {
				c.Do("PUBLISH", "c", message(i))
			}
			if strings.HasSuffix(limit, "5") {
				assert.Equal(t, "2", c.Info("connected_clients"))
				s.Advance(7 * time.Second)
			}
			c.AwaitInfo("client_output_buffer_limit_disconnections", "1")
			c.AwaitInfo("pubsub_channels", "0")
		}
	})
}

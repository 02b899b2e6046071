package testkit

import (
	"io"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestCutEndsOnlyCurrentLinks(t *testing.T) {
	p := NewProxy(t, StartRedis(t).Addr)
	links := []*Client{Dial(t, p.Addr), Dial(t, p.Addr)}
	for _, c := range links {
		c.Run("PING => +PONG")
	}
	p.Cut()
	for _, c := range links {
		c.ExpectClosed()
	}
	Dial(t, p.Addr).Run("PING => +PONG")
}

func TestFaultsStrikeOnceAtTheirOffsets(t *testing.T) {
	p := NewProxy(t, StartRedis(t).Addr)
	c := Dial(t, p.Addr)
	c.Run("PING => +PONG")
	p.Corrupt(5)
	p.CutAfter(8)
	assert.True(t, p.Armed())

	c.Send("ECHO", "abcdef")
	got, err := io.ReadAll(c.reader)
	require.NoError(t, err)
	assert.Equal(t, "$6\r\na\x9dcd", string(got))
	assert.False(t, p.Armed())
	Dial(t, p.Addr).Run(`ECHO abcdef => "abcdef"`)
}

func TestStallHoldsBytesBack(t *testing.T) {
	redis := StartRedis(t)
	p := NewProxy(t, redis.Addr)
	p.Stall()
	c := Dial(t, p.Addr)
	c.Send("INCR", "n")
	assert.False(t, c.HasReply(50*time.Millisecond))
	Dial(t, redis.Addr).Run("EXISTS n => 0")
	p.Flow()
	assert.EqualValues(t, 1, c.Read().Int)
}

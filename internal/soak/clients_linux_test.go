package soak

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/stretchr/testify/require"

	"gyre/internal/testkit"
)

// Each activity here has connections of its own, and closes them without undoing what they asked for.

func (s *soak) expect(c *testkit.Client, format string, args ...any) {
	s.t.Helper()
	require.Equal(s.t, fmt.Sprintf(format, args...), testkit.Format(c.Read()))
}

func (s *soak) transact() {
	c, key := s.dial(s.primary), s.fresh("watched")
	defer c.Close()
	watch := []string{"WATCH", key, s.fresh("watched")}
	transaction := [][]string{{"MULTI"}, {"INCRBY", key, "7"}, {"GETDEL", key}, {"EXEC"}}

	s.must(c, watch)
	require.Equal(s.t, `[7 "7"]`, s.must(c, transaction...))
	s.must(c, watch)
	s.must(s.writer, []string{"SET", key, "1", "PX", s.timeToLive()})
	require.Equal(s.t, "nil[]", s.must(c, transaction...))
	s.must(c, watch, transaction[0], transaction[1])
}

// block has one client served, one time out and one leave.
func (s *soak) block() {
	served, impatient, gone, key := s.dial(s.primary), s.dial(s.primary), s.dial(s.primary), s.fresh("queue")
	defer served.Close()
	defer impatient.Close()
	defer gone.Close()
	ways := []struct {
		wait, feed []string
		reply      string
	}{
		{[]string{"BLPOP", s.fresh("queue"), key, "0"}, []string{"RPUSH", key, "job"}, `[%q "job"]`},
		{[]string{"BZPOPMIN", key, "1000"}, []string{"ZADD", key, "1", "job"}, `[%q "job" "1"]`},
		{[]string{"XREAD", "BLOCK", "0", "STREAMS", key, "0"}, []string{"XADD", key, "1", "job", ""}, `[[%q [["1-0" ["job" ""]]]]]`},
	}
	way := pick(s.rand, ways...)
	id := s.must(served, []string{"CLIENT", "ID"})
	served.Send(way.wait...)
	gone.Send("BLMOVE", s.fresh("queue"), key, "LEFT", "LEFT", pick(s.rand, "0", "100000"))
	require.Equal(s.t, "nil[]", s.must(impatient, []string{"BRPOP", s.fresh("queue"), "0.001"}))
	testkit.Await(s.t, "the client to block", func() bool {
		return strings.Contains(s.must(s.writer, []string{"CLIENT", "LIST", "ID", id}), " flags=b ")
	})
	s.must(s.writer, way.feed, []string{"DEL", key})
	s.expect(served, way.reply, key)
}

// publish sends messages to a subscriber of the primary. That of the replica reads none, since the link may be down.
func (s *soak) publish() {
	c, far, channel := s.dial(s.primary), testkit.Dial(brief{s.t}, s.replica.Addr), s.fresh("channel")
	defer c.Close()
	defer far.Close()
	s.must(far, []string{"SUBSCRIBE", channel}, []string{"PSUBSCRIBE", "__key*"})
	s.must(c, []string{"SUBSCRIBE", channel}, []string{"PSUBSCRIBE", channel + "*"}, []string{"SSUBSCRIBE", channel})
	message := s.text(12)
	require.Equal(s.t, "2", s.must(s.writer, []string{"SPUBLISH", channel, message}, []string{"PUBLISH", channel, message}))
	s.expect(c, `["smessage" %q %q]`, channel, message)
	s.expect(c, `["message" %q %q]`, channel, message)
	s.expect(c, `["pmessage" "%s*" %[1]q %q]`, channel, message)

	s.must(c, []string{"PSUBSCRIBE", "__keyevent@*"})
	s.writeStrings()
}

func (s *soak) track() {
	c, key := s.dial(s.primary), s.fresh("tracked")
	defer c.Close()
	mode := pick(s.rand, nil, []string{"BCAST", "PREFIX", key})
	s.must(c, []string{"HELLO", "3"}, append([]string{"CLIENT", "TRACKING", "ON"}, mode...), []string{"GET", key})
	s.must(s.writer, []string{"SET", key, "1", "PX", s.timeToLive()})
	s.expect(c, `>["invalidate" [%q]]`, key)
	c.Send("MGET", s.fresh("tracked"), s.fresh("tracked"))
}

func (s *soak) monitor() {
	c, marker := s.dial(s.primary), s.fresh("marker")
	defer c.Close()
	s.must(c, []string{"MONITOR"})
	s.changeCollections()
	s.must(s.writer, []string{"ECHO", marker})
	for line := ""; !strings.HasSuffix(line, strconv.Quote(marker)); {
		line = string(c.Read().Text)
	}
}

// abandon leaves in the middle of a request, before a long reply, and after a request that is malformed.
func (s *soak) abandon() {
	request := encode([]string{"MSET", s.fresh("unsent"), s.text(18), s.fresh("unsent"), s.text(4)})
	for _, wire := range []string{
		request[:s.rand.IntN(len(request))],
		strings.Repeat(encode([]string{"LRANGE", s.key("list"), "0", "-1"}), 5),
		"*2\r\n$3\r\nGET\r\n$-7\r\n",
	} {
		c := s.dial(s.primary)
		c.Write(wire)
		c.Close()
	}
}

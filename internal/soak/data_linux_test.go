package soak

import (
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/stretchr/testify/require"

	"gyre/internal/testkit"
)

const (
	shortDeadline = 100 * time.Millisecond // at most
	keysOfAType   = 500
)

var kinds = []string{"hash", "set", "intset", "zset", "list", "stream"}

// sendGenerated ignores the replies, since many of the commands are meant to fail.
func (s *soak) sendGenerated() {
	var batch [][]string
	for range 100 {
		batch = append(batch, s.generator.Next())
	}
	// FLUSHALL would keep the memory from filling.
	batch = slices.DeleteFunc(batch, func(args []string) bool { return strings.EqualFold(args[0], "FLUSHALL") })
	pipeline(s.generated, append(batch, s.generator.Finish()...)...)
}

// size is below 2^bits, and as often small as large.
func (s *soak) size(bits int) int { return 1 + s.rand.IntN(1<<s.rand.IntN(bits+1)) }

func (s *soak) text(bits int) string {
	word := strconv.FormatUint(s.rand.Uint64(), 36)
	size := s.size(bits)
	return strings.Repeat(word, size/len(word)+1)[:size]
}

// timeToLive ends before the next checkpoint, or after the test.
func (s *soak) timeToLive() string {
	if s.rand.IntN(3) > 0 {
		return strconv.FormatInt((*durationFlag + time.Hour).Milliseconds(), 10)
	}
	return strconv.FormatInt(1+s.rand.Int64N(shortDeadline.Milliseconds()), 10)
}

func (s *soak) writeStrings() {
	batch := [][]string{{"SET", s.fresh("string"), s.text(17), "PX", s.timeToLive()}}
	for range 30 {
		batch = append(batch, []string{"SET", s.fresh("string"), s.text(11), "PX", s.timeToLive()})
	}
	s.must(s.writer, batch...)
}

func (s *soak) key(kind string) string { return kind + ":" + s.below(keysOfAType) }

func (s *soak) member() string { return pick(s.rand, "", "member:") + s.below(2000) }

// writeCollection makes a collection of any size, or adds to one. The
// transaction leaves no key without a deadline, so any policy may evict it.
func (s *soak) writeCollection() {
	kind := pick(s.rand, kinds...)
	key := s.key(kind)
	batch := [][]string{{"MULTI"}}
	for range s.size(9) {
		batch = append(batch, s.addition(kind, key))
	}
	switch kind {
	case "list":
		batch = append(batch, []string{"LTRIM", key, "0", "2000"})
	case "stream":
		batch = append(batch, []string{"XGROUP", "CREATE", key, "group", "0"},
			[]string{"XREADGROUP", "GROUP", "group", s.below(4), "COUNT", "20", "STREAMS", key, ">"})
	}
	s.must(s.writer, append(batch, []string{"PEXPIRE", key, s.timeToLive()}, []string{"EXEC"})...)
}

func (s *soak) addition(kind, key string) []string {
	switch kind {
	case "hash":
		return []string{"HSET", key, s.member(), s.text(7)}
	case "set":
		return []string{"SADD", key, s.member()}
	case "intset":
		return []string{"SADD", key, s.below(2000)}
	case "zset":
		return []string{"ZADD", key, s.below(1000), s.member()}
	case "list":
		return []string{pick(s.rand, "LPUSH", "RPUSH"), key, s.text(8)}
	default:
		return []string{"XADD", key, "MAXLEN", "~", "1000", "*", "field", s.text(7)}
	}
}

// changeCollections shrinks, copies and deletes what writeCollection makes.
func (s *soak) changeCollections() {
	kind := pick(s.rand, kinds...)
	s.must(s.writer,
		[]string{"HDEL", s.key("hash"), s.member(), s.member()},
		[]string{"SPOP", s.key(pick(s.rand, "set", "intset")), s.below(40)},
		[]string{"ZPOPMIN", s.key("zset"), s.below(40)},
		[]string{"ZREMRANGEBYSCORE", s.key("zset"), s.below(1000), s.below(1000)},
		[]string{"RPOP", s.key("list"), s.below(40)},
		[]string{"XTRIM", s.key("stream"), "MAXLEN", s.below(1000)},
		[]string{"COPY", s.key(kind), s.key("copy"), "REPLACE"},
		[]string{pick(s.rand, "DEL", "UNLINK"), s.key(kind)},
	)
}

func (s *soak) readReplica() {
	c := testkit.Dial(brief{s.t}, s.replica.Addr)
	defer c.Close()
	for _, reply := range pipeline(c,
		[]string{"SELECT", strconv.Itoa(home)},
		[]string{"HGETALL", s.key("hash")},
		[]string{"SUNION", s.key("set"), s.key("intset")},
		[]string{"ZRANGE", s.key("zset"), "0", "-1", "WITHSCORES"},
		[]string{"LRANGE", s.key("list"), "0", "-1"},
		[]string{"XRANGE", s.key("stream"), "-", "+"},
		[]string{"EVAL_RO", "return redis.call('SCAN', 0)", "0"},
	) {
		if reply.Kind == '-' {
			require.Contains(s.t, string(reply.Text), "LOADING")
		}
	}
}

// runScripts runs a script and a function whose code is new.
func (s *soak) runScripts() {
	key := s.fresh("script")
	body := `redis.call('SET', KEYS[1], cjson.encode{redis.call('TIME'), math.random()}, 'PX', ARGV[1]) return '` + key + `'`
	library := "#!lua name=soak\nredis.register_function('write', function(KEYS, ARGV) " + body + " end)"
	want := strconv.Quote(key)
	require.Equal(s.t, want, s.must(s.writer, []string{"EVAL", body, "1", key, s.timeToLive()}))
	require.Equal(s.t, want, s.must(s.writer,
		[]string{"FUNCTION", "LOAD", "REPLACE", library}, []string{"FCALL", "write", "1", key, s.timeToLive()}))
	require.Contains(s.t, string(s.writer.Do("EVAL", "error(ARGV[1])", "0", key).Text), key)
}

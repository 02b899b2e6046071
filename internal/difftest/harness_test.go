package difftest

import (
	"bufio"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"gyre/internal/testkit"
	"gyre/resp"
)

// twoOracles compares Redis with itself, which tests the harness apart from Gyre.
func twoOracles(t *testing.T, commands ...command) *comparison {
	t.Helper()
	g, err := newGenerator(1, []family{{commands: commands}})
	require.NoError(t, err)
	return newComparison(t, g, testkit.StartRedis(t).Addr, testkit.StartRedis(t).Addr, "3")
}

func TestRandomWritesAreUndone(t *testing.T) {
	add := command{template: "SADD key member..."}
	pop := command{template: "SPOP key", rule: sameShape, after: []command{{template: "SCARD $1"}}}
	assert.Error(t, twoOracles(t, add, pop).run(2000))
	assert.NoError(t, twoOracles(t, add, undone(pop)).run(2000))
}

func TestDisagreementsAreReported(t *testing.T) {
	c := twoOracles(t, command{template: "GET key"})
	c.subject.reader.Run("SET unread 1")
	assert.ErrorContains(t, c.run(1), `contents of db 0 key "unread"`)
	c.subject.reader.Run("SET k1 1")
	assert.ErrorContains(t, c.run(1), "GET \"k1\"\n want nil\n  got \"1\"\nafter:\n")
}

func TestNextIsRepeatable(t *testing.T) {
	contentsAfter := func(seed uint64) map[string]string {
		g, err := NewGenerator(seed)
		require.NoError(t, err)
		c := testkit.Dial(t, testkit.StartRedis(t).Addr)
		for range 1000 {
			c.Do(g.Next()...)
		}
		for _, args := range g.Finish() {
			c.Do(args...)
		}
		return Contents(c)
	}
	first := contentsAfter(1)
	assert.Equal(t, first, contentsAfter(1))
	assert.NotEqual(t, first, contentsAfter(2))
}

func TestContentsShowEveryChange(t *testing.T) {
	c := testkit.Dial(t, testkit.StartRedis(t).Addr)
	previous := Contents(c)
	for _, change := range []string{
		"SET k 1", "APPEND k 2", "PEXPIREAT k 4000000000000", "PEXPIREAT k 4000000000001", "MOVE k 15",
		"RPUSH l a b", "LMOVE l l LEFT RIGHT", "SADD s a", "SADD s b", "HSET h f 1", "HSET h f 2",
		"ZADD z 0.1 m", "ZADD z 0.2 m", "XADD x 1-1 f v", "XSETID x 2-0", "XGROUP CREATE x g 0",
		"XGROUP CREATECONSUMER x g c", "XREADGROUP GROUP g c STREAMS x >", "XCLAIM x g c 0 1-1", "XACK x g 1-1",
	} {
		c.Run(change)
		current := Contents(c)
		require.NotEqual(t, previous, current, change)
		require.Equal(t, current, Contents(c), change)
		previous = current
	}
}

func TestRules(t *testing.T) {
	parse := func(wire string) resp.Value {
		v, err := resp.ReadValue(bufio.NewReader(strings.NewReader(strings.ReplaceAll(wire+" ", " ", "\r\n"))))
		require.NoError(t, err)
		return v
	}
	for _, tc := range []struct {
		rule               rule
		want, same, differ string
	}{
		{nil, ":1", ":1", "+1"},
		{unordered, "*2 :1 :2", "*2 :2 :1", "~2 :1 :2"},
		{unorderedPairs, "*4 :1 :2 :3 :4", "*4 :3 :4 :1 :2", "*4 :2 :1 :3 :4"},
		{sameShape, "*1 +a", "*1 +b", "*2 +a +a"},
		{sameShape, "-a", "-a", "-b"},
		{timeLeft(inSeconds), ":100", ":99", ":10"},
		{timeLeft(inSeconds), ":-1", ":-1", ":-2"},
		{scanned(unordered), "*2 +0 *1 :1", "*2 +7 *0", "*2 +0 *0"},
	} {
		assert.True(t, tc.rule.agree(parse(tc.want), parse(tc.same)), "%s and %s", tc.want, tc.same)
		assert.False(t, tc.rule.agree(parse(tc.want), parse(tc.differ)), "%s and %s", tc.want, tc.differ)
	}
}

func TestMistakesInDeclarationsAreRefused(t *testing.T) {
	for _, template := range []string{"GET kye", "GET [key", "GET key)", "GET (key]"} {
		_, err := parseTemplate(template, sharedWords())
		assert.Error(t, err, template)
	}
	_, err := NewGenerator(1, "strung")
	assert.ErrorContains(t, err, "strung")
}

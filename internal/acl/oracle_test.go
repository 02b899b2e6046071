package acl_test

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"gyre/internal/server/servertest"
	"gyre/internal/testkit"
)

const (
	someRules = `on off nopass resetpass reset clearselectors >a >b <a #` + hashOfPW + ` !` + hashOfPW + ` #ab
		skip-sanitize-payload sanitize-payload allkeys resetkeys resetkeys ~a* ~b %R~a* %W~a* %r~c %W~[bc] %WR~d %X~a %RR~a
		allchannels resetchannels resetchannels &a* &b allcommands +@all +@all nocommands +@read -@read +@write -@write
		+@slow -@slow +@FAST -@dangerous +@pubsub +@admin +@nothing +GET -get +set +config -config +config|get -config|get
		+config|nothing +config|get|a +select|0 +select| -select|0 +select -select +sort +nothing junk
		(+get,~c) (+@all,%W~*,&b) (+@write,~a*,~b) (on)`
	someRequests = `get,a get,b get,c set,a,1 set,a,1,get set,c,1 strlen,c mget,a,b,c copy,a,b copy,c,d lpop,a lpush,b,1
		select,0 select,1 config,get,x config,set,x,y ping auth,x publish,ab,m spublish,b,m subscribe,a,b psubscribe,a*
		psubscribe,ab unsubscribe,z sort,a,store,b zunionstore,b,2,a,c zunionstore,c,9,a xread,streams,a,c,0,0
		bitfield,c,get,u8,0 bitfield,c,set,u8,0,1 object,encoding,c command get nothing`
)

// TestRulesMatchRedis applies the same random rules to both servers. Redis 7.0
// describes a user's commands and flags in other words, and words refusals
// otherwise, so against it only the rest is compared.
func TestRulesMatchRedis(t *testing.T) {
	redis, gyre := testkit.Dial(t, testkit.StartRedis(t).Addr), servertest.Start(t).Dial()
	version := redis.Info("redis_version")
	old := strings.HasPrefix(version, "7.0.")
	if !old && !strings.HasPrefix(version, "7.2.") {
		t.Skipf("this test needs Redis 7.0 or 7.2, not %s", version)
	}
	var history []string
	same := func(view func(*testkit.Client, []string) string, args ...string) {
		t.Helper()
		require.Equal(t, view(redis, args), view(gyre, args), "%q after %q", args, history)
	}
	whole := func(c *testkit.Client, args []string) string { return testkit.Format(c.Do(args...)) }
	dryrun, getuser := whole, whole
	if old {
		dryrun = func(c *testkit.Client, args []string) string {
			reply := whole(c, args)
			return reply[strings.IndexByte(reply, '\'')+1:]
		}
		getuser = func(c *testkit.Client, args []string) string {
			user := c.Do(args...)
			user.Elems = slices.Concat(user.Elems[2:4], user.Elems[6:10])
			return testkit.Format(user)
		}
	}

	random, rules := rand.New(rand.NewPCG(1, 2)), strings.Fields(someRules)
	if !old { // Redis 7.0 drops a selector that is left open before another.
		rules = append(rules, "(+publish")
	}
	for range 15 {
		history = nil
		same(whole, "ACL", "DELUSER", "u")
		same(whole, "ACL", "SETUSER", "u")
		for range 15 {
			var picked []string
			for range 1 + random.IntN(4) {
				picked = append(picked, strings.Split(rules[random.IntN(len(rules))], ",")...)
			}
			history = append(history, strings.Join(picked, " "))
			same(whole, append([]string{"ACL", "SETUSER", "u"}, picked...)...)
			same(getuser, "ACL", "GETUSER", "u")
			if !old {
				same(whole, "ACL", "LIST")
			}
			for request := range strings.FieldsSeq(someRequests) {
				same(dryrun, strings.Split("ACL,DRYRUN,u,"+request, ",")...)
			}
		}
	}
}

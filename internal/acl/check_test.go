package acl_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"gyre/internal/server/servertest"
	"gyre/internal/testkit"
)

func TestEveryCommandIsRefusedBeforeAuthAndWithoutTheRight(t *testing.T) {
	s := servertest.Start(t)
	admin, c := s.Dial(), login(s, "al", "")
	admin.Run("CONFIG SET requirepass secret")
	stranger := s.Dial()
	names := admin.Do("COMMAND", "LIST").Elems
	require.Greater(t, len(names), 250)
	for _, listed := range names {
		name := string(listed.Text)
		if slices.Contains([]string{"auth", "hello", "quit", "reset"}, name) {
			continue
		}
		info := admin.Do("COMMAND", "INFO", name).Elems[0].Elems
		args, words := strings.Split(name, "|"), int(max(info[1].Int, -info[1].Int))
		if len(info[9].Elems) > 0 && words > 1 {
			continue // A container, whose subcommands are listed too.
		}
		for len(args) < words {
			args = append(args, "1")
		}
		refused := "-"
		if name == "exec" {
			refused = "-EXECABORT Transaction discarded because of: "
		}
		require.Equal(t, refused+"NOAUTH Authentication required.", testkit.Format(stranger.Do(args...)), name)
		for _, rules := range []string{"-@all", "+@all -" + name} {
			admin.Run("ACL SETUSER al ~* &* " + rules)
			require.Equal(t, refused+"NOPERM User al has no permissions to run the '"+name+"' command", testkit.Format(c.Do(args...)))
		}
		admin.Run("ACL SETUSER al -@all +" + name + "\nACL DRYRUN al " + strings.Join(args, " ") + " => +OK")
	}
}

func TestKeysChannelsAndSelectors(t *testing.T) {
	login(servertest.Start(t), "al", "+@all -select +select|1 %R~r* %W~w* ~b* &news.* (+get ~other)").Run(`
		SET w 1           => +OK
		SET w 1 GET       => -NOPERM No permissions to access a key
		STRLEN w          => 1
		COPY r w          => 0
		COPY w b          => -NOPERM...
		GET other         => nil
		MGET b other      => -NOPERM...
		GEORADIUS r 0 0 1 m STORE w STORE other          => -NOPERM...
		XREADGROUP NOACK GROUP b streams STREAMS other > => -NOPERM...
		SELECT 1          => +OK
		SELECT 0          => -NOPERM User al has no permissions to run the 'select' command
		PUBLISH news.a m  => 0
		SPUBLISH sport m  => -NOPERM No permissions to access a channel
		PSUBSCRIBE news.? => -NOPERM...
		PSUBSCRIBE "news.*\x00" => -NOPERM...
		SUBSCRIBE news.a sport  => -NOPERM...
		ACL DRYRUN al MSET w 1 r 2 => "User al has no permissions to access the 'r' key"
		PSUBSCRIBE news.* => ["psubscribe" "news.*" 1]
	`)
}

func TestSortPatternsNeedEveryKey(t *testing.T) {
	login(servertest.Start(t), "al", "+@all ~list (+get ~*)").Run(`
		RPUSH list 1
		SORT list BY nosort => ["1"]
		SORT list BY w*     => -ERR BY option of SORT denied due to insufficient ACL permissions.
		SORT_RO list GET w* => -ERR GET option of SORT denied due to insufficient ACL permissions.
		ACL SETUSER al %R~*
		SORT list BY w* GET w* => [nil]
	`)
}

func TestRightsAreCheckedAgainAtExec(t *testing.T) {
	s := servertest.Start(t)
	admin, c := s.Dial(), login(s, "al", "+@all ~*")
	c.Run("MULTI\nSET a 1\nSET b 1")
	admin.Run("ACL SETUSER al resetkeys ~b")
	c.Run("EXEC => [-NOPERM ACLs rules changed between the moment the transaction was accumulated and the EXEC call. " +
		"This command is no longer allowed for the following reason: no permission to touch the specified keys +OK]")

	c.Run("MULTI\nACL DELUSER al\nSET b 2\nEXEC => [1 -NOPERM...")
	c.ExpectClosed()
	admin.Run(`MGET a b => [nil "1"]`)
}

func TestRightsAreCheckedAgainOnWaking(t *testing.T) {
	s := servertest.Start(t)
	admin, c := s.Dial(), login(s, "al", "+@all ~*")
	c.Send("BLPOP", "list", "0")
	admin.AwaitInfo("blocked_clients", "1")
	admin.Run("ACL SETUSER al resetkeys\nRPUSH list x\nLLEN list => 1")
	c.Run("=> -NOPERM No permissions to access a key")
}

func TestClientsAreClosedWithTheirUserOrChannel(t *testing.T) {
	s := servertest.Start(t)
	admin := s.Dial()
	for _, subscribe := range []string{"SUBSCRIBE", "PSUBSCRIBE", "SSUBSCRIBE"} {
		kept, revoked := login(s, "al", "+@all &a &b"), login(s, "al", "")
		kept.Run(subscribe + " a")
		revoked.Run(subscribe + " b")
		admin.Run("ACL SETUSER al resetchannels (&a)")
		revoked.ExpectClosed()
		kept.Run(`PING => ["pong" ""]`)
		admin.Run("ACL DELUSER al => 1")
		kept.ExpectClosed()
	}

	blocked := login(s, "al", "+@all ~*")
	blocked.Send("BLPOP", "list", "0")
	admin.AwaitInfo("blocked_clients", "1")
	admin.Run("MULTI\nACL DELUSER al\nRPUSH list x\nEXEC\nLLEN list => 1")
	blocked.ExpectClosed()

	c, other := login(s, "bo", ""), s.Dial()
	other.Run("PING")
	assert.Equal(t, 1, strings.Count(admin.Line("CLIENT LIST"), " user=bo "))
	admin.Run("CLIENT KILL USER al => -ERR No such user 'al'\nCLIENT KILL USER bo => 1")
	c.ExpectClosed()
	other.Run("PING => +PONG")
}

func TestScriptsHaveTheRightsOfTheirCaller(t *testing.T) {
	s := servertest.Start(t)
	login(s, "al", "+@all -del ~a").Run(`
		EVAL "return redis.call('rpush', 'a', 1)" 0 => 1
		EVAL "return 1" 1 b                         => -NOPERM No permissions to access a key
		EVAL "return redis.call('del', 'a')" 0      => -ERR ACL failure in script: User al has no permissions to run the 'del' command...
		EVAL "return redis.pcall('get', 'b')" 0     => -ERR ACL failure in script: No permissions to access a key
		EVAL "return redis.pcall('sort', 'a', 'get', '*')" 0 => -ERR GET option of SORT denied...
		EVAL "return {redis.acl_check_cmd('get', 'a'), redis.acl_check_cmd('get', 'c')}" 0 => [1 nil]
		ACL LOG 1 => [["count" 1 "reason" "key" "context" "lua" "object" "b" "username" "al" ...
	`)
}

package acl_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"gyre/internal/server/servertest"
	"gyre/internal/testkit"
	"gyre/resp"
)

const (
	hashOfPW    = "30c952fab122c3f9759f02a6d95c3758b246b4fee239957b2d4fee46e26170c4"
	openDefault = `"user default on nopass sanitize-payload ~* &* +@all"`
)

// login makes a user with the password "pw", and returns a connection of its own.
func login(s *servertest.Server, name, rules string) *testkit.Client {
	c := s.Dial()
	c.Run("ACL SETUSER " + name + " on >pw " + rules + "\nAUTH " + name + " pw")
	return c
}

func TestUsersAreMadeDescribedAndRemoved(t *testing.T) {
	servertest.Start(t).Dial().Run(`
		ACL WHOAMI => "default"
		ACL SETUSER al on >pw %R~a* ~b &c +@read -GET +config|get (+set ~s)
		ACL LIST => ["user al on sanitize-payload #` + hashOfPW + ` %R~a* ~b resetchannels &c -@all +@read -get +config|get (~s resetchannels -@all +set)" ` + openDefault + `]
		ACL SETUSER al resetpass off -config +get %W~a*
		HELLO 3
		ACL GETUSER al => {"flags" ~["off" "sanitize-payload"] "passwords" [] "commands" "-@all +@read -config +get" "keys" "~a* ~b" "channels" "&c" "selectors" [{"commands" "-@all +set" "keys" "~s" "channels" ""}]}
		ACL DELUSER al default => -ERR The 'default' user cannot be removed
		ACL USERS => ["al" "default"]
		ACL DELUSER al al nobody => 1
		ACL GETUSER al => nil
		CONFIG SET acl-pubsub-default allchannels
		ACL SETUSER al ()
		ACL LIST => ["user al off sanitize-payload &* -@all (&* -@all)" ` + openDefault + `]
		ACL CAT hyperloglog =>~ ["pfadd" "pfcount" "pfdebug" "pfmerge" "pfselftest"]
		ACL CAT nothing => -ERR Unknown category 'nothing'
		ACL LOAD => -ERR This Redis instance is not configured to use an ACL file...
	`)
}

func TestABadRuleChangesNothing(t *testing.T) {
	servertest.Start(t).Dial().Run(`
		ACL SETUSER default off +nothing => -ERR Error in ACL SETUSER modifier '+nothing': Unknown command or category name in ACL
		ACL SETUSER u on (+get           => -ERR Unmatched parenthesis in acl selector starting at '(+get'.
		ACL SETUSER u %                  => -ERR Error in ACL SETUSER modifier '%': Syntax error
		ACL SETUSER u "(~a'b)"           => -ERR Error in ACL SETUSER modifier '(~a'b)': Syntax error
		ACL SETUSER u "+select|0\nuser"  => -ERR Error in ACL SETUSER modifier '+select|0 user': Syntax error
		ACL SETUSER "a\nb"               => -ERR Usernames can't contain spaces or null characters
		ACL SETUSER ""                   => -ERR Usernames can't be empty
		ACL LIST => [` + openDefault + `]
	`)
}

func TestGenpass(t *testing.T) {
	c := servertest.Start(t).Dial()
	assert.Regexp(t, `^"[0-9a-f]{64}"$`, c.Line("ACL GENPASS"))
	assert.NotEqual(t, c.Line("ACL GENPASS"), c.Line("ACL GENPASS 256"))
	assert.Regexp(t, `^"[0-9a-f]{3}"$`, c.Line("ACL GENPASS 9"))
	c.Run("ACL GENPASS 4097 => -ERR ACL GENPASS argument must be...")
}

func TestPasswords(t *testing.T) {
	s := servertest.Start(t, "--requirepass", "first")
	c := s.Dial()
	c.Run(`
		AUTH first
		ACL SETUSER al on >one #` + hashOfPW + ` +acl
		AUTH al two => -WRONGPASS invalid username-password pair or user is disabled.
		HELLO 2 AUTH al pw
		ACL WHOAMI => "al"
		ACL SETUSER al <pw
		AUTH al pw => -WRONGPASS...
		ACL SETUSER al off
		AUTH al one => -WRONGPASS...
		RESET
		ACL WHOAMI => -NOAUTH Authentication required.
		AUTH first
		ACL SETUSER default >extra
		CONFIG SET timeout 0
		CONFIG SET requirepass second timeout x => -ERR...
		AUTH extra
		CONFIG SET requirepass second
		AUTH extra => -WRONGPASS...
		AUTH second
		ACL SETUSER default nopass off
	`)
	s.Dial().Run("PING => -NOAUTH Authentication required.")
	assert.Equal(t, "4", c.Info("acl_access_denied_auth"))
}

func TestLog(t *testing.T) {
	s := servertest.StartFrozen(t)
	admin, c := s.Dial(), login(s, "al", "+get +publish +multi +exec ~a")
	entries := func() (all []string) {
		for _, e := range admin.Do("ACL", "LOG").Elems {
			assert.Contains(t, string(e.Elems[13].Text), " user=al ")
			var values []resp.Value
			for pair := range slices.Chunk(slices.Delete(e.Elems, 12, 14), 2) {
				values = append(values, pair[1])
			}
			e.Elems = values
			all = append(all, strings.ReplaceAll(testkit.Format(e), `"`, ""))
		}
		return all
	}
	c.Run(`
		GET b       => -NOPERM No permissions to access a key
		PUBLISH c m => -NOPERM No permissions to access a channel
		AUTH bo x   => -WRONGPASS...
	`)
	s.Advance(time.Minute)
	c.Run("GET b => -NOPERM...")
	s.Advance(time.Second / 2)
	c.Run(`
		PUBLISH c m => -NOPERM...
		MULTI
		DEL a       => -NOPERM User al has no permissions to run the 'del' command
		EXEC        => -EXECABORT...
	`)
	require.Equal(t, []string{
		"[1 command multi del al 0 4 2000000060500 2000000060500]",
		"[1 channel toplevel c al 0 3 2000000060500 2000000060500]",
		"[2 key toplevel b al 0.5 0 2000000000000 2000000060000]",
		"[1 auth toplevel AUTH bo 60.5 2 2000000000000 2000000000000]",
		"[1 channel toplevel c al 60.5 1 2000000000000 2000000000000]",
	}, entries())
	for field, want := range map[string]string{"auth": "1", "cmd": "1", "key": "2", "channel": "2"} {
		assert.Equal(t, want, admin.Info("acl_access_denied_"+field), field)
	}
	assert.Len(t, admin.Do("ACL", "LOG", "3").Elems, 3)
	admin.Run("CONFIG SET acllog-max-len 2")
	c.Run("GET z => -NOPERM...")
	assert.Len(t, entries(), 2)
	admin.Run("ACL LOG RESET\nACL LOG => []")
}

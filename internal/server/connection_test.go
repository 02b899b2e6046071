package server_test

import (
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"gyre/internal/server/servertest"
	"gyre/internal/testkit"
)

// clientFields parses the reply to CLIENT INFO.
func clientFields(c *testkit.Client) map[string]string {
	fields := map[string]string{}
	for field := range strings.FieldsSeq(strings.TrimPrefix(string(c.Do("CLIENT", "INFO").Text), "txt:")) {
		name, value, _ := strings.Cut(field, "=")
		fields[name] = value
	}
	return fields
}

func TestHelloChoosesTheProtocol(t *testing.T) {
	c := servertest.Start(t).Dial()
	body := `"server" "redis" "version" "7\.2\.\d+" "proto" P "id" ` + c.Line("CLIENT ID") +
		` "mode" "standalone" "role" "master" "modules" \[\]`
	assert.Regexp(t, `^\[`+strings.Replace(body, "P", "2", 1)+`\]$`, c.Line("HELLO"))
	assert.Regexp(t, `^\{`+strings.Replace(body, "P", "3", 1)+`\}$`, c.Line("HELLO 3 SETNAME app"))
	c.Run(`
		HELLO 4                 => -NOPROTO unsupported protocol version
		HELLO three             => -ERR Protocol version is not an integer or out of range
		HELLO 2 AUTH default    => -ERR Syntax error in HELLO option 'AUTH'
		HELLO 2 SETNAME "a b"   => -ERR Client names cannot contain spaces, newlines or special characters.
		HELLO                   => {"server"...
		CLIENT GETNAME          => "app"
		HELLO 2                 => ["server"...`)
}

func TestAuthGuardsCommands(t *testing.T) {
	servertest.Start(t, "--requirepass", "secret").Dial().Run(`
		GET k                   => -NOAUTH Authentication required.
		MULTI                   => -NOAUTH Authentication required.
		GET                     => -ERR wrong number of arguments for 'get' command
		HELLO 3                 => -NOAUTH HELLO must be called with the client already authenticated...
		AUTH wrong              => -WRONGPASS invalid username-password pair or user is disabled.
		AUTH nobody secret      => -WRONGPASS...
		AUTH a b c              => -ERR syntax error
		HELLO 3 AUTH default no SETNAME app => -WRONGPASS...
		AUTH secret             => +OK
		CLIENT GETNAME          => nil
		AUTH wrong              => -WRONGPASS...
		GET k                   => nil
		RESET                   => +RESET
		GET k                   => -NOAUTH...
		HELLO 3 AUTH default secret => {"server"...
		GET k                   => nil`)
}

func TestPasswordSetWhileRunning(t *testing.T) {
	s := servertest.Start(t)
	c := s.Dial()
	c.Run(`
		AUTH x         => -ERR AUTH <password> called without any password configured for the default user...
		AUTH default x => +OK
		CONFIG SET requirepass secret
		PING           => +PONG`)
	s.Dial().Run("PING => -NOAUTH...\nAUTH secret => +OK")
	c.Run(`CONFIG SET requirepass ""`)
	s.Dial().Run("PING => +PONG")
}

func TestResetRestoresTheConnection(t *testing.T) {
	servertest.Start(t).Dial().Run(`
		HELLO 3 SETNAME app
		SELECT 1
		WATCH k
		SET k 1
		MULTI
		RESET              => +RESET
		EXEC               => -ERR EXEC without MULTI
		CLIENT GETNAME     => nil
		CONFIG GET timeout => ["timeout" "0"]
		MULTI
		GET k              => +QUEUED
		EXEC               => [nil]`)
}

func TestQuitRepliesAndIgnoresTheRest(t *testing.T) {
	servertest.OnEachDriver(t, func(t *testing.T, start servertest.Starter) {
		s := start()
		c := s.Dial()
		c.Write("QUIT\r\nSET k 1\r\n")
		c.Run("=> +OK")
		c.ExpectClosed()
		s.Dial().Run("EXISTS k => 0")
	})
}

func TestClientDescribesItself(t *testing.T) {
	s := servertest.Start(t)
	c := s.Dial()
	c.Run(`
		CLIENT SETNAME "a\nb"          => -ERR Client names cannot contain spaces, newlines or special characters.
		CLIENT SETINFO lib-name "a b"  => -ERR lib-name cannot contain spaces, newlines or special characters.
		CLIENT SETINFO color red       => -ERR Unrecognized option 'color'
		CLIENT NOPE                    => -ERR unknown subcommand 'NOPE'. Try CLIENT HELP.
		CLIENT ID 1                    => -ERR wrong number of arguments for 'client|id' command
		CLIENT SETNAME app
		CLIENT SETINFO LIB-NAME kit
		CLIENT SETINFO LIB-VER 1.2
		SELECT 2`)
	assert.Subset(t, clientFields(c), map[string]string{
		"laddr": s.Addr, "name": "app", "db": "2", "flags": "N", "multi": "-1", "cmd": "client|info",
		"user": "default", "resp": "2", "lib-name": "kit", "lib-ver": "1.2",
	})
	c.Run("CLIENT SETNAME \"\"\nCLIENT GETNAME => nil")
}

func TestClientListFilters(t *testing.T) {
	s := servertest.Start(t)
	c, other := s.Dial(), s.Dial()
	id := other.Line("CLIENT ID")
	other.Run("MULTI\nPING")
	assert.Equal(t, 2, strings.Count(c.Line("CLIENT LIST TYPE normal"), `\n`))
	assert.Regexp(t, `^id=`+id+` .* flags=x .* multi=1 .* cmd=ping .*\n$`, string(c.Do("CLIENT", "LIST", "ID", id, "999").Text))
	c.Run(`
		CLIENT LIST TYPE pubsub => ""
		CLIENT LIST TYPE nope   => -ERR Unknown client type 'nope'
		CLIENT LIST ID x        => -ERR Invalid client ID
		CLIENT LIST nope        => -ERR syntax error`)
}

func TestClientKillClosesItsTargets(t *testing.T) {
	servertest.OnEachDriver(t, func(t *testing.T, start servertest.Starter) {
		s := start()
		c := s.Dial()
		for _, line := range []string{"<addr> => +OK", "ADDR <addr> => 1", "ID <id> => 1", "LADDR <laddr> => 1", "TYPE normal USER default => 1"} {
			target := s.Dial()
			f := clientFields(target)
			c.Run("CLIENT KILL " + strings.NewReplacer("<addr>", f["addr"], "<id>", f["id"], "<laddr>", f["laddr"]).Replace(line))
			target.ExpectClosed()
		}
		c.Run(`
			CLIENT KILL 127.0.0.1:1  => -ERR No such client
			CLIENT KILL ID 999       => 0
			CLIENT KILL ID 0         => -ERR client-id should be greater than 0
			CLIENT KILL USER nobody  => -ERR No such user 'nobody'
			CLIENT KILL SKIPME maybe => -ERR syntax error
			CLIENT KILL SKIPME no    => 1`)
		c.ExpectClosed()
	})
}

func TestClientReplySilencesReplies(t *testing.T) {
	c := servertest.Start(t).Dial()
	c.Write("CLIENT REPLY OFF\r\nINCR n\r\nNOPE\r\nCLIENT REPLY ON\r\nCLIENT REPLY SKIP\r\nINCR n\r\nINCR n\r\n")
	c.Run("=> +OK\n=> 3\nCLIENT REPLY maybe => -ERR syntax error")
	c.Write("CLIENT REPLY OFF\r\nRESET\r\n")
	c.Run("=> +RESET\nINCR n => 4")
}

func TestTimeoutClosesOnlyIdleClients(t *testing.T) {
	servertest.OnEachDriver(t, func(t *testing.T, start servertest.Starter) {
		s := start("--timeout", "100")
		idle, busy := s.Dial(), s.Dial()
		idle.Run("PING")
		for range 2 {
			busy.Run("PING")
			s.Advance(60 * time.Second)
		}
		idle.ExpectClosed()
		busy.Run("PING => +PONG")
	})
}

func TestMaxClientsRefusesOnlyNewcomers(t *testing.T) {
	servertest.OnEachDriver(t, func(t *testing.T, start servertest.Starter) {
		s := start()
		first, second := s.Dial(), s.Dial()
		second.Run("PING")
		first.Run("CONFIG SET maxclients 2")
		refused := s.Dial()
		refused.Run("=> -ERR max number of clients reached")
		refused.ExpectClosed()
		require.Equal(t, "1", first.Info("rejected_connections"))

		second.Close()
		awaitInfo(t, first, "connected_clients", "1")
		s.Dial().Run("PING => +PONG")
	})
}

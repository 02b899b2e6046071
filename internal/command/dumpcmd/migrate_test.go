package dumpcmd_test

import (
	"fmt"
	"io"
	"net"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"gyre/internal/command/commandtest"
	"gyre/internal/command/dumpcmd"
	"gyre/internal/command/strcmd"
	"gyre/internal/server/servertest"
	"gyre/internal/testkit"
)

// aimedAt puts an address into each MIGRATE of a transcript.
func aimedAt(address, transcript string) string {
	return strings.ReplaceAll(transcript, "MIGRATE", "MIGRATE "+strings.Replace(address, ":", " ", 1))
}

func TestMigrate(t *testing.T) {
	target := servertest.StartFrozen(t)
	servertest.StartFrozen(t).Dial().Run(aimedAt(target.Addr, `
		MIGRATE a 0 0 => +NOKEY
		MIGRATE "" 0 0 KEYS => +NOKEY
		MSET a 1 b 2 c 3 d 4
		PEXPIRE a 5000
		MIGRATE a 3 5000 => +OK
		MIGRATE b 0 5000 COPY => +OK
		SET b 22
		MIGRATE "" 0 5000 KEYS c b missing d => -ERR Target instance replied with error: BUSYKEY Target key name already exists.
		KEYS * => ["b"]
		MIGRATE b 16 5000 REPLACE => -ERR Target instance replied with error: ERR DB index is out of range
		MIGRATE "" 1 5000 REPLACE KEYS b b => +OK
		DBSIZE => 0
	`))
	target.Dial().Run(`
		MGET a b c d => [nil "2" "3" "4"]
		SELECT 1
		GET b => "22"
		SELECT 3
		PTTL a => 5000
	`)
}

func TestMigrateArguments(t *testing.T) {
	servertest.Start(t).Dial().Run(`
		MIGRATE h p missing 0 0 NOW => -ERR syntax error
		MIGRATE h p missing 0 0 AUTH => -ERR syntax error
		MIGRATE h p missing 0 0 AUTH2 user => -ERR syntax error
		MIGRATE h p missing 0 0 KEYS a => -ERR When using MIGRATE KEYS option...
		MIGRATE h p missing x 0 => -ERR value is not an integer...
		MIGRATE h p missing 0 x => -ERR value is not an integer...
		COMMAND GETKEYS MIGRATE h p k 0 0 AUTH keys => ["k"]
		COMMAND GETKEYS MIGRATE h p "" 0 0 AUTH2 keys keys KEYS a keys b => ["a" "keys" "b"]
	`)
}

func TestMigrateLogsIn(t *testing.T) {
	servertest.Start(t).Dial().Run(aimedAt(servertest.Start(t, "--requirepass", "secret").Addr, `
		MSET a 1 b 2 c 3
		MIGRATE a 0 5000 AUTH secret => +OK
		MIGRATE b 0 5000 AUTH2 default secret => +OK
		MIGRATE c 0 5000 AUTH wrong => -ERR Target instance replied with error: WRONGPASS...
		MIGRATE c 0 5000 => -ERR Target instance replied with error: NOAUTH...
		KEYS * => ["c"]
	`))
}

func TestMigrateKeepsItsConnectionForAWhile(t *testing.T) {
	source, target := servertest.StartFrozen(t), servertest.Start(t)
	from, to := source.Dial(), target.Dial()
	twice := aimedAt(target.Addr, "SET k v\n"+strings.Repeat("MIGRATE k 0 5000 COPY REPLACE => +OK\n", 2))
	from.Run(twice)
	assert.Equal(t, "2", to.Info("total_connections_received"))

	to.Run("CLIENT KILL TYPE normal => 1")
	from.Run(twice)
	assert.Equal(t, "1", from.Info("migrate_cached_sockets"))

	source.Advance(11 * time.Second)
	from.AwaitInfo("migrate_cached_sockets", "0")
	to.AwaitInfo("connected_clients", "1")
}

// fakeTarget accepts one connection, says something, and then only listens.
func fakeTarget(t *testing.T, says string) string {
	ln, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	t.Cleanup(func() { ln.Close() })
	go func() {
		if conn, err := ln.Accept(); err == nil {
			defer conn.Close()
			_, _ = io.Copy(conn, strings.NewReader(says))
			_, _ = io.Copy(io.Discard, conn)
		}
	}()
	return ln.Addr().String()
}

func TestOnlyAcceptedKeysAreDeleted(t *testing.T) {
	const unread = "-IOERR error or timeout reading to target instance"
	c := servertest.Start(t).Dial()
	for _, test := range []struct{ says, reply, left string }{
		{"", unread, `["1" "2"]`},
		{"+OK\r\n", unread, `[nil "2"]`},
		{"HTTP/1.1 400 Bad Request\r\n\r\n", unread, `["1" "2"]`},
		{"+" + strings.Repeat("endless", 1000), unread, `["1" "2"]`},
		{"-ERR a\rb\r\n+OK\r\n", "-ERR Target instance replied with error: ERR a b", `["1" nil]`},
	} {
		c.Run(aimedAt(fakeTarget(t, test.says), fmt.Sprintf(`
			MSET a 1 b 2
			MIGRATE "" 0 300 KEYS a b => %s
			MGET a b => %s
		`, test.reply, test.left)))
	}
	c.Run(`
		MIGRATE 127.0.0.1 70000 a 0 300 => -IOERR error or timeout connecting to the client
		GET a => "1"
	`)
}

func TestEffectsOfMigrate(t *testing.T) {
	var migrator dumpcmd.Migrator
	defer migrator.Close()
	r, target := commandtest.New(t, migrator.Commands(), strcmd.Commands()), servertest.Start(t).Addr
	r.Run("MSET a 1 b 2")
	assert.Zero(t, r.Run(aimedAt(target, "MIGRATE a 0 5000 COPY")))
	assert.Equal(t, commandtest.Trace{Events: "del a", Effects: "DEL a", Changes: 1}, r.Run(aimedAt(target, "MIGRATE a 0 5000 REPLACE")))
}

func TestMigrateToRedisAndBack(t *testing.T) {
	redisAddr, gyreServer := testkit.StartRedis(t, "--enable-debug-command", "yes").Addr, servertest.Start(t)
	redis, gyre := testkit.Dial(t, redisAddr), gyreServer.Dial()
	all := `MIGRATE "" 0 5000 KEYS ` + strings.Join(testkit.FillEveryForm(gyre, ""), " ") + " => +OK\nDBSIZE => 0"
	digest := gyre.Line("DEBUG DIGEST")
	gyre.Run(aimedAt(redisAddr, all))
	assert.Equal(t, digest, redis.Line("DEBUG DIGEST"))
	redis.Run(aimedAt(gyreServer.Addr, all))
	assert.Equal(t, digest, gyre.Line("DEBUG DIGEST"))
}

package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"gyre/internal/testkit"
)

// redisCLI is the real client: the one beside GYRE_ORACLE, if that is set.
func redisCLI(t *testing.T, port int) client {
	name := "redis-cli"
	if server := os.Getenv("GYRE_ORACLE"); server != "" {
		name = filepath.Join(filepath.Dir(server), name)
	}
	return client{t: t, program: testkit.Program(t, name), port: port}
}

type trial struct{ args, input string }

// compare runs both clients, each after reset, and wants the same output and exit code.
func compare(t *testing.T, port int, env []string, reset func(), trials []trial) {
	theirs, ours := redisCLI(t, port), gyreCLI(t, port)
	theirs.env, ours.env = env, env
	for _, trial := range trials {
		reset()
		want := theirs.run(trial.args, trial.input)
		assert.NotZero(t, want, "%q shows nothing to compare", trial.args)
		reset()
		assert.Equal(t, want, ours.run(trial.args, trial.input), trial.args)
	}
}

const everyReply = `ping
set "a key" "\x00\xff\"\\\r\n\t\a\b é"
get "a key"
get missing
echo ''

incr "a key"
3 incr n
0 incr n
get "open
rpush list 1 2 3 4 5 6 7 8 9 10
lrange list 0 -1
lrange missing 0 -1
hset hash a 1 b 2
hgetall hash
hgetall missing
sadd set 1 2
smembers set
smembers missing
zadd zset 1.5 a inf b
zrange zset 0 -1 withscores
blpop missing 0.001
eval "return {1,{2,{},{3,false}},{err='E e'},{ok='s'},5,6,7,8,9,{1,2}}" 0
eval "return {{map={a={map={}}}},{set={b=1}},{double=2.5}}" 0
debug protocol true
debug protocol false
debug protocol verbatim
debug protocol push
info cluster
lolwut version 1
memory doctor
multi
select 2
set a b
exec
keys *
quit
ping`

func TestOutputIsRedisCLIs(t *testing.T) {
	socket := filepath.Join(t.TempDir(), "s")
	server := testkit.StartRedis(t, "--enable-debug-command", "yes", "--unixsocket", socket)
	admin := testkit.Dial(t, server.Addr)
	compare(t, server.Port, nil, func() { admin.Run("FLUSHALL\nSET \"k\\n1\" v\nSET other v") }, []trial{
		{"", everyReply},
		{"--no-raw", everyReply},
		{"-3", everyReply},
		{"-3 --no-raw", everyReply},
		{"-3 --no-raw --show-pushes yes", "debug protocol push\nclient tracking on\nget a\nset a 1\nping\n"},
		{"-d , -D ;", everyReply},
		{"", "ping\r\necho " + strings.Repeat("x", 100_000) + "\r\n"},
		{"ping", ""},
		{"-s " + socket + " ping", ""},
		{"--raw incr ping", ""},
		{"-r 3 -i 0.001 incrby n -2", ""},
		{"-n 1 dbsize", ""},
		{"-x --no-raw echo", "two\nlines\x00\n"},
		{"nosuch command", ""},
		{"-e incr other", ""},
		{"-e ping", ""},
		{"-a unneeded ping", ""},
		{"subscribe", ""},
		{"monitor now", ""},
		{"--scan --pattern k*", ""},
		{"--scan --pattern k* --no-raw", ""},
		{"--pipe", strings.Repeat("*2\r\n$4\r\nINCR\r\n$1\r\nn\r\n", 20_000)},
		{"--pipe", "incr other\r\nping"},
		{"--nosuch", ""},
		{"-n", ""},
	})
}

func TestLoggingInIsRedisCLIs(t *testing.T) {
	server := testkit.StartRedis(t, "--requirepass", "pw")
	testkit.Dial(t, server.Addr).Run("AUTH pw\nACL SETUSER ann on >a@b ~* +@all\nSELECT 3\nSET where three")
	compare(t, server.Port, nil, func() {}, []trial{
		{"ping", ""},
		{"-e ping", ""},
		{"info", ""},
		{"--scan", ""},
		{"-h localhost -a pw --no-auth-warning ping", ""},
		{"--pass pw ping", ""},
		{"-a wrong ping", ""},
		{"-a wrong -n 3 -3 -e ping", ""},
		{"--user ann --pass a@b acl whoami", ""},
		{fmt.Sprintf("-u redis://ann:a%%40b@%s/3 get where", server.Addr), ""},
		{"-n 3", "get where\nauth pw\nget where\n"},
	})
	compare(t, server.Port, []string{"REDISCLI_AUTH=pw"}, func() {}, []trial{{"ping", ""}, {"-a wrong ping", ""}})
}

func TestFailingToConnectIsRedisCLIs(t *testing.T) {
	compare(t, testkit.FreePort(t), nil, func() {}, []trial{
		{"ping", ""},
		{"--scan", ""},
		{"--pipe", ""},
		{"", "ping\nping\n"},
		{"-s " + filepath.Join(t.TempDir(), "s") + " ping", ""},
	})
}

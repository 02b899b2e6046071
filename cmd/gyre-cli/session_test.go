package main

import (
	"fmt"
	"net/netip"
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"gyre/internal/server/servertest"
	"gyre/internal/testkit"
)

func startGyre(t *testing.T, args ...string) (client, *servertest.Server) {
	server := servertest.Start(t, args...)
	require.NoError(t, server.Loaded())
	return gyreCLI(t, int(netip.MustParseAddrPort(server.Addr).Port())), server
}

const closed = "Error: Server closed the connection\n"

func TestNewConnectionKeepsUserDatabaseAndProtocol(t *testing.T) {
	for _, login := range []string{"auth ann pw", "hello 2 setname auth auth ann pw"} {
		c, server := startGyre(t)
		admin := server.Dial()
		admin.Run("ACL SETUSER ann on >pw ~* +@all\nSELECT 3\nHSET h f v")
		talk := c.start("--no-raw")
		// The transaction never runs, so its SELECT must not count.
		talk.say(login+"\nhello 3\nselect 3\nmulti\nselect 4", "")
		for line := ""; line != "QUEUED\n"; {
			var err error
			line, err = talk.out.ReadString('\n')
			require.NoError(t, err)
		}
		admin.Run("CLIENT KILL USER ann => 1")
		talk.say("ping", closed)
		talk.say("acl whoami", "\"ann\"\n")
		talk.say("hgetall h", "1# \"f\" => \"v\"\n")
	}
}

func TestNothingRunsInTheWrongDatabase(t *testing.T) {
	c, server := startGyre(t)
	admin := server.Dial()
	const refusal = "SELECT 99 failed: ERR DB index is out of range\n"
	assert.Equal(t, result{"", refusal, 1}, c.run("-n 99 set a 1", ""))
	assert.Equal(t, result{"", refusal, 1}, c.run("-n 99", "set a 1\n"))
	assert.Equal(t, "OK\n", c.run("-n 1 -a unneeded set a 1", "").out)
	admin.Run("CONFIG SET requirepass pw")
	assert.Equal(t, 1, c.run("-n 99", "auth pw\nset a 1\n").code)
	admin.Run("DBSIZE => 0\nSELECT 1\nDBSIZE => 1")
}

func TestSubscriptionShowsMessagesUntilTheServerGoes(t *testing.T) {
	for _, protocol := range []string{"-2", "-3"} {
		c, server := startGyre(t)
		talk := c.start(protocol + " subscribe a b")
		talk.expect("subscribe\na\n1\nsubscribe\nb\n2\n")
		server.Dial().Run("PUBLISH b hi => 1")
		talk.expect("message\nb\nhi\n")
		assert.Equal(t, result{}, c.run("shutdown nosave", ""))
		talk.expect(closed)
		require.EqualError(t, talk.cmd.Wait(), "exit status 1")
	}
}

func TestScriptGoesOnWhileSubscribed(t *testing.T) {
	c, server := startGyre(t)
	talk := c.start("-d ,")
	talk.say("unsubscribe a b\nping", "unsubscribe,a,0\nunsubscribe,b,0\nPONG\n")
	talk.say("psubscribe a*", "psubscribe,a*,1\n")
	server.Dial().Run("PUBLISH ab hi => 1")
	talk.expect("pmessage,a*,ab,hi\n")
	talk.say("ping", "pong,\n")
	talk.say("reset", "RESET\n")
	talk.say("rpush l message a b\nlrange l 0 -1\nping", "3\nmessage,a,b\nPONG\n")
}

func TestMonitorShowsOthersCommands(t *testing.T) {
	server := testkit.StartRedis(t)
	talk := gyreCLI(t, server.Port).start("--no-raw monitor")
	talk.expect("OK\n")
	testkit.Dial(t, server.Addr).Run("GET a")
	line, err := talk.out.ReadString('\n')
	require.NoError(t, err)
	assert.Regexp(t, `^[\d.]+ \[0 \S+\] "GET" "a"\n$`, line)
}

func TestScanFollowsTheCursor(t *testing.T) {
	c, server := startGyre(t)
	admin := server.Dial()
	var keys []string
	for i := range 300 {
		keys = append(keys, strconv.Itoa(i))
		admin.Do("SET", keys[i], "v")
	}
	assert.ElementsMatch(t, keys, strings.Fields(c.run("--scan --count 7", "").out))
}

func TestPipeGivesUpOnSilence(t *testing.T) {
	c, _ := startGyre(t)
	assert.Equal(t,
		result{"All data transferred. Waiting for the last reply...\nerrors: 1, replies: 0\n", "No replies for 0.05 seconds: exiting.\n", 1},
		c.run("--pipe --pipe-timeout 0.05", "*2\r\n$4\r\nECHO\r\n$999\r\ncut short"))
}

func TestWireSendsBytesAsTyped(t *testing.T) {
	c, _ := startGyre(t)
	assert.Equal(t, result{out: "+PONG\r\n$1\r\n\xff\r\n"}, c.run(`--wire PING\r\n\r\nECHO \xff\n`, ""))
	assert.Equal(t, result{out: "$2\r\n\\n\r\n"}, c.run(`--wire -x ECHO\x20`, "\\n\r\n"))
	assert.Equal(t, result{out: "*-1\r\n"}, c.run(`--wire BLPOP l 0.2\r\n`, ""), "it waits for a reply that is due")
	assert.Equal(t, 1, c.run(`--wire -e NOSUCH\r\n`, "").code)

	talk := c.start("--wire --no-raw")
	talk.say(`*1\r\n$4\r\nPI`, "")
	talk.say(`NG\r\n`, `+PONG\r\n`+"\n")
	talk.say(`*x\r\n`, `-ERR Protocol error: invalid multibulk length\r\n`+"\n")
}

func TestHelpComesFromTheServer(t *testing.T) {
	c, _ := startGyre(t)
	assert.Regexp(t, `^CONFIG GET\n  summary: \w`, c.run("help config get", "").out)
	assert.Equal(t, result{"", "The server has no command NOSUCH.\n", 1}, c.run("help nosuch", ""))
}

func TestOutputThatCannotBeWrittenFailsTheRun(t *testing.T) {
	c, _ := startGyre(t)
	readOnly, err := os.Open(os.DevNull)
	require.NoError(t, err)
	defer readOnly.Close()
	var errOut strings.Builder
	cmd := c.command("-r", "-1", "ping")
	cmd.Stdout, cmd.Stderr = readOnly, &errOut
	require.EqualError(t, cmd.Run(), "exit status 1")
	assert.Equal(t, "Error: write /dev/stdout: bad file descriptor\n", errOut.String())
}

func TestTLS(t *testing.T) {
	authority, port := testkit.NewAuthority(t), testkit.FreePort(t)
	startGyre(t, append(authority.ServerFlags(), "--tls-port", strconv.Itoa(port))...)
	c, own := gyreCLI(t, port), authority.Issue("client")
	identity := fmt.Sprintf(" --cert %s --key %s ping", own.CertFile, own.KeyFile)
	trust := " --cacert " + authority.CertFile

	for _, args := range []string{"--tls" + trust, "-u rediss://" + trust, "--tls --sni other" + trust, "--tls --insecure"} {
		assert.Equal(t, result{out: "PONG\n"}, c.run(args+identity, ""), args)
	}
	for args, why := range map[string]string{
		"--tls" + identity: "unknown authority",
		"--tls --cacert " + testkit.NewAuthority(t).CertFile + identity: "unknown authority",
		"--tls --cacert " + own.KeyFile + identity:                      "holds no certificate",
		"--tls --cert " + own.CertFile + " ping":                        "--cert and --key go together",
		"--tls" + trust + " ping":                                       "Error: ",
	} {
		got := c.run(args, "")
		assert.Equal(t, 1, got.code, args)
		assert.Contains(t, got.errOut, why, args)
	}

	// An authority that the whole system trusts must also vouch for the name.
	c.env = []string{"SSL_CERT_FILE=" + authority.CertFile}
	assert.Equal(t, result{out: "PONG\n"}, c.run("--tls"+identity, ""))
	assert.Contains(t, c.run("--tls --sni other"+identity, "").errOut, "failed to verify certificate")
}

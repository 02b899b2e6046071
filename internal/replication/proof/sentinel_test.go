package proof

import (
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"

	goredis "github.com/redis/go-redis/v9"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"gyre/internal/testkit"
)

const (
	service  = "orders"
	password = "correct-horse"

	openingComment = "# One server of the orders service.\n"
	closingComment = "# Sentinel decides which server is the primary.\n"
	memberConfig   = openingComment + "requirepass " + password + "\nmasterauth " + password + "\n" +
		"save \"\"\nrepl-diskless-sync-delay 0\n\n" + closingComment
)

func TestSentinelsFailOverAKilledPrimary(t *testing.T) {
	t.Parallel()
	primary := startMember(t, writeConfig(t, memberConfig))
	primary.reconnect(t)
	var replicas []member
	for range 2 {
		replica := startMember(t, writeConfig(t, memberConfig+primary.followLine()))
		replica.awaitFollowing(t, primary)
		replicas = append(replicas, replica)
	}
	requireTruthfulWait(t, primary, replicas[0])
	sentinels := startSentinels(t, primary)
	client := startWriter(t, sentinels)
	client.awaitConfirmed(50)

	primary.Kill()
	promoted, other := awaitPromotion(t, sentinels, replicas)
	promoted.reconnect(t)
	assert.Equal(t, "master", promoted.Info("role"))
	other.awaitFollowing(t, promoted)
	client.awaitAccepted(3)

	rejoined := startMember(t, primary.config, "--port", strconv.Itoa(primary.Port), "--dir", primary.Dir)
	rejoined.awaitFollowing(t, promoted)
	client.awaitConfirmed(50)

	confirmed := client.stop()
	promoted.Run(`
		SET last 1
		WAIT 2 0 => 2`)
	for _, m := range []member{promoted, other, rejoined} {
		assert.EqualValues(t, len(confirmed), m.Do(append([]string{"EXISTS"}, confirmed...)...).Int, "confirmed writes on %s", m.Addr)
		requireSame(t, promoted.contents(), m.contents(), "on "+m.Addr)
		assert.Contains(t, m.readConfig(t), openingComment)
		assert.Contains(t, m.readConfig(t), closingComment)
	}
	assert.NotRegexp(t, `(?im)^\s*(replicaof|slaveof)\b`, promoted.readConfig(t))
	assert.Contains(t, other.readConfig(t), promoted.followLine())
	assert.Contains(t, rejoined.readConfig(t), promoted.followLine())
}

// A member is a server that Sentinels watch.
type member struct {
	server
	config string // the file's path
}

func startMember(t *testing.T, config string, args ...string) member {
	t.Helper()
	return member{gyre(t, append([]string{config}, args...)...), config}
}

// reconnect replaces the connection, which a Sentinel ends whenever it changes the server's role.
func (m *member) reconnect(t *testing.T) {
	t.Helper()
	m.Client = testkit.Dial(t, m.Addr)
	m.Run("AUTH " + password)
}

// awaitFollowing waits until the server is a replica in step with a primary.
func (m *member) awaitFollowing(t *testing.T, primary member) {
	t.Helper()
	probe := goredis.NewClient(&goredis.Options{Addr: m.Addr, Password: password}) // It reconnects by itself.
	defer probe.Close()
	testkit.Await(t, m.Addr+" to follow "+primary.Addr, func() bool {
		info := probe.Info(t.Context(), "replication").Val()
		return strings.Contains(info, fmt.Sprintf("master_port:%d\r\n", primary.Port)) && strings.Contains(info, "master_link_status:up")
	})
	m.reconnect(t)
}

func (m *member) followLine() string { return fmt.Sprintf("replicaof 127.0.0.1 %d\n", m.Port) }

func (m *member) readConfig(t *testing.T) string {
	t.Helper()
	text, err := os.ReadFile(m.config)
	require.NoError(t, err)
	return string(text)
}

// requireTruthfulWait checks that WAIT counts only the replicas that have a write. A failover
// alone would not show it, since on loopback the replicas are seldom behind.
func requireTruthfulWait(t *testing.T, primary, replica member) {
	t.Helper()
	replica.Signal(syscall.SIGSTOP)
	testkit.Await(t, "the replica to stop", func() bool { return !testkit.Answers(replica.Addr) })
	primary.Run(`
		SET first 1
		WAIT 1 0  => 1
		WAIT 2 50 => 1`)
	replica.Signal(syscall.SIGCONT)
	primary.Run("WAIT 2 0 => 2")
	replica.Run(`GET first => "1"`)
}

// startSentinels returns three Sentinels that know each other and both replicas.
func startSentinels(t *testing.T, primary member) []server {
	t.Helper()
	config := fmt.Sprintf("sentinel monitor %[1]s 127.0.0.1 %[2]d 2\nsentinel auth-pass %[1]s %[3]s\n"+
		"sentinel down-after-milliseconds %[1]s 2000\nsentinel failover-timeout %[1]s 3000\n", service, primary.Port, password)
	var sentinels []server
	for range 3 {
		s := connect(t, testkit.StartProcess(t, testkit.Program(t, "redis-sentinel"), writeConfig(t, config)))
		// At the usual periods, a primary that comes back waits ten seconds or more to be made a replica.
		s.Run("SENTINEL DEBUG info-period 500 publish-period 200 ask-period 300 tilt-period 1000")
		sentinels = append(sentinels, s)
	}
	for _, s := range sentinels {
		s.AwaitInfo("master0", fmt.Sprintf("name=%s,status=ok,address=%s,slaves=2,sentinels=3", service, primary.Addr))
	}
	return sentinels
}

// awaitPromotion waits until every Sentinel names the same one of two replicas as the primary.
func awaitPromotion(t *testing.T, sentinels []server, replicas []member) (promoted, other member) {
	t.Helper()
	chosen := -1
	testkit.Await(t, "the Sentinels to agree on a new primary", func() bool {
		chosen = slices.IndexFunc(replicas, func(m member) bool {
			return !slices.ContainsFunc(sentinels, func(s server) bool {
				return s.Line("SENTINEL GET-MASTER-ADDR-BY-NAME "+service) != fmt.Sprintf(`["127.0.0.1" "%d"]`, m.Port)
			})
		})
		return chosen >= 0
	})
	return replicas[chosen], replicas[1-chosen]
}

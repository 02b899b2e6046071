package aof

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"gyre/internal/testkit"
	"gyre/persist/disk"
)

const everyKindOfData = `
	FUNCTION LOAD "#!lua name=lib\nredis.register_function('one', function() return 1 end)"
	MSET "" "" number -12 binary "\x00\r\n\xff"
	SET mortal 1 PXAT 9000000000123
	SADD integers 1 2 -70000
	ZADD scores -inf a inf b 0.1 c 1e300 d 5e-324 e 9007199254740993 f
	PEXPIREAT scores 9000000000456
	XGROUP CREATE empty idle $ MKSTREAM
	XADD drained 5-5 a 1
	XGROUP CREATE drained g 0
	XREADGROUP GROUP g alice STREAMS drained >
	XTRIM drained MAXLEN 0
	XADD events 1-1 a 1
	XADD events 2-1 a 2 b 3
	XADD events 3-1 a 3
	XADD events 4-1 c 4
	XADD events 5-1 c 5
	XGROUP CREATE events g 0
	XGROUP CREATE events h 0
	XGROUP CREATECONSUMER events g lazy
	XREADGROUP GROUP g alice COUNT 3 STREAMS events >
	XREADGROUP GROUP h bob STREAMS events >
	XCLAIM events g carol 0 2-1 TIME 1234 RETRYCOUNT 7
	XTRIM events MAXLEN 4
	XDEL events 3-1 5-1
	SELECT 11
	SET elsewhere 1
	SELECT 0`

func startRedisWithData(t *testing.T, args ...string) (*testkit.Process, *testkit.Client) {
	redis := testkit.StartRedis(t, append(args, "--enable-debug-command", "yes")...)
	c := testkit.Dial(t, redis.Addr)
	c.Run(everyKindOfData)
	for _, size := range []int{1, batchSize, batchSize + 1, 600} {
		for _, command := range []string{"RPUSH", "SADD", "HSET", "ZADD"} {
			words := []string{command, fmt.Sprint(command, size)}
			for i := range size {
				if command == "HSET" || command == "ZADD" {
					words = append(words, strconv.Itoa(i))
				}
				words = append(words, strconv.Itoa(i)+strings.Repeat("x", i))
			}
			require.Equal(t, strconv.Itoa(size), testkit.Format(c.Do(words...)))
		}
	}
	return redis, c
}

// describeData adds to the digest what it leaves out. No command sets a consumer's times.
func describeData(c *testkit.Client) (replies []string) {
	unsettable := regexp.MustCompile(`"(seen-time|active-time|radix-tree-keys|radix-tree-nodes)" -?\d+`)
	for _, command := range []string{
		"DEBUG DIGEST", "FUNCTION LIST WITHCODE", "PEXPIRETIME mortal", "PEXPIRETIME scores",
		"XINFO STREAM events FULL", "XINFO STREAM drained FULL", "XINFO STREAM empty FULL",
	} {
		replies = append(replies, unsettable.ReplaceAllString(c.Line(command), ""))
	}
	return replies
}

func TestRedisRebuildsItsDataFromTheCommands(t *testing.T) {
	redis, source := startRedisWithData(t)
	source.Run("SAVE")
	snapshot, err := os.ReadFile(filepath.Join(redis.Dir, "dump.rdb"))
	require.NoError(t, err)
	var commands bytes.Buffer
	require.NoError(t, commandsFromRDB(&commands, bytes.NewReader(snapshot)))

	dir := fileTree{"appendonly.aof": commands.String()}.create(t)
	target := testkit.StartRedis(t, "--dir", dir, "--appendonly", "yes", "--enable-debug-command", "yes")
	rebuilt := testkit.Dial(t, target.Addr)
	assert.Equal(t, describeData(source), describeData(rebuilt))
	assert.NotContains(t, target.Log(), "AOF-loading-client", "Redis logs each command that fails")
}

func TestConversionReportsEitherSidesFailure(t *testing.T) {
	assert.ErrorIs(t, commandsFromRDB(io.Discard, strings.NewReader(oneKeyRDB[:16])), io.ErrUnexpectedEOF)
	r, w := io.Pipe()
	r.Close()
	assert.ErrorIs(t, commandsFromRDB(w, strings.NewReader(oneKeyRDB)), io.ErrClosedPipe)
}

func TestRedisOwnFolderLoads(t *testing.T) {
	redis, source := startRedisWithData(t, "--appendonly", "yes", "--appendfsync", "always",
		"--appendfilename", "my data.aof", "--aof-timestamp-enabled", "yes")
	source.Run("MULTI\nINCR number\nINCR number\nEXEC")
	target := testkit.Dial(t, testkit.StartRedis(t, "--enable-debug-command", "yes").Addr)

	ks := newScratch()
	defer ks.Close()
	folder := Folder{Files: disk.OS{}, Dir: redis.Dir, DirName: "appendonlydir", Name: "my data.aof"}
	_, err := folder.Load(ks, LoadOptions{Run: func(args [][]byte) error {
		var words []string
		for _, arg := range args {
			words = append(words, string(arg))
		}
		require.NotEqual(t, byte('-'), target.Do(words...).Kind, words)
		return nil
	}})
	require.NoError(t, err)
	assert.Equal(t, source.Line("DEBUG DIGEST"), target.Line("DEBUG DIGEST"))
}

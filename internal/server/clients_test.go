package server_test

import (
	"fmt"
	"net"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/redis/go-redis/v9"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"gyre/internal/server/servertest"
	"gyre/internal/testkit"
)

func goRedis(t *testing.T, options redis.Options) *redis.Client {
	options.MaxRetries = -1 // a retry would hide a dropped connection
	client := redis.NewClient(&options)
	t.Cleanup(func() { client.Close() })
	return client
}

func withGoRedis(t *testing.T, test func(*testing.T, *redis.Client)) {
	servertest.OnEachDriver(t, func(t *testing.T, start servertest.Starter) {
		for _, protocol := range []int{2, 3} {
			client := goRedis(t, redis.Options{Addr: start().Addr, Protocol: protocol, DB: 3, ClientName: "app"})
			t.Run(fmt.Sprint("RESP", protocol), func(t *testing.T) { test(t, client) })
		}
	})
}

func TestGoRedisHandshake(t *testing.T) {
	withGoRedis(t, func(t *testing.T, client *redis.Client) {
		info, err := client.ClientInfo(t.Context()).Result()
		require.NoError(t, err)
		assert.Equal(t, client.Options().Protocol, info.Resp)
		assert.Equal(t, 3, info.DB)
		assert.Equal(t, "app", info.Name)
		assert.Contains(t, info.LibName, "go-redis")

		commands, err := client.Command(t.Context()).Result()
		require.NoError(t, err)
		require.Contains(t, commands, "get")
		assert.EqualValues(t, 2, commands["get"].Arity)
		assert.True(t, commands["get"].ReadOnly)
	})
}

func TestGoRedisAsCache(t *testing.T) {
	withGoRedis(t, func(t *testing.T, client *redis.Client) {
		ctx := t.Context()
		large := strings.Repeat("\x00\r\n\xff", 1<<19)
		require.ErrorIs(t, client.Get(ctx, "large").Err(), redis.Nil)
		require.NoError(t, client.Set(ctx, "large", large, time.Hour).Err())
		assert.Zero(t, strings.Compare(large, client.Get(ctx, "large").Val()))
		assert.InDelta(t, 3600, client.TTL(ctx, "large").Val().Seconds(), 60)
		assert.Equal(t, 1.5, client.IncrByFloat(ctx, "n", 1.5).Val())
		assert.Equal(t, []any{"1.5", nil}, client.MGet(ctx, "n", "missing").Val())
		assert.Equal(t, map[string]string{"timeout": "0"}, client.ConfigGet(ctx, "timeout").Val())

		var keys []string
		for cursor, more := uint64(0), true; more; more = cursor != 0 {
			page, next, err := client.Scan(ctx, cursor, "*", 1).Result()
			require.NoError(t, err)
			keys, cursor = append(keys, page...), next
		}
		assert.ElementsMatch(t, []string{"large", "n"}, keys)
	})
}

func TestGoRedisPipelines(t *testing.T) {
	withGoRedis(t, func(t *testing.T, client *redis.Client) {
		for key, pipe := range map[string]redis.Pipeliner{"plain": client.Pipeline(), "atomic": client.TxPipeline()} {
			var counts []*redis.IntCmd
			for range 2000 {
				counts = append(counts, pipe.Incr(t.Context(), key))
			}
			_, err := pipe.Exec(t.Context())
			require.NoError(t, err)
			for i, count := range counts {
				require.EqualValues(t, i+1, count.Val(), key)
			}
		}
	})
}

func TestGoRedisWatchLosesNoUpdate(t *testing.T) {
	const workers, increments = 4, 25
	withGoRedis(t, func(t *testing.T, client *redis.Client) {
		ctx := t.Context()
		require.NoError(t, client.Set(ctx, "n", 0, 0).Err())
		increment := func(tx *redis.Tx) error {
			n, err := tx.Get(ctx, "n").Int()
			if err == nil {
				_, err = tx.TxPipelined(ctx, func(pipe redis.Pipeliner) error { return pipe.Set(ctx, "n", n+1, 0).Err() })
			}
			return err
		}
		var group sync.WaitGroup
		for range workers {
			group.Go(func() {
				// An attempt fails only when another worker's succeeds, which bounds the attempts.
				for done, attempts := 0, 0; done < increments && attempts < workers*increments; attempts++ {
					if err := client.Watch(ctx, increment, "n"); err == nil {
						done++
					} else {
						assert.ErrorIs(t, err, redis.TxFailedErr)
					}
				}
			})
		}
		group.Wait()
		assert.Equal(t, strconv.Itoa(workers*increments), client.Get(ctx, "n").Val())
	})
}

func TestGoRedisPassword(t *testing.T) {
	addr := servertest.Start(t, "--requirepass", "secret").Addr
	for _, protocol := range []int{2, 3} {
		read := func(user, password string) error {
			options := redis.Options{Addr: addr, Protocol: protocol, Username: user, Password: password}
			return goRedis(t, options).DBSize(t.Context()).Err()
		}
		assert.NoError(t, read("", "secret"))
		assert.NoError(t, read("default", "secret"))
		assert.ErrorContains(t, read("", "wrong"), "WRONGPASS")
		assert.ErrorContains(t, read("", ""), "NOAUTH")
	}
}

func TestGoRedisOverIPv6(t *testing.T) {
	probe, err := net.Listen("tcp6", "[::1]:0")
	if err != nil {
		t.Skip("this test needs an IPv6 loopback address:", err)
	}
	probe.Close()
	servertest.OnEachDriver(t, func(t *testing.T, start servertest.Starter) {
		port := strconv.Itoa(testkit.FreePort(t))
		start("--port", port, "--bind", "127.0.0.1", "::1")
		info, err := goRedis(t, redis.Options{Addr: "[::1]:" + port}).ClientInfo(t.Context()).Result()
		require.NoError(t, err)
		assert.Equal(t, "[::1]:"+port, info.LAddr)
	})
}

func TestGoRedisOverUnixSocket(t *testing.T) {
	servertest.OnEachDriver(t, func(t *testing.T, start servertest.Starter) {
		path := filepath.Join(t.TempDir(), "s")
		start("--unixsocket", path, "--unixsocketperm", "700")
		info, err := goRedis(t, redis.Options{Network: "unix", Addr: path}).ClientInfo(t.Context()).Result()
		require.NoError(t, err)
		assert.Equal(t, path+":0", info.Addr)
		assert.NotZero(t, info.Flags&redis.ClientUnixSocket)
		stat, err := os.Stat(path)
		require.NoError(t, err)
		assert.Equal(t, os.FileMode(0o700), stat.Mode().Perm())
	})
}
